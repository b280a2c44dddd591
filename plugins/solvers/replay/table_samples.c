/* A table with a state in each row: a column for each variable, or all of them in one. */
#include "common/formats/label_text.h"
#include "common/formats/python_text.h"
#include "lib/base/memory.h"
#include "lib/model/model.h"
#include "lib/text/scanner.h"
#include "tape.h"

#include <math.h>
#include <string.h>

#define COUNT_NAMES "count counts num_occurrences occurrences reads"
#define ENERGY_NAMES "energy objective"
#define STATE_NAMES "state sample solution spins"
#define IDLE_NAMES "index chain_break_fraction is_feasible is_satisfied"

enum role { ROLE_IDLE, ROLE_VARIABLE, ROLE_STATE, ROLE_COUNT, ROLE_ENERGY };

struct table {
    struct tape *tape;
    struct scanner scanner;
    enum role *roles;
    size_t width;
    bool has_no_header, has_dicts;
    json_t
        *levels; /* pandas spreads tuples over rows: the fields of each further row of the header */
    /* The row in hand. */
    size_t position, column;
    double count, energy;
};

typedef bool field_reader(struct table *table, size_t field);

/* A tab may also indent the whole table. */
static bool has_nameless_index(struct scanner header)
{
    return row_starts_empty(&header.row) &&
           !(*header.row.start == '\t' && scanner_next_data(&header) && *header.row.start == '\t');
}

/* A row may have more fields than the scanner holds at once. */
static bool read_fields(struct table *table, field_reader *read)
{
    table->column = 0;
    table->position =
        row_starts_empty(&table->scanner.row) && table->width > 0 && *table->roles == ROLE_IDLE;
    do {
        for (size_t i = 0; i < table->scanner.row.field_count && i < ROW_MAX_FIELDS;
             i++, table->position++)
            if (!read(table, i))
                return false;
    } while (table->scanner.row.field_count > ROW_MAX_FIELDS &&
             scanner_more_fields(&table->scanner));
    return true;
}

static bool fail_at(struct table *table, size_t field)
{
    struct error cause = table->tape->error;
    return SCANNER_FAIL(&table->scanner, field, &table->tape->error, "%s", cause.message);
}

static json_t *json_of_part(struct field field)
{
    double number = 0;
    char *text = field_copy(field);
    json_t *part = field_to_real(field, '.', &number) && isfinite(number) ? json_real(number)
                                                                          : json_string(text);
    free(text);
    return part;
}

static bool read_level(struct table *table, size_t index)
{
    json_t *level = json_array_get(table->levels, json_array_size(table->levels) - 1);
    return json_array_append_new(level, json_of_part(table->scanner.row.fields[index])) == 0;
}

static bool ends_with_two_gaps(const struct row *row)
{
    return row->end - row->start > 2 && strchr(",;", row->end[-1]) && row->end[-2] == row->end[-1];
}

/* The further rows are empty below `energy` and `num_occurrences`. A spreadsheet may pad any row,
 * but then the first too. Returns the scanner at the last. */
static struct scanner read_levels(struct table *table)
{
    const struct scanner header = table->scanner;
    const bool may_have_levels =
        !ends_with_two_gaps(&header.row) &&
        memmem(header.row.start, (size_t)(header.row.end - header.row.start), "energy",
               strlen("energy"));
    struct scanner last = header;
    json_array_clear(table->levels);
    while (may_have_levels && scanner_next_data(&table->scanner) &&
           ends_with_two_gaps(&table->scanner.row)) {
        last = table->scanner;
        json_array_append_new(table->levels, json_array());
        read_fields(table, read_level);
    }
    table->scanner = header;
    return last;
}

/* With its parts from the further rows. The caller frees it. */
static char *label_of_heading(const struct table *table, struct field field)
{
    char *text = field_copy(field), *label = NULL;
    json_t *tuple = json_pack("[o]", json_of_part(field)), *level = NULL;
    const size_t column = table->width - (table->width > 0 && *table->roles == ROLE_IDLE);
    size_t depth = 0;
    json_array_foreach (table->levels, depth, level) {
        json_t *part = json_array_get(level, column);
        if (part && !(json_is_string(part) && strcmp(json_string_value(part), "nan") == 0))
            json_array_append(tuple, part);
    }
    if (json_array_get(json_array_get(table->levels, 0), column))
        label = label_text(tuple);
    json_decref(tuple);
    if (label)
        free(text);
    return label ? label : text;
}

