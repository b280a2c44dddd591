#include "formats/qplib/qplib.h"

#include "common/formats/index_list.h"
#include "common/formats/long_number.h"
#include "common/programs/program_draft.h"
#include "lib/base/memory.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define SENSES "minimize maximize minimise maximise"

static const struct dialect dialect = {"qplib", CHIMERA_QUBO, .first_index = 1, .pair_factor = 1};

static bool next_row(struct scanner *scanner)
{
    while (scanner_next_data(scanner))
        if (scanner->row.fields[0].text[0] != '!')
            return true;
    return false;
}

static bool letter_is_one_of(struct field type, size_t position, const char *letters)
{
    return type.length == 3 && type.text[position] &&
           strchr(letters, toupper((unsigned char)type.text[position]));
}

int qplib_detect(const chimera_source *source)
{
    struct scanner scanner = scanner_start(source->path, source->text, source->text_length);
    const struct field *first = &scanner.row.fields[0];
    bool has_name = next_row(&scanner);
    bool has_type = has_name && next_row(&scanner) && letter_is_one_of(*first, 0, "LDCQ");
    return has_type && next_row(&scanner) && field_is_one_of(*first, SENSES) ? 93 : 0;
}

/* Words after an item are a comment. A number there means that the lines are out of step, or that
 * a decimal comma has split the item. */
static bool next_item(struct term_file *file, size_t field_count, const char *what)
{
    struct row *row = &file->scanner.row;
    if (!next_row(&file->scanner))
        return SCANNER_FAIL(&file->scanner, ROW_MAX_FIELDS, &file->error,
                            "the file ends; expected %s", what);
    if (row->field_count > field_count && !field_is_number(row->fields[field_count]))
        row->field_count = field_count;
    return scanner_expect(&file->scanner, field_count, what, &file->error);
}

static bool read_count(struct term_file *file, const char *what, int64_t highest, int64_t *count)
{
    return next_item(file, 1, what) &&
           scanner_integer(&file->scanner, 0, what, 0, highest, count, &file->error);
}

/* A line "index value". */
struct exception {
    int32_t index;
    struct written_number value;
};

/* A value for each variable or constraint. They are gathered first, so that no memory is spent on
 * those of a broken file. */
struct vector {
    struct written_number usual;
    struct exception *exceptions;
    int32_t count;
};

enum vector_kind {
    WEIGHTS,
    LEFT_SIDES,
    RIGHT_SIDES,
    LOWER_BOUNDS,
    UPPER_BOUNDS,
    TYPES,
    START,
    ROW_DUALS,
    DUALS,
    NAMES,
    ROW_NAMES,
    VECTOR_KINDS
};

static const struct {
    const char *usual, *count; /* names have no usual value */
    bool is_by_row;
    enum { FINITE, LIMIT, ANY_TEXT } values;
} vector_kinds[] = {
    {"the default linear coefficient", "the number of linear coefficients", false, FINITE},
    {"the default left side", "the number of left sides", true, LIMIT},
    {"the default right side", "the number of right sides", true, LIMIT},
    {"the default lower bound", "the number of lower bounds", false, LIMIT},
    {"the default upper bound", "the number of upper bounds", false, LIMIT},
    {"the default variable type", "the number of variable types", false, FINITE},
    {"the default start value", "the number of start values", false, ANY_TEXT},
    {"the default dual value of constraints", "the number of dual values of constraints", true,
     ANY_TEXT},
    {"the default dual value", "the number of dual values", false, ANY_TEXT},
    {NULL, "the number of variable names", false, ANY_TEXT},
    {NULL, "the number of constraint names", true, ANY_TEXT}};

struct qplib_reader {
    struct index_list list; /* has the file until the objective's quadratic terms are read */
    struct linear_program program;
    struct field type; /* its letters are for the objective, the variables and the constraints */
    int64_t row_count;
    double infinity;
    struct vector vectors[VECTOR_KINDS];
};

static bool has_rows(const struct qplib_reader *reader)
{
    return !letter_is_one_of(reader->type, 2, "NB");
}

