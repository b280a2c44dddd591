#include "formats/coo/coo.h"

#include "common/formats/long_number.h"
#include "common/formats/pairs.h"
#include "common/formats/plain_lines.h"
#include "common/formats/python_text.h"
#include "formats/coo/columns.h"
#include "lib/base/memory.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

struct coo_reader {
    const chimera_source *source;
    struct term_file file;
    struct columns columns;
    int has_names;              /* for is_c_comment */
    int has_names_beside_marks; /* for weigh_marked_row */
};

static bool has_weights(const struct coo_reader *reader)
{
    return reader->columns.positions[WEIGHT] != NO_WEIGHT_FIELD;
}

/* A piece of a tuple, of a dict, or of a line such as "offset = 5". */
static bool is_torn(struct field label, bool may_be_item)
{
    if (label.length == 0)
        return false;
    char last = label.text[label.length - 1];
    return field_has_half_a_bracket(label) || field_is_one_of(label, "= :") ||
           (label.length == 2 && *label.text == '{') ||
           (last == ':' && field_is_number((struct field){label.text, label.length - 1})) ||
           (may_be_item && *label.text == '(' && last != ')');
}

/* Pasted text may have no-break spaces in some places of a name, and plain ones in others. */
static int32_t intern_name(struct term_file *file, struct field name)
{
    if (!memmem(name.text, name.length, "\xC2\xA0", 2))
        return labels_intern(&file->labels, name);
    char *plain = copy_span(name.text, name.length), *output = plain;
    for (const char *at = plain; *at; at++) {
        bool is_space = at[0] == '\xC2' && at[1] == '\xA0';
        *output++ = (char)(is_space ? ' ' : *at);
        at += is_space;
    }
    while (output > plain && output[-1] == ' ')
        output--;
    int32_t variable =
        labels_intern(&file->labels, (struct field){plain, (size_t)(output - plain)});
    free(plain);
    return variable;
}

static bool read_label(struct coo_reader *reader, size_t field, int32_t *variable)
{
    struct term_file *file = &reader->file;
    const struct row *row = &file->scanner.row;
    struct field label = row->fields[field];
    int64_t number = 0;
    bool is_whole = field_to_integer(label, &number), is_pair = !has_weights(reader);
    if (is_pair &&
        (is_whole ? number < 0 : field_is_number(label) || field_is_one_of(label, "true false")))
        return SCANNER_FAIL(&file->scanner, field, &file->error,
                            "'%.*s' looks like a weight, but this list has only the two ends of "
                            "each edge; expected " SHAPE,
                            FIELD_ARGUMENTS(label));
    bool is_meant = !is_pair && is_quoted(row, field);
    if (!is_whole &&
        ((memchr(label.text, '.', label.length) && field_is_number(label)) ||
         memchr(label.text, '\0', label.length) || (!is_meant && is_torn(label, is_pair))))
        return SCANNER_FAIL(&file->scanner, field, &file->error,
                            "a variable is a whole number or a name, not '%.*s'; expected " SHAPE,
                            FIELD_ARGUMENTS(label));
    *variable = is_whole || is_quoted(row, field) ? labels_intern(&file->labels, label)
                                                  : intern_name(file, label);
    return true;
}

/* NetworkX writes an edge's attributes as a dict. Without a weight among them, it is 1. */
static bool read_attributes(struct coo_reader *reader, size_t field, chimera_term *term)
{
    struct term_file *file = &reader->file;
    struct field text = file->scanner.row.fields[field], key = {0}, other = {0};
    struct python python = {text.text + 1, text.text + text.length};
    bool is_found = false;
    while (!python_take(&python, '}')) {
        double value = 0;
        struct field digits;
        if (!python_string(&python, &key) || !python_take(&python, ':'))
            return SCANNER_FAIL(&file->scanner, field, &file->error,
                                "expected attributes such as {'weight': 2}");
        bool is_number = python_number_with_text(&python, &digits, &value) && isfinite(value) &&
                         (python_peek(&python) == ',' || python_peek(&python) == '}');
        if (field_is_one_of(key, "weight")) {
            if (!is_number)
                return SCANNER_FAIL(&file->scanner, field, &file->error,
                                    "the weight must be a number such as -1, 0.25 or 3e-2");
            term->weight = value;
            long_number_take(digits, 1, term, &file->remainders);
            is_found = true;
        } else if (is_number) {
            other = key;
        }
        python_skip_value(&python);
        python_take(&python, ',');
    }
    if (!is_found && other.text && !reader->source->format_name)
        term_file_refuse(file, &file->scanner,
                         "this edge has no 'weight'; rename its '%.*s' if that is the weight, or "
                         "give --format coo, and it counts 1",
                         FIELD_ARGUMENTS(other));
    return !python_peek(&python) || SCANNER_FAIL(&file->scanner, field, &file->error,
                                                 "expected nothing after the attributes");
}