static bool read_heading(struct table *table, size_t index)
{
    struct field field = table->scanner.row.fields[index];
    char *label = label_of_heading(table, field);
    enum role role = ROLE_VARIABLE;
    if (!json_object_get(table->tape->spins, label))
        role = field_is_one_of(field, COUNT_NAMES)    ? ROLE_COUNT
               : field_is_one_of(field, ENERGY_NAMES) ? ROLE_ENERGY
               : field_is_one_of(field, STATE_NAMES)  ? ROLE_STATE
               : field_is_one_of(field, IDLE_NAMES)   ? ROLE_IDLE
                                                      : ROLE_VARIABLE;
    *APPEND(table->roles, table->width) = role;
    if (role == ROLE_VARIABLE)
        tape_add_column(table->tape, label);
    free(label);
    return true;
}

static bool has_role(const struct table *table, enum role role)
{
    for (size_t i = 0; i < table->width; i++)
        if (table->roles[i] == role)
            return true;
    return false;
}

static bool read_dict(struct tape *tape, struct field field)
{
    char *text = field_copy(field);
    struct python python = {text, text + strlen(text)};
    bool is_read = python_take(&python, '{') || FAIL(&tape->error, "expected a dict, as above");
    tape_clear_columns(tape);
    for (; is_read && !python_take(&python, '}'); python_take(&python, ',')) {
        char *label = python_label(&python);
        double value = 0;
        is_read = (label && python_take(&python, ':') && python_number(&python, &value)) ||
                  FAIL(&tape->error, "expected a label and its value, as in {'a': 1}");
        if (is_read)
            tape_add_column(tape, label);
        is_read = is_read && tape_set(tape, tape->column_count - 1, value);
        free(label);
    }
    free(text);
    return is_read && tape_check_columns(tape);
}

/* Such as 0110, +--+, "[1, -1]" or "{'a': 1}". */
static bool read_state(struct table *table, size_t index)
{
    struct field field = table->scanner.row.fields[index];
    table->has_dicts |= *field.text == '{';
    if (table->has_dicts)
        return read_dict(table->tape, field);
    size_t count = 0;
    for (const char *at = field.text, *end = at + field.length; at < end; at++) {
        if (strchr(" ,;[]()", *at))
            continue;
        bool is_low = *at == '-' || *at == '0';
        if (!strchr("+-01", *at))
            return FAIL(&table->tape->error, "a state is made of 0, 1, + and -");
        at += strchr("+-", *at) && at + 1 < end && at[1] == '1';
        if (count < table->tape->column_count)
            tape_set(table->tape, count, !is_low);
        count++;
    }
    if (count > table->tape->column_count && !model_is_plain(table->tape->model)) {
        tape_add_unnamed_variables(table->tape);
        return true;
    }
    return count == table->tape->column_count ||
           FAIL(&table->tape->error, "the state has %zu values, and the problem %zu variables",
                count, table->tape->column_count);
}

/* 1,000 and 1.000 would both pass for 1. */
static bool has_three_decimals(struct field count)
{
    return count.length > 4 && strchr(",.", count.text[count.length - 4]);
}

static bool read_value(struct table *table, size_t index)
{
    enum role role = table->position < table->width ? table->roles[table->position] : ROLE_IDLE;
    double value = 0;
    if (role == ROLE_IDLE || role == ROLE_STATE)
        return role == ROLE_IDLE || read_state(table, index) || fail_at(table, index);
    if (role == ROLE_VARIABLE && table->tape->columns[table->column++] == CHIMERA_NONE)
        return true;
    if (role == ROLE_COUNT && has_three_decimals(table->scanner.row.fields[index]))
        return SCANNER_FAIL(&table->scanner, index, &table->tape->error,
                            "write a count with its digits alone, and do not group them");
    if (!scanner_real(&table->scanner, index, &value, &table->tape->error))
        return false;
    if (role == ROLE_VARIABLE)
        return tape_set(table->tape, table->column - 1, value) || fail_at(table, index);
    if (role == ROLE_COUNT && value <= 0 && table->has_no_header &&
        !model_is_plain(table->tape->model))
        return SCANNER_FAIL(&table->scanner, index, &table->tape->error,
                            "this may be a count or a slack bit, so give the table a header");
    *(role == ROLE_COUNT ? &table->count : &table->energy) = value;
    return true;
}