static bool read_type(struct qplib_reader *reader)
{
    struct term_file *file = &reader->list.file;
    next_row(&file->scanner); /* the name */
    if (!next_item(file, 1, "the type, such as QBB"))
        return false;
    reader->type = file->scanner.row.fields[0];
    return (letter_is_one_of(reader->type, 0, "LDCQ") &&
            letter_is_one_of(reader->type, 1, "CBMIG") &&
            letter_is_one_of(reader->type, 2, "NBLDCQ")) ||
           SCANNER_FAIL(&file->scanner, 0, &file->error, "expected the type, such as QBB");
}

static bool read_sense(struct index_list *list)
{
    struct term_file *file = &list->file;
    const struct field *word = &file->scanner.row.fields[0];
    if (!next_item(file, 1, "minimize or maximize"))
        return false;
    list->sense = field_is_one_of(*word, "minimize minimise") ? CHIMERA_MINIMISE : CHIMERA_MAXIMISE;
    return field_is_one_of(*word, SENSES) ||
           SCANNER_FAIL(&file->scanner, 0, &file->error, "expected minimize or maximize");
}

static bool read_quadratic_terms(struct index_list *list)
{
    struct term_file *file = &list->file;
    if (!read_count(file, "the number of quadratic terms", MODEL_MAX_TERMS, &list->line_count))
        return false;
    term_file_reserve(file, (size_t)list->line_count, 0);
    while ((int64_t)file->terms.count < list->line_count) {
        if (!next_item(file, 3, "index, index, weight") || !index_list_read_term(list, 0, true))
            return false;
        index_list_read_plain(list, 0, WEIGHT_REQUIRED);
    }
    term_file_take_in_remainders(file);
    for (size_t i = 0; i < file->terms.count; i++)
        long_number_take(field_of_text(""), 0.5, &file->terms.items[i], &file->remainders);
    return true;
}

static bool read_start(struct qplib_reader *reader)
{
    struct index_list *list = &reader->list;
    return read_type(reader) && read_sense(list) &&
           read_count(&list->file, "the number of variables", MODEL_MAX_SPINS,
                      &list->index_count) &&
           (!has_rows(reader) || read_count(&list->file, "the number of constraints",
                                            MODEL_MAX_CONSTRAINTS, &reader->row_count)) &&
           (letter_is_one_of(reader->type, 0, "L") || read_quadratic_terms(list));
}

static bool take_number(struct term_file *file, size_t field, struct written_number *number)
{
    number->text = file->scanner.row.fields[field];
    return scanner_real(&file->scanner, field, &number->value, &file->error);
}

/* QPLIB's own infinity is a little larger than any double. */
static bool take_limit(struct qplib_reader *reader, size_t field, struct written_number *limit)
{
    struct term_file *file = &reader->program.file;
    const struct field text = file->scanner.row.fields[field];
    *limit = (struct written_number){text, *text.text == '-' ? -INFINITY : INFINITY};
    const bool is_infinite =
        field_is_one_of(text, INFINITY_WORDS) ||
        ((field_to_real(text, '.', &limit->value) || field_to_real(text, ',', &limit->value)) &&
         isinf(limit->value));
    if (!is_infinite && !take_number(file, field, limit))
        return false;
    if (fabs(limit->value) >= reader->infinity)
        limit->value = copysign(INFINITY, limit->value);
    return true;
}

static bool take_value(struct qplib_reader *reader, enum vector_kind kind, size_t field,
                       struct written_number *value)
{
    value->text = reader->program.file.scanner.row.fields[field];
    return vector_kinds[kind].values == ANY_TEXT ||
           (vector_kinds[kind].values == LIMIT ? take_limit(reader, field, value)
                                               : take_number(&reader->program.file, field, value));
}

static int64_t length_of(const struct qplib_reader *reader, enum vector_kind kind)
{
    return vector_kinds[kind].is_by_row ? reader->row_count : reader->list.index_count;
}

static bool take_index(struct term_file *file, size_t field, int64_t count, int32_t *index)
{
    int64_t given = 1;
    const bool is_read =
        scanner_integer(&file->scanner, field, "an index", 1, count, &given, &file->error);
    *index = is_read ? (int32_t)given - 1 : 0;
    return is_read;
}