static bool check_width(struct coo_reader *reader)
{
    struct term_file *file = &reader->file;
    const struct columns *columns = &reader->columns;
    int64_t number = 0;
    if (columns->is_numbered && !field_to_integer(file->scanner.row.fields[0], &number))
        return SCANNER_FAIL(&file->scanner, 0, &file->error, "expected the number of the row");
    if (!columns->follow_header) {
        static const char *const shapes[][2] = {
            {"variable, variable", SHAPE},
            {"row number, variable, variable", "row number, " SHAPE}};
        fit_row(&file->scanner, columns->width);
        return scanner_expect(&file->scanner, columns->width,
                              shapes[columns->is_numbered][has_weights(reader)], &file->error);
    }
    for (size_t i = 0; i < (has_weights(reader) ? COLUMN_COUNT : WEIGHT); i++)
        if (!scanner_expect_column(&file->scanner, columns->positions[i], columns->width,
                                   i < WEIGHT ? "variable" : "weight", &file->error))
            return false;
    return true;
}

static bool read_term(struct coo_reader *reader)
{
    struct term_file *file = &reader->file;
    const size_t *positions = reader->columns.positions;
    chimera_problem problem = reader->source->problem;
    int32_t first = 0, second = 0;
    if (!check_width(reader) || !read_label(reader, positions[FIRST], &first) ||
        !read_label(reader, positions[SECOND], &second))
        return false;
    bool has_attributes =
        has_weights(reader) && *file->scanner.row.fields[positions[WEIGHT]].text == '{';
    if (!term_file_add(file, first, second, has_attributes ? NO_WEIGHT_FIELD : positions[WEIGHT],
                       problem) ||
        (has_attributes &&
         !read_attributes(reader, positions[WEIGHT], &file->terms.items[file->terms.count - 1])))
        return false;
    comment_check_trailing(file);
    return true;
}

/* Whether the row has a mark of a comment that is part of a label. */
static bool is_marked_term(struct coo_reader *reader)
{
    struct term_file *file = &reader->file;
    const struct columns_shape shape = {reader->columns.positions, reader->columns.width};
    const struct field comment = file->scanner.row.comment;
    if (!comment.text || starts_with_spreadsheet_error(comment))
        return false;
    const enum marked_row verdict =
        weigh_marked_row(&file->scanner, &shape, &reader->has_names_beside_marks);
    if (verdict == MARKED_DOUBTFUL)
        term_file_refuse(file, &file->scanner,
                         "this line may be a comment or a term; put a blank after the mark of a "
                         "comment, or quotes around a label that starts with one");
    return verdict == MARKED_TERM;
}

/* The rows that were taken for comments while the columns were not yet known. */
static bool read_first_marked_terms(struct coo_reader *reader)
{
    struct scanner *scanner = &reader->file.scanner;
    const struct scanner rest = *scanner;
    scanner->next = scanner->text;
    scanner->row.line = 0;
    while (scanner->row.line < rest.row.line && scanner_next(scanner))
        if (scanner->row.line > reader->columns.header_line && scanner->row.field_count == 0 &&
            is_marked_term(reader) && !read_term(reader))
            return false;
    const char decimal_mark = scanner->decimal_mark;
    *scanner = rest;
    scanner->decimal_mark = decimal_mark;
    return true;
}

