#include "formats/mps/mps.h"

#include "common/formats/long_number.h"
#include "common/programs/program_draft.h"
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
    RANGES,
    BOUNDS,
    QUADOBJ,
    QMATRIX,
    QCMATRIX,
    SOS,
    INDICATORS,
    GENERAL,
    ENDATA,
    NO_SECTION
};

static const char *const section_names[] = {
    "name",     "objsense", "objname",    "rows lazycons usercuts",  "columns",
    "rhs",      "ranges",   "bounds",     "quadobj qsection",        "qmatrix",
    "qcmatrix", "sos",      "indicators", "csection gencons pwlobj", "endata"};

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

/* A text is NULL until it is given. */
struct mps_row {
    char relation; /* N for the objective, and for a free row */
    struct written_number side, range;
};

struct mps_reader {
    struct linear_program program;
    struct line line;
    chimera_sense sense;
    struct labels row_names, triangle; /* the latter has the pairs of QUADOBJ */
    struct mps_row *rows;              /* numbered like the program's */
    size_t row_count;
    struct field objective_name; /* from OBJNAME */
    int32_t objective;           /* its row, or CHIMERA_NONE */
    int32_t quadratic_row;       /* of this section, or IN_OBJECTIVE */
    bool has_quadratic_section, is_among_integers;
};

#define MPS_FAIL(reader, word, ...)                                                                \
    PROGRAM_FAIL(&(reader)->program, (reader)->line.words[word].text, __VA_ARGS__)

static bool read_number(struct mps_reader *reader, size_t word, struct written_number *number)
{
    const struct field text = number->text = reader->line.words[word];
    if (!field_to_real(text, '.', &number->value))
        return MPS_FAIL(reader, word, "'%.*s' is not a number; write one such as -1, 0.25 or 3e-2",
                        FIELD_ARGUMENTS(text));
    return !isinf(number->value) || MPS_FAIL(reader, word, NUMBER_TOO_LARGE, FIELD_ARGUMENTS(text));
}

static bool read_limit(struct mps_reader *reader, size_t word, struct written_number *limit)
{
    const struct field text = reader->line.words[word];
    *limit = (struct written_number){text, *text.text == '-' ? -INFINITY : INFINITY};
    return field_is_one_of(text, INFINITY_WORDS) || read_number(reader, word, limit);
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
        return MPS_FAIL(reader, 2,
                        "this is one of several objectives; a problem can have only one");
    if ((size_t)labels_intern(&reader->row_names, words[1]) < reader->row_count)
        return MPS_FAIL(reader, 1, "an earlier row has this name");
    /* The first N row is the objective, unless OBJNAME picks another. The rest bind nothing. */
    const struct field wanted = reader->objective_name;
    if (relation == 'N' && reader->objective == CHIMERA_NONE &&
        (!wanted.text || (size_t)labels_find(&reader->row_names, wanted) == reader->row_count))
        reader->objective = (int32_t)reader->row_count;
    *APPEND(reader->rows, reader->row_count) = (struct mps_row){relation};
    return linear_program_add_row(&reader->program, words[1], words[1].text);
}

static bool find_row(struct mps_reader *reader, size_t word, int32_t *row)
{
    *row = labels_find(&reader->row_names, reader->line.words[word]);
    return *row != CHIMERA_NONE || MPS_FAIL(reader, word, "ROWS does not list this row");
}

/* Passes over the terms of free rows. */
static bool add_term(struct mps_reader *reader, int32_t row, const int32_t *variables,
                     size_t degree, struct written_number weight, double factor)
{
    if (row == reader->objective)
        row = IN_OBJECTIVE;
    return (row != IN_OBJECTIVE && reader->rows[row].relation == 'N') ||
           linear_program_add_term(&reader->program, row, variables, degree, weight, factor);
}

/* A row and a number, from this word on. The right side of the objective is its negated constant.
 */
static bool read_entry(struct mps_reader *reader, enum section section, size_t word,
                       int32_t variable)
{
    int32_t row = 0;
    struct written_number number;
    if (!find_row(reader, word, &row))
        return false;
    const bool is_finite = section == COLUMNS || row == reader->objective;
    if (!(is_finite ? read_number : read_limit)(reader, word + 1, &number))
        return false;
    if (section == COLUMNS)
        return add_term(reader, row, &variable, 1, number, 1);
    struct written_number *place =
        section == RHS ? &reader->rows[row].side : &reader->rows[row].range;
    if (place->text.text)
        return MPS_FAIL(reader, word + 1, "this is a second %s of the row",
                        section == RHS ? "right side" : "range");
    *place = number;
    number.value = -number.value;
    return section != RHS || row != reader->objective || add_term(reader, row, NULL, 0, number, 1);
}

/* The pairs of a row and a number from this word on. */
static bool read_entries(struct mps_reader *reader, enum section section, size_t word,
                         int32_t variable)
{
    size_t count = reader->line.count - word;
    if (count != 2 && count != 4)
        return MPS_FAIL(reader, 0, "expected a name, and one or two pairs of a row and a number");
    return read_entry(reader, section, word, variable) &&
           (count == 2 || read_entry(reader, section, word + 2, variable));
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
    return read_entries(reader, COLUMNS, 1, variable);
}

/* The kind, the name of the set of bounds, which may be missing, the variable, and perhaps a value.
 */