static bool read_exception(struct qplib_reader *reader, enum vector_kind kind, struct labels *seen)
{
    struct term_file *file = &reader->program.file;
    struct vector *vector = &reader->vectors[kind];
    struct exception exception = {0};
    if (!next_item(file, 2, "index, value") ||
        !take_index(file, 0, length_of(reader, kind), &exception.index) ||
        !take_value(reader, kind, 1, &exception.value))
        return false;
    if (labels_intern_number_slowly(seen, exception.index) < vector->count)
        return SCANNER_FAIL(&file->scanner, 0, &file->error, "this index is listed twice");
    *APPEND(vector->exceptions, vector->count) = exception;
    return true;
}

/* The usual value, a count, and that many exceptions. */
static bool read_vector(struct qplib_reader *reader, enum vector_kind kind)
{
    struct term_file *file = &reader->program.file;
    const char *usual = vector_kinds[kind].usual;
    struct labels seen = {0};
    int64_t count = 0;
    bool is_read = (!usual || (next_item(file, 1, usual) &&
                               take_value(reader, kind, 0, &reader->vectors[kind].usual))) &&
                   read_count(file, vector_kinds[kind].count, length_of(reader, kind), &count);
    while (is_read && reader->vectors[kind].count < count)
        is_read = read_exception(reader, kind, &seen);
    labels_free(&seen);
    return is_read;
}

/* A count, and that many lines with a constraint, one or two variables and a number. */
static bool read_row_terms(struct qplib_reader *reader, size_t degree)
{
    struct term_file *file = &reader->program.file;
    int64_t count = 0;
    bool is_read = read_count(file,
                              degree == 1 ? "the number of linear terms in constraints"
                                          : "the number of quadratic terms in constraints",
                              MODEL_MAX_TERMS, &count);
    for (int64_t i = 0; is_read && i < count; i++) {
        int32_t row = 0, variables[2];
        struct written_number weight;
        is_read = next_item(file, degree + 2,
                            degree == 1 ? "constraint, index, factor"
                                        : "constraint, index, index, factor") &&
                  take_index(file, 0, reader->row_count, &row);
        for (size_t k = 0; is_read && k < degree; k++)
            is_read = take_index(file, 1 + k, reader->list.index_count, &variables[k]);
        is_read = is_read && take_number(file, degree + 1, &weight) &&
                  linear_program_add_term(&reader->program, row, variables, degree, weight,
                                          degree == 1 ? 1 : 0.5);
    }
    return is_read;
}

static bool read_constant(struct qplib_reader *reader)
{
    struct written_number constant;
    return next_item(&reader->program.file, 1, "the constant") &&
           take_number(&reader->program.file, 0, &constant) &&
           linear_program_add_term(&reader->program, IN_OBJECTIVE, NULL, 0, constant, 1);
}

/* It has no bearing on binary variables without constraints. */
static bool read_infinity(struct qplib_reader *reader)
{
    struct term_file *file = &reader->program.file;
    struct written_number infinity;
    if (!next_item(file, 1, "the value of infinity"))
        return false;
    if (!has_rows(reader) && letter_is_one_of(reader->type, 1, "B"))
        return true;
    if (!take_limit(reader, 0, &infinity))
        return false;
    reader->infinity = infinity.value;
    return infinity.value > 0 ||
           SCANNER_FAIL(&file->scanner, 0, &file->error, "the value of infinity must be positive");
}

static bool has_vector(const struct qplib_reader *reader, enum vector_kind kind)
{
    if (kind == LOWER_BOUNDS || kind == UPPER_BOUNDS)
        return !letter_is_one_of(reader->type, 1, "B");
    if (kind == TYPES)
        return letter_is_one_of(reader->type, 1, "MG");
    return kind == ROW_NAMES || !vector_kinds[kind].is_by_row || has_rows(reader);
}

static bool read_rest(struct qplib_reader *reader)
{
    struct term_file *file = &reader->program.file;
    bool is_read = read_vector(reader, WEIGHTS) && read_constant(reader) &&
                   (!letter_is_one_of(reader->type, 2, "DCQ") || read_row_terms(reader, 2)) &&
                   (!has_rows(reader) || read_row_terms(reader, 1)) && read_infinity(reader);
    for (enum vector_kind kind = LEFT_SIDES; is_read && kind < VECTOR_KINDS; kind++)
        is_read = !has_vector(reader, kind) || read_vector(reader, kind);
    return is_read &&
           (!next_row(&file->scanner) ||
            SCANNER_FAIL(&file->scanner, 0, &file->error, "the file goes on after the problem"));
}

