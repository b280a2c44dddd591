#include "formats/coo/rows.h"

#include <string.h>

bool is_weight(struct field field)
{
    return field_is_number(field) || (field.length > 0 && *field.text == '{');
}

bool looks_like_term(const struct row *row)
{
    return !row_may_be_title(row) ||
           (row->field_count == COLUMN_COUNT && is_weight(row->fields[2]));
}

bool is_quoted(const struct row *row, size_t field)
{
    return row->fields[field].text > row->start && row->fields[field].text[-1] == '"';
}

/* Several numbers in one cell are fields that something else separates. */
static bool is_one_value(struct field cell)
{
    struct scanner words = scanner_start("", cell.text, cell.length);
    if (!scanner_next_data(&words))
        return false;
    for (size_t i = 0; i < words.row.field_count && i < ROW_MAX_FIELDS; i++)
        if (!field_is_number(words.row.fields[i]))
            return true;
    return words.row.field_count == 1;
}

/* A quote within a cell shows that the delimiter was part of a quoted name. */
static bool are_cells(const struct row *cells, size_t width)
{
    for (size_t i = 0; i < width && cells->field_count == width; i++) {
        struct field cell = cells->fields[i];
        if (!is_one_value(cell) ||
            (!is_quoted(cells, i) && *cell.text != '{' && memchr(cell.text, '"', cell.length)))
            return false;
    }
    return cells->field_count == width;
}

static bool may_have_names_with_blanks(const struct row *row, size_t width)
{
    size_t length = (size_t)(row->end - row->start);
    if (!memchr(row->start, ' ', length) && !memchr(row->start, '\xC2', length))
        return false;
    return width > COLUMN_COUNT || row->field_count != COLUMN_COUNT ||
           !field_is_number(row->fields[1]) || !is_weight(row->fields[2]);
}

bool fit_row(struct scanner *scanner, size_t width)
{
    struct row *row = &scanner->row;
    size_t length = (size_t)(row->end - row->start);
    if (row->comment.text && row->field_count == COLUMN_COUNT && width == COLUMN_COUNT &&
        is_weight(row->fields[WEIGHT]))
        return false;
    for (const char *delimiter = ";\t,"; *delimiter; delimiter++) {
        if (!memchr(row->start, *delimiter, length))
            continue;
        if (!may_have_names_with_blanks(row, width))
            break;
        const struct row cells = row_split_at(scanner, *delimiter);
        if (!are_cells(&cells, width))
            continue;
        bool differs = row->field_count != width;
        for (size_t i = 0; i < width && !differs; i++)
            differs = cells.fields[i].length != row->fields[i].length;
        *row = cells;
        return differs;
    }
    return false;
}

static bool names_variables(struct scanner scanner)
{
    scanner.next = scanner.text;
    bool has_numbers = false;
    while (scanner_next_data(&scanner)) {
        const struct row *row = &scanner.row;
        if (!looks_like_term(row) || row->field_count < 2 || field_is_one_of(row->fields[0], "c"))
            continue;
        if (!field_is_number(row->fields[0]) || !field_is_number(row->fields[1]))
            return true;
        has_numbers = true;
    }
    return !has_numbers;
}

bool is_c_comment(const struct scanner *scanner, int *has_names)
{
    const struct row *row = &scanner->row;
    if (!row_starts_with_c(row))
        return false;
    if (*has_names < 0)
        *has_names = names_variables(*scanner);
    bool is_mark = field_is_one_of(row->fields[0], "c");
    if (!looks_like_term(row))
        return is_mark || !*has_names;
    /* "c nodes 4" */
    return is_mark && !*has_names && !field_is_number(row->fields[1]) && row->fields[1].length > 1;
}

/* The row as it would be if no mark started a comment. */
static bool has_shape_of_table(struct scanner *scanner, const struct columns_shape *shape)
{
    struct row *row = &scanner->row;
    scanner->has_no_comments = true;
    *row = row_split_at(scanner, scanner->delimiter);
    if (!scanner->delimiter)
        fit_row(scanner, shape->width);
    if (row->field_count != shape->width || shape->width > ROW_MAX_FIELDS)
        return false;
    return shape->positions[WEIGHT] == NO_WEIGHT_FIELD
               ? !field_is_one_of(row->fields[shape->positions[SECOND]], SECOND_COLUMN_NAMES)
               : is_weight(row->fields[shape->positions[WEIGHT]]);
}

static bool starts_with_mark(struct field field)
{
    return field.length > 1 && (*field.text == '#' || *field.text == '%');
}

enum marked_row weigh_marked_row(struct scanner *scanner, const struct columns_shape *shape,
                                 int *has_names)
{
    const struct field comment = scanner->row.comment;
    struct scanner marked = *scanner;
    const struct row *row = &marked.row;
    if (scanner->row.field_count >= shape->width ||

        strchr(" \t\n", comment.text[strspn(comment.text, "#%/")]) ||
        !has_shape_of_table(&marked, shape))
        return MARKED_COMMENT;
    const struct field first = row->fields[0], second = row->fields[shape->positions[SECOND]];
    const struct field name = {first.text + 1, first.length - (first.length > 0)};
    if (*has_names < 0)
        *has_names = names_variables(*scanner);
    const bool is_surely_label = scanner->row.field_count > 0 || is_quoted(row, 0) ||
                                 starts_with_mark(second) ||
                                 (*has_names && row_delimiter(row) && !field_is_number(name));
    if (!is_surely_label)
        return *has_names || field_is_number(second) ? MARKED_DOUBTFUL : MARKED_COMMENT;
    scanner->row = *row;
    return MARKED_TERM;
}

bool counts_rows(struct scanner scanner, size_t column, size_t most, size_t *rows)
{
    int64_t first = 0, number = 0;
    *rows = 0;
    do {
        if (column >= scanner.row.field_count ||
            !field_to_integer(scanner.row.fields[column], &number))
            return false;
        first = *rows == 0 ? number : first;
        if (number != first + (int64_t)(*rows)++ || (first != 0 && first != 1))
            return false;
    } while (*rows < most && scanner_next_data(&scanner));
    return first == 0 || *rows > 1;
}

bool all_rows_are_counted(const struct scanner *scanner)
{
    size_t rows = 0;
    return counts_rows(*scanner, 0, SIZE_MAX, &rows);
}
