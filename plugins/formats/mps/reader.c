#include "formats/mps/mps.h"

#include "common/formats/linear_program.h"
#include "common/formats/long_number.h"
#include "common/formats/source_error.h"
#include "lib/base/memory.h"
#include "lib/model/pair_sort.h"

#include <math.h>
#include <string.h>

enum section {
    NAME,
    OBJSENSE,
    OBJNAME,
    ROWS,
    COLUMNS,
    RHS,
    BOUNDS,
    QUADOBJ,
    QMATRIX,
    CONSTRAINTS,
    ENDATA,
    NO_SECTION
};

static const char *const section_names[] = {
    "name",    "objsense",
    "objname", "rows",
    "columns", "rhs",
    "bounds",  "quadobj qsection",
    "qmatrix", "ranges sos qcmatrix csection indicators lazycons usercuts gencons pwlobj",
    "endata"};

enum { MOST_WORDS = 6 };

struct line {
    const char *next, *end;
    struct field words[MOST_WORDS];
    size_t count; /* MOST_WORDS if there are that many or more */
    bool is_indented;
};

static size_t blank_length(const char *at)
{
    return *at == '\xC2' && at[1] == '\xA0' ? 2 : (unsigned char)*at <= ' ' && *at != '\n';
}

/* Moves to the next line that is no comment. */
static bool next_line(struct line *line)
{
    for (line->count = 0; line->count == 0 && line->next < line->end;) {
        const char *at = line->next, *end = memchr(at, '\n', (size_t)(line->end - at));
        end = end ? end : line->end;
        line->next = end + (end < line->end);
        line->is_indented = blank_length(at) > 0;
        while (at < end && line->count < MOST_WORDS) {
            const char *start = at;
            while (at < end && blank_length(at) == 0)
                at++;
            if (at == start)
                at += blank_length(at);
            else if (line->count == 0 && (*start == '*' || (*start == '#' && !line->is_indented)))
                break;
            else
                line->words[line->count++] = (struct field){start, (size_t)(at - start)};
        }
    }
    return line->count > 0;
}

static enum section section_named(struct field word)
{
    enum section section = 0;
    while (section < NO_SECTION && !field_is_one_of(word, section_names[section]))
        section++;
    return section;
}

int mps_detect(const chimera_source *source)
{
    enum { LOOKED_AT_LINES = 8 };
    struct line line = {source->text, source->text + source->text_length};
    for (int i = 0; i < LOOKED_AT_LINES && next_line(&line); i++) {
        enum section section = section_named(line.words[0]);
        if (section == ROWS && line.count == 1)
            return next_line(&line) && field_is_one_of(line.words[0], "n e l g columns") ? 92 : 0;
        if (i == 0 && section > OBJNAME)
            break;
    }
    return 0;
}

struct constraint {
    struct simple_row row; /* its relation is N for the objective, and for a free row */
    const char *place;
};

struct mps_reader {
    struct linear_program program;
    struct line line;
    chimera_sense sense;
    struct labels row_names, triangle; /* the latter has the pairs of QUADOBJ */
    struct constraint *rows;
    size_t row_count;
    struct field objective_name; /* from OBJNAME */
    int32_t objective;           /* its row, or CHIMERA_NONE */
    bool has_constant, has_quadratic_section, is_among_integers;
};

#define MPS_FAIL(reader, word, ...)                                                                \
    SOURCE_FAIL((reader)->program.source, (reader)->line.words[word].text,                         \
                &(reader)->program.file.error, __VA_ARGS__)

static bool read_number(struct mps_reader *reader, size_t word, double *value)
{
    struct field text = reader->line.words[word];
    if (!field_to_real(text, '.', value))
        return MPS_FAIL(reader, word, "'%.*s' is not a number; write one such as -1, 0.25 or 3e-2",
                        FIELD_ARGUMENTS(text));
    return !isinf(*value) || MPS_FAIL(reader, word, NUMBER_TOO_LARGE, FIELD_ARGUMENTS(text));
}