static bool read_terms(struct coo_reader *reader)
{
    struct term_file *file = &reader->file;
    term_file_reserve(file, SIZE_MAX, SIZE_MAX);
    const struct plain_rules plain = {reader->source->problem,
                                      0,
                                      UINT64_MAX,
                                      true,
                                      1,
                                      0,
                                      has_weights(reader) ? WEIGHT_REQUIRED : WEIGHT_ABSENT};
    if (!read_first_marked_terms(reader))
        return false;
    while (scanner_next(&file->scanner)) {
        file->scanner.has_no_comments = is_marked_term(reader);
        bool is_comment =
            file->scanner.row.field_count == 0 ||
            (reader->columns.has_vartype && is_c_comment(&file->scanner, &reader->has_names));
        if (!(is_comment ? comment_read_with_vartype(file) : read_term(reader)))
            return false;
        file->scanner.has_no_comments = false;
        if (!is_comment && !reader->columns.follow_header && !reader->columns.is_numbered)
            plain_lines_read(file, &plain);
    }
    /* A vartype alone is how dimod writes a problem without variables. */
    return file->terms.count > 0 ||
           (file->problem && file->title_count == 0 && !reader->columns.header_line) ||
           SCANNER_FAIL(&file->scanner, 0, &file->error, "there are no terms; expected " SHAPE);
}

/* Signs of a wrong reading */

static int32_t count_names(const struct labels *labels)
{
    int32_t count = 0;
    for (int32_t i = 0; labels->hashed_count > 0 && i < labels->count; i++)
        count += !labels->entries[i].is_number;
    return count;
}

/* A title such as "Instance number 5" has the shape of a term. */
static bool first_term_may_be_title(const struct term_file *file)
{
    const struct labels *labels = &file->labels;
    for (int32_t i = 0; i < labels->count; i++)
        if (labels->entries[i].is_number != (i >= 2))
            return false;
    for (size_t i = 1; i < file->terms.count; i++)
        if (file->terms.items[i].u < 2 || file->terms.items[i].v == 0 ||
            file->terms.items[i].v == 1)
            return false;
    return labels->count > 2;
}

/* Like a term whose names hold blanks, or whose weight is missing or mistyped. */
static bool has_shape_of_term(const struct row *row)
{
    if (row->field_count < COLUMN_COUNT || row->field_count > ROW_MAX_FIELDS)
        return row->field_count == 2 && row_delimiter(row);
    struct field last = row->fields[row->field_count - 1];
    size_t signs = strspn(last.text, "+-.");
    return field_is_number(last) ||
           (row->field_count == COLUMN_COUNT &&
            ((signs < last.length && isdigit((unsigned char)last.text[signs])) ||
             field_is_one_of(last, "nan na n/a none null inf -inf")));
}

/* A line that was passed over is more likely a broken term than a title if it names a variable, or
 * if variables have names and it has the shape of a term. */
static bool check_passed_line(struct coo_reader *reader, const struct scanner *line,
                              bool may_be_term)
{
    struct term_file *file = &reader->file;
    const struct row *row = &line->row;
    for (size_t i = 0; i < 2 && i < row->field_count; i++)
        if (!field_is_number(row->fields[i]) &&
            labels_find(&file->labels, row->fields[i]) != CHIMERA_NONE)
            return SCANNER_FAIL(line, i, &file->error,
                                "this line names a variable, but is not: " SHAPE
                                "; start a title with #");
    return !may_be_term || !has_shape_of_term(row) ||
           SCANNER_FAIL(line, 0, &file->error,
                        "this line looks like a term, but is not: " SHAPE
                        "; start a title with #, and put a name with blanks in quotes");
}