/* Types are numbered like the kinds of variables. */
static bool apply_value(struct linear_program *program, enum vector_kind kind, int32_t index,
                        struct written_number value)
{
    switch (kind) {
    case WEIGHTS:
        return linear_program_add_term(program, IN_OBJECTIVE, &index, 1, value, 1);
    case LEFT_SIDES:
    case RIGHT_SIDES:
        program->rows[index].place = value.text.text;
        return linear_program_set_side(program, index, kind == LEFT_SIDES ? '>' : '<', value);
    case LOWER_BOUNDS:
    case UPPER_BOUNDS:
        *(kind == LOWER_BOUNDS ? &program->variables[index].bounds.lower
                               : &program->variables[index].bounds.upper) = value.value;
        program->variables[index].place = value.text.text;
        return linear_program_check_bound(program, value);
    case TYPES:
        if (value.value == INTEGER || value.value == BINARY)
            linear_program_declare(program, index, (enum variable_kind)value.value);
        else if (value.value != CONTINUOUS)
            return PROGRAM_FAIL(program, value.text.text, "a variable's type must be 0, 1 or 2");
        return true;
    default:
        return true;
    }
}

static bool apply_vector(struct qplib_reader *reader, enum vector_kind kind)
{
    const struct vector *vector = &reader->vectors[kind];
    const int32_t length = (int32_t)length_of(reader, kind);
    int32_t *places = allocate((size_t)length, sizeof *places); /* 1 + that of the exception */
    for (int32_t i = 0; i < vector->count; i++)
        places[vector->exceptions[i].index] = 1 + i;
    bool is_applied = true;
    for (int32_t i = 0; is_applied && i < length; i++)
        is_applied =
            apply_value(&reader->program, kind, i,
                        places[i] ? vector->exceptions[places[i] - 1].value : vector->usual);
    free(places);
    return is_applied;
}

static bool settle(struct qplib_reader *reader, struct field *names)
{
    struct linear_program *program = &reader->program;
    for (int32_t i = 0; i < reader->list.index_count; i++) {
        linear_program_add_variable(program, reader->type.text);
        if (letter_is_one_of(reader->type, 1, "BI"))
            linear_program_declare(program, i,
                                   letter_is_one_of(reader->type, 1, "B") ? BINARY : INTEGER);
    }
    bool is_settled = true;
    while (is_settled && program->row_count < reader->row_count)
        is_settled = linear_program_add_row(program, (struct field){0}, reader->type.text);
    for (int32_t i = 0; is_settled && i < reader->vectors[ROW_NAMES].count; i++) {
        const struct exception *name = &reader->vectors[ROW_NAMES].exceptions[i];
        program->rows[name->index].name = name->value.text;
    }
    for (int32_t i = 0; i < reader->vectors[NAMES].count; i++) {
        const struct exception *name = &reader->vectors[NAMES].exceptions[i];
        names[name->index] = name->value.text;
        program->variables[name->index].place = name->value.text.text;
    }
    program->names = names;
    for (enum vector_kind kind = WEIGHTS; is_settled && kind <= TYPES; kind++)
        is_settled = !has_vector(reader, kind) || apply_vector(reader, kind);
    return is_settled;
}

chimera_result qplib_read(chimera_host *host, const chimera_source *source)
{
    struct qplib_reader reader = {index_list_start(host, source, &dialect), .infinity = INFINITY};
    bool is_read = read_start(&reader);
    reader.program = (struct linear_program){source, reader.list.file};
    is_read = is_read && read_rest(&reader);
    struct field *names = allocate(is_read ? (size_t)reader.list.index_count : 0, sizeof *names);
    const chimera_result result = linear_program_finish(&reader.program, reader.list.sense,
                                                        is_read && settle(&reader, names));
    for (enum vector_kind kind = 0; kind < VECTOR_KINDS; kind++)
        free(reader.vectors[kind].exceptions);
    free(names);
    return result;
}