static bool read_sense(struct mps_reader *reader, size_t word)
{
    struct field text = reader->line.words[word];
    bool is_maximised = field_is_one_of(text, "max maximize maximise");
    reader->sense = is_maximised ? CHIMERA_MAXIMISE : CHIMERA_MINIMISE;
    if (!is_maximised && !field_is_one_of(text, "min minimize minimise"))
        return MPS_FAIL(reader, word, "expected MIN or MAX");
    const chimera_sense commented = reader->program.file.settings.sense;
    return !commented || commented == reader->sense ||
           MPS_FAIL(reader, word, "a comment gives the other sense; remove one of the two");
}

static bool read_row(struct mps_reader *reader)
{
    const struct field *words = reader->line.words;
    if (!field_is_one_of(words[0], "n e l g") || reader->line.count < 2)
        return MPS_FAIL(reader, 0, "expected N, E, L or G, and the name of a row");
    char relation = (char)(field_is_one_of(words[0], "n")   ? 'N'
                           : field_is_one_of(words[0], "e") ? '='
                           : field_is_one_of(words[0], "l") ? '<'
                                                            : '>');
    if (relation == 'N' && reader->line.count > 2 && field_is_number(words[2]))
        return MPS_FAIL(reader, 2, "this is one of several objectives; a QUBO has one");
    if ((size_t)labels_intern(&reader->row_names, words[1]) < reader->row_count)
        return MPS_FAIL(reader, 1, "an earlier row has this name");
    /* The first N row is the objective, unless OBJNAME picks another. The rest bind nothing. */
    const struct field wanted = reader->objective_name;
    if (relation == 'N' && reader->objective == CHIMERA_NONE &&
        (!wanted.text || (size_t)labels_find(&reader->row_names, wanted) == reader->row_count))
        reader->objective = (int32_t)reader->row_count;
    *APPEND(reader->rows, reader->row_count) =
        (struct constraint){{.relation = relation}, words[0].text};
    return true;
}

/* The weight is in the given word. */
static bool add_term(struct mps_reader *reader, chimera_term term, size_t word, double factor)
{
    return term_file_append_text(&reader->program.file, term, reader->line.words[word], factor) ||
           MPS_FAIL(reader, 0, TOO_LARGE);
}

/* The right side of the objective is its negated constant. */
static bool add_to_objective(struct mps_reader *reader, int32_t variable, size_t word, double value)
{
    if (variable != CHIMERA_NONE)
        return add_term(reader, (chimera_term){variable, CHIMERA_NONE, value}, word, 1);
    if (reader->has_constant)
        return MPS_FAIL(reader, word, "this is a second right side of the objective");
    reader->has_constant = true;
    return long_number_add_constant(&reader->program.file.terms, reader->line.words[word],
                                    -value) ||
           MPS_FAIL(reader, word, CONSTANT_TOO_LONG);
}

static bool add_to_row(struct mps_reader *reader, struct simple_row *row, int32_t variable,
                       size_t word, double value)
{
    if (row->relation == 'N')
        return true;
    if (variable == CHIMERA_NONE)
        row->limit = value;
    else if (!simple_row_add(row, variable, value))
        return MPS_FAIL(reader, word - 1, NO_PLAIN_QUBO);
    return linear_program_check_limit(&reader->program, reader->line.words[word], value);
}

/* The pairs of a row and a value from this word on, of a column or, without one, of the right side.
 */
static bool read_entries(struct mps_reader *reader, size_t word, int32_t variable)
{
    size_t count = reader->line.count - word;
    if (count != 2 && count != 4)
        return MPS_FAIL(reader, 0, "expected a name, and one or two pairs of a row and a number");
    for (; word < reader->line.count; word += 2) {
        int32_t index = labels_find(&reader->row_names, reader->line.words[word]);
        double value = 0;
        if (index == CHIMERA_NONE)
            return MPS_FAIL(reader, word, "ROWS does not list this row");
        if (!read_number(reader, word + 1, &value))
            return false;
        if (!(index == reader->objective
                  ? add_to_objective(reader, variable, word + 1, value)
                  : add_to_row(reader, &reader->rows[index].row, variable, word + 1, value)))
            return false;
    }
    return true;
}