static bool check_passed_lines(struct coo_reader *reader, int32_t name_count)
{
    const struct columns *columns = &reader->columns;
    const chimera_source *source = reader->source;
    struct scanner scanner = scanner_start(source->path, source->text, source->text_length);
    scanner.keeps_brackets = true;
    size_t end_line = columns->header_line ? columns->header_line : columns->first_row.line;
    bool has_c_comments = reader->has_names >= 0;
    while (name_count > 0 && scanner_next_data(&scanner) &&
           (scanner.row.line < end_line || has_c_comments)) {
        bool is_comment = columns->has_vartype && is_c_comment(&scanner, &reader->has_names);
        if (is_comment
                ? !field_is_one_of(scanner.row.fields[0], "c") ||
                      labels_find(&reader->file.labels, scanner.row.fields[0]) == CHIMERA_NONE
                : scanner.row.line >= end_line)
            continue;
        if (!check_passed_line(reader, &scanner, !columns->header_line))
            return false;
    }
    return true;
}

/* Some lists of edges start with the numbers of nodes and of edges. */
static bool first_pair_may_be_sizes(const struct coo_reader *reader)
{
    const struct labels *labels = &reader->file.labels;
    const struct field *first = reader->columns.first_row.fields;
    int64_t nodes = 0, edges = 0;
    if (!field_to_integer(first[0], &nodes) || !field_to_integer(first[1], &edges) ||
        (size_t)edges + 1 != reader->file.terms.count || edges == 0)
        return false;
    for (int32_t i = 0; i < labels->count; i++)
        if (labels->entries[i].number > nodes && labels->entries[i].number != edges)
            return false;
    return nodes > 1;
}

static bool check_pairs(struct coo_reader *reader, const struct scanner *first, int32_t name_count)
{
    struct term_file *file = &reader->file;
    const struct columns *columns = &reader->columns;
    const struct field *ends = first->row.fields;
    bool has_names = name_count > 0, has_numbers = name_count < file->labels.count;
    if (has_names && *ends[0].text == '(' && field_is_number(ends[1]) && !columns->is_numbered)
        return SCANNER_FAIL(first, 0, &file->error,
                            "this looks like an item of a Python dict; give --format dict");
    if (reader->source->format_name)
        return true;
    if (!columns->header_line && !columns->is_numbered && first_pair_may_be_sizes(reader))
        return SCANNER_FAIL(first, 0, &file->error,
                            "this line may count the nodes and edges, or be an edge; give "
                            "--format " ALIAS_WITH_HEADER " for the first, or --format coo");
    if (has_names && has_numbers)
        return SCANNER_FAIL(first, 0, &file->error,
                            "the lines mix names and numbers; give --format coo if they are edges "
                            "without weights, and write a linear term as 'i i weight'");
    return !reader->source->problem || reader->source->problem == CHIMERA_MAXCUT ||
           SCANNER_FAIL(first, 0, &file->error,
                        "the list has two columns; give --format coo if they are pairs with the "
                        "weight 1, and write a linear term as 'i i weight'");
}

static bool check_reading(struct coo_reader *reader)
{
    struct term_file *file = &reader->file;
    const struct scanner first = {reader->source->path, .row = reader->columns.first_row};
    int32_t name_count = count_names(&file->labels);
    if (!check_passed_lines(reader, name_count))
        return false;
    if (first_term_may_be_title(file) && (has_weights(reader) || !reader->source->format_name))
        return SCANNER_FAIL(
            &first, 0, &file->error,
            "this may be a title or a term; start a title with #, give --format " ALIAS_WITH_HEADER
            ", or move a term down");
    if (!has_weights(reader) && !check_pairs(reader, &first, name_count))
        return false;
    const chimera_source *source = reader->source;
    bool adds_up = reader->columns.has_vartype || is_named(source, ALIAS_OF_DIMOD);
    if ((source->pairs || (source->problem && !adds_up)) &&
        !pairs_settle(file, file->labels.count, source->problem))
        return false;
    pairs_double_if_asked(file);
    return true;
}

chimera_result coo_read(chimera_host *host, const chimera_source *source)
{
    struct coo_reader reader = {source, term_file_start(host, source), .has_names = -1,
                                .has_names_beside_marks = -1};
    bool is_read = columns_find(&reader.file, source, &reader.columns) && read_terms(&reader) &&
                   check_reading(&reader);
    chimera_draft draft = term_file_draft(&reader.file, reader.file.problem);
    return term_file_finish(&reader.file, is_read ? &draft : NULL);
}