static bool read_bound(struct mps_reader *reader)
{
    const struct line *line = &reader->line;
    struct field kind = line->words[0];
    bool has_value = field_is_one_of(kind, "up lo fx li ui");
    if (field_is_one_of(kind, "sc si"))
        return MPS_FAIL(reader, 0, "the variable '%.*s' " IS_SEMI_CONTINUOUS,
                        FIELD_ARGUMENTS(line->words[line->count > 2 ? 2 : line->count - 1]));
    if ((!has_value && !field_is_one_of(kind, "bv fr mi pl")) ||
        line->count < 2 + (size_t)has_value || line->count > 4)
        return MPS_FAIL(reader, 0, "expected a bound, such as BV BOUND x or UP BOUND x 1");
    size_t name = line->count == 2 + (size_t)has_value ? 1 : 2;
    int32_t index = 0;
    struct written_number limit = {0};
    if (!linear_program_find_variable(&reader->program, line->words[name], &index) ||
        (has_value && !(read_limit(reader, name + 1, &limit) &&
                        linear_program_check_bound(&reader->program, limit))))
        return false;
    if (field_is_one_of(kind, "bv li ui"))
        linear_program_declare(&reader->program, index, has_value ? INTEGER : BINARY);
    struct variable *variable = &reader->program.variables[index];
    variable->place = kind.text;
    if (field_is_one_of(kind, "lo li fx fr mi"))
        variable->bounds.lower = has_value ? limit.value : -INFINITY;
    if (field_is_one_of(kind, "up ui fx"))
        variable->bounds.upper = limit.value;
    else if (field_is_one_of(kind, "fr pl") || isnan(variable->bounds.upper))
        variable->bounds.upper = INFINITY;
    return true;
}

/* QUADOBJ and QSECTION list one triangle of Q in x'Qx / 2, and QMATRIX all of it. QCMATRIX lists
 * all of Q in x'Qx. */
static bool read_product(struct mps_reader *reader, enum section section)
{
    const struct field *words = reader->line.words;
    int32_t pair[2];
    struct written_number weight;
    if (reader->line.count != 3)
        return MPS_FAIL(reader, 0, "expected two variables and a number");
    if (!linear_program_find_variable(&reader->program, words[0], &pair[0]) ||
        !linear_program_find_variable(&reader->program, words[1], &pair[1]) ||
        !read_number(reader, 2, &weight))
        return false;
    int32_t known_count = reader->triangle.count;
    if (section == QUADOBJ &&
        labels_intern_number(&reader->triangle, pair_key((chimera_term){pair[0], pair[1]})) <
            known_count)
        return MPS_FAIL(reader, 0,
                        "this pair is listed twice; both triangles belong under QMATRIX");
    const bool is_whole = section == QCMATRIX || (section == QUADOBJ && pair[0] != pair[1]);
    return add_term(reader, reader->quadratic_row, pair, 2, weight, is_whole ? 1 : 0.5);
}

/* Its name follows its type, if it has one. */
static bool refuse_constraint(struct mps_reader *reader, const char *fault)
{
    return MPS_FAIL(reader, 0, "the constraint '%.*s' %s",
                    FIELD_ARGUMENTS(reader->line.words[reader->line.count > 1]), fault);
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
    case RANGES:
        return read_entries(reader, section, reader->line.count % 2, CHIMERA_NONE);
    case BOUNDS:
        return read_bound(reader);
    case QUADOBJ:
    case QMATRIX:
    case QCMATRIX:
        return read_product(reader, section);
    case SOS:
        return refuse_constraint(reader, IS_SOS);
    case INDICATORS:
        return refuse_constraint(reader, IS_INDICATOR);
    case GENERAL:
        return refuse_constraint(reader, IS_GENERAL);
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
    if (section == QCMATRIX && line->count == 1)
        return MPS_FAIL(reader, 0, "expected the name of a row after QCMATRIX");
    const int32_t earlier_row = reader->quadratic_row;
    if (section == QUADOBJ || section == QMATRIX || section == QCMATRIX) {
        reader->quadratic_row = reader->objective;
        if (line->count == 2 && !find_row(reader, 1, &reader->quadratic_row))
            return false;
    }
    if (reader->quadratic_row != earlier_row)
        labels_free(&reader->triangle);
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

/* A range R reaches |R| from the right side: upwards for G, downwards for L, and for E as its sign
 * says. One of 1e20 or more is open. */
static bool set_sides(struct linear_program *program, int32_t index, struct mps_row row)
{
    program->rows[index].is_left_out = row.relation == 'N';
    if (row.relation == 'N')
        return true;
    if (!row.range.text.text)
        return linear_program_set_side(program, index, row.relation, row.side);
    const bool is_upwards = row.relation == '>' || (row.relation == '=' && row.range.value > 0);
    if (fabs(row.range.value) >= OPEN_SIDE)
        return linear_program_set_side(program, index, is_upwards ? '>' : '<', row.side);
    struct sides *sides = &program->rows[index].sides;
    const struct long_decimal width =
        long_number_value(row.range.text, copysign(row.range.value, is_upwards ? -1 : 1));
    return linear_program_set_side(program, index, '=', row.side) &&
           (side_subtract_width(is_upwards ? &sides->upper : &sides->lower, width) ||
            linear_program_refuse_row(program, index, ROW_TOO_LONG));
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
        if (!set_sides(program, (int32_t)i, reader->rows[i]))
            return false;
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