static bool read_column(struct mps_reader *reader)
{
    const struct field *words = reader->line.words;
    struct linear_program *program = &reader->program;
    if (reader->line.count == 3 && field_is_one_of(words[1], "'marker'")) {
        reader->is_among_integers = field_is_one_of(words[2], "'intorg'");
        return reader->is_among_integers || field_is_one_of(words[2], "'intend'") ||
               MPS_FAIL(reader, 2, "expected 'INTORG' or 'INTEND'");
    }
    int32_t variable = 0;
    if (!linear_program_find_variable(program, words[0], &variable))
        return false;
    /* Between the markers, a variable that gets no bound at all is binary. */
    if (reader->is_among_integers) {
        linear_program_declare(program, variable, INTEGER);
        program->variables[variable].bounds.upper = NAN;
    }
    return read_entries(reader, 1, variable);
}

static bool read_limit(struct mps_reader *reader, size_t word, double *limit)
{
    struct field text = reader->line.words[word];
    *limit = *text.text == '-' ? -INFINITY : INFINITY;
    return field_is_one_of(text, "inf +inf -inf infinity +infinity -infinity") ||
           (read_number(reader, word, limit) &&
            linear_program_check_limit(&reader->program, text, *limit));
}

/* The kind, the name of the set of bounds, which may be missing, the variable, and perhaps a value.
 */
static bool read_bound(struct mps_reader *reader)
{
    const struct line *line = &reader->line;
    struct field kind = line->words[0];
    bool has_value = field_is_one_of(kind, "up lo fx li ui");
    if (field_is_one_of(kind, "sc si"))
        return MPS_FAIL(reader, 0,
                        "this is a semi-continuous variable, so the problem is no plain QUBO");
    if ((!has_value && !field_is_one_of(kind, "bv fr mi pl")) ||
        line->count < 2 + (size_t)has_value || line->count > 4)
        return MPS_FAIL(reader, 0, "expected a bound, such as BV BOUND x or UP BOUND x 1");
    size_t name = line->count == 2 + (size_t)has_value ? 1 : 2;
    int32_t index = 0;
    double limit = 0;
    if (!linear_program_find_variable(&reader->program, line->words[name], &index) ||
        (has_value && !read_limit(reader, name + 1, &limit)))
        return false;
    if (field_is_one_of(kind, "bv li ui"))
        linear_program_declare(&reader->program, index, has_value ? INTEGER : BINARY);
    struct variable *variable = &reader->program.variables[index];
    variable->place = kind.text;
    if (field_is_one_of(kind, "lo li fx fr mi"))
        variable->bounds.lower = has_value ? limit : -INFINITY;
    if (field_is_one_of(kind, "up ui fx"))
        variable->bounds.upper = limit;
    else if (field_is_one_of(kind, "fr pl") || isnan(variable->bounds.upper))
        variable->bounds.upper = INFINITY;
    return true;
}

/* The objective has x'Qx / 2. QMATRIX lists all of Q, and QUADOBJ one triangle. */
static bool read_product(struct mps_reader *reader, bool is_triangle)
{
    const struct field *words = reader->line.words;
    chimera_term term = {0};
    if (reader->line.count != 3)
        return MPS_FAIL(reader, 0, "expected two variables and a number");
    if (!linear_program_find_variable(&reader->program, words[0], &term.u) ||
        !linear_program_find_variable(&reader->program, words[1], &term.v) ||
        !read_number(reader, 2, &term.weight))
        return false;
    int32_t known_count = reader->triangle.count;
    if (is_triangle && labels_intern_number(&reader->triangle, pair_key(term)) < known_count)
        return MPS_FAIL(reader, 0,
                        "this pair is listed twice; both triangles belong under QMATRIX");
    return add_term(reader, term, 2, is_triangle && term.u != term.v ? 1 : 0.5);
}

static bool read_objective_name(struct mps_reader *reader, size_t word)
{
    reader->objective_name = reader->line.words[word];
    return reader->row_count == 0 || MPS_FAIL(reader, word, "OBJNAME must come before ROWS");
}