static void use_own_order(struct tape *tape)
{
    tape_clear_columns(tape);
    for (int32_t spin = 0; spin < tape->model->spin_count; spin++)
        tape_add_column(tape, tape->model->labels[spin]);
}

/* Beside a column of whole states, no other gives a variable. */
static void use_state_column(struct table *table)
{
    char *unknown_label = table->tape->unknown_label;
    table->tape->unknown_label = NULL;
    use_own_order(table->tape);
    table->tape->unknown_label = unknown_label;
    for (size_t i = 0; i < table->width; i++)
        if (table->roles[i] == ROLE_VARIABLE)
            table->roles[i] = ROLE_IDLE;
}

/* Without a header a row is the variables in their order, or one string of them, and then a count.
 */
static void assume_roles(struct table *table)
{
    size_t spin_count = (size_t)table->tape->model->spin_count;
    size_t state_width = table->width >= spin_count ? spin_count : 1;
    for (size_t i = 0; i < state_width; i++)
        table->roles[i] = state_width == spin_count ? ROLE_VARIABLE : ROLE_STATE;
    if (table->width > state_width)
        table->roles[state_width] = ROLE_COUNT;
    table->has_no_header = true;
    table->width = state_width + (table->width > state_width);
    use_own_order(table->tape);
}

static bool is_value(struct table *table, size_t index)
{
    struct field field = table->scanner.row.fields[index];
    bool may_be_count = table->position > 0 && index + 1 == table->scanner.row.field_count;
    double value = 0;
    if (field_to_real(field, '.', &value) && (may_be_count || value == 0 || fabs(value) == 1))
        return true;
    const chimera_model *model = table->tape->model;
    return table->position == 0 && field.length >= (size_t)model->spin_count &&
           (field.length == (size_t)model->spin_count || !model_is_plain(model)) &&
           strspn(field.text, "01+-") >= field.length;
}

/* Leaves the scanner before the first state. Rows above a header are titles. */
static bool read_header(struct table *table)
{
    struct scanner before = table->scanner;
    for (; scanner_next_data(&table->scanner); before = table->scanner) {
        const struct scanner start = table->scanner;
        table->width = 0;
        tape_clear_columns(table->tape);
        /* pandas gives its index no heading. */
        if (has_nameless_index(start))
            *APPEND(table->roles, table->width) = ROLE_IDLE;
        bool has_values = read_fields(table, is_value);
        table->scanner = start;
        const struct scanner last = read_levels(table);
        read_fields(table, read_heading);
        table->scanner = json_array_size(table->levels) > 0 ? last : table->scanner;
        if (has_role(table, ROLE_STATE))
            use_state_column(table);
        bool is_numbered =
            !has_values && !has_role(table, ROLE_STATE) && tape_try_positions(table->tape);
        bool is_header = tape_check_columns(table->tape);
        if (has_values && !(is_header && table->tape->model->spin_count <= 2)) {
            assume_roles(table);
            table->scanner = before;
        }
        /* A column that is not understood may hold the counts. */
        if (has_values || is_header)
            return has_role(table, ROLE_COUNT) || is_numbered || tape_check_unknown(table->tape) ||
                   fail_at(table, 0);
        if (has_role(table, ROLE_COUNT) || table->tape->known_count > 1)
            return fail_at(table, 0);
    }
    return true;
}

static bool read_rows(struct table *table)
{
    while (scanner_next_data(&table->scanner)) {
        table->count = 1;
        table->energy = NAN;
        if (!read_fields(table, read_value))
            return false;
        if (table->position != table->width)
            return SCANNER_FAIL(&table->scanner, 0, &table->tape->error,
                                "the row has %zu values, not %zu", table->position, table->width);
        if (!tape_play(table->tape, table->count, table->energy))
            return fail_at(table, 0);
    }
    return true;
}

bool play_table(struct tape *tape, const struct text_file *file)
{
    struct table table = {tape, scanner_start(file->path, file->text, file->length),
                          .levels = json_array()};
    table.scanner.keeps_brackets = true;
    bool is_played = read_header(&table) && read_rows(&table);
    json_decref(table.levels);
    free(table.roles);
    return is_played;
}