static bool read_data(struct mps_reader *reader, enum section section)
{
    switch (section) {
    case OBJSENSE:
        return read_sense(reader, 0);
    case OBJNAME:
        return read_objective_name(reader, 0);
    case ROWS:
        return read_row(reader);
    case COLUMNS:
        return read_column(reader);
    case RHS:
        return read_entries(reader, reader->line.count % 2, CHIMERA_NONE);
    case BOUNDS:
        return read_bound(reader);
    case QUADOBJ:
    case QMATRIX:
        return read_product(reader, section == QUADOBJ);
    case CONSTRAINTS:
        return MPS_FAIL(reader, 0, NO_PLAIN_QUBO);
    default:
        return MPS_FAIL(reader, 0, "expected a section, such as ROWS");
    }
}

/* Data is indented, and may then be called like a section. Some writers indent nothing. */
static enum section section_of_line(const struct line *line)
{
    enum section section =
        line->is_indented && line->count > 1 ? NO_SECTION : section_named(line->words[0]);
    return line->count > 2 && section != NAME ? NO_SECTION : section;
}

static bool start_section(struct mps_reader *reader, enum section section)
{
    const struct line *line = &reader->line;
    reader->has_quadratic_section |= section == QUADOBJ || section == QMATRIX;
    if (section == QUADOBJ && line->count == 2) {
        int32_t row = labels_find(&reader->row_names, line->words[1]);
        if (row == CHIMERA_NONE || row != reader->objective)
            return MPS_FAIL(reader, 1, NO_PLAIN_QUBO);
    }
    if (section == OBJNAME && line->count == 2)
        return read_objective_name(reader, 1);
    return section != OBJSENSE || line->count == 1 || read_sense(reader, 1);
}

static bool read_sections(struct mps_reader *reader)
{
    for (enum section section = NO_SECTION; section != ENDATA;) {
        if (!next_line(&reader->line))
            return SOURCE_FAIL(reader->program.source, reader->line.end,
                               &reader->program.file.error, "the file ends; expected ENDATA");
        enum section started = section_of_line(&reader->line);
        section = started == NO_SECTION ? section : started;
        if (!(started == NO_SECTION ? read_data(reader, section) : start_section(reader, section)))
            return false;
    }
    return !next_line(&reader->line) || MPS_FAIL(reader, 0, "expected nothing after ENDATA");
}

static bool settle(struct mps_reader *reader)
{
    struct linear_program *program = &reader->program;
    const char *text = program->source->text,
               zimpl[] = "* This file was automatically generated by Zimpl";
    if (strncmp(text, zimpl, strlen(zimpl)) == 0 && !reader->has_quadratic_section)
        return SOURCE_FAIL(
            program->source, text, &program->file.error,
            "Zimpl leaves a quadratic objective out of MPS files; write the model with -t lp");
    if (reader->objective_name.text && reader->objective == CHIMERA_NONE)
        return SOURCE_FAIL(program->source, reader->objective_name.text, &program->file.error,
                           "ROWS lists no N row with this name");
    for (int32_t i = 0; i < program->variable_count; i++)
        if (isnan(program->variables[i].bounds.upper))
            program->variables[i].bounds.upper = 1;
    for (size_t i = 0; i < reader->row_count; i++)
        if (reader->rows[i].row.relation != 'N' &&
            !linear_program_restrict(program, reader->rows[i].row))
            return SOURCE_FAIL(program->source, reader->rows[i].place, &program->file.error,
                               NO_PLAIN_QUBO);
    return true;
}

chimera_result mps_read(chimera_host *host, const chimera_source *source)
{
    struct mps_reader reader = {{source, term_file_start(host, source)},
                                {source->text, source->text + source->text_length},
                                .objective = CHIMERA_NONE};
    /* PuLP gives the sense only as a comment. */
    bool is_read = linear_program_read_comments(&reader.program, '*') && read_sections(&reader) &&
                   settle(&reader);
    labels_free(&reader.row_names);
    labels_free(&reader.triangle);
    free(reader.rows);
    return linear_program_finish(&reader.program, reader.sense, is_read);
}
