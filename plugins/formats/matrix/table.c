#include "formats/matrix/matrix.h"

#include "common/formats/comments.h"
#include "lib/base/memory.h"

#include <string.h>

/* Makes the cell the row's only field, so that the scanner can read it and point at it. */
static struct scanner *point_at(struct term_file *file, struct field cell)
{
    file->scanner.row.fields[0] = cell;
    file->scanner.row.field_count = 1;
    return &file->scanner;
}

static bool add_label(struct term_file *file, struct labels *labels, struct field cell)
{
    int32_t known_count = labels->count;
    int64_t number = 0;
    if (memchr(cell.text, '\0', cell.length) ||
        (field_is_number(cell) && !field_to_integer(cell, &number)))
        return SCANNER_FAIL(point_at(file, cell), 0, &file->error,
                            "a label is a whole number or a name, not '%.*s'",
                            FIELD_ARGUMENTS(cell));
    return labels_intern(labels, cell) == known_count ||
           SCANNER_FAIL(point_at(file, cell), 0, &file->error, "the label '%.*s' is used twice",
                        FIELD_ARGUMENTS(cell));
}

static bool read_header(struct term_file *file, bool has_corner)
{
    struct splitter cells = matrix_row_cells(&file->scanner.row);
    struct field cell;
    if (has_corner)
        splitter_next(&cells, &cell);
    while (splitter_next(&cells, &cell))
        if (!add_label(file, &file->labels, cell))
            return false;
    return true;
}

/* As pandas and R call rows and columns that have no names. */
static bool are_positions(const struct labels *labels)
{
    for (int32_t i = 0; i < labels->count; i++)
        if (!labels->entries[i].is_number ||
            labels->entries[i].number != labels->entries[0].number + i)
            return false;
    return labels->count == 0 || labels->entries[0].number == 0 || labels->entries[0].number == 1;
}

/* Finds the variable of each row: the column with its label. If only rows or only columns have
 * names, they go by position, and the names become the file's labels. */
static bool place_rows(struct term_file *file, int32_t size, int32_t *variables)
{
    const struct scanner start = file->scanner;
    struct labels rows = {0};
    bool is_read = true, all_are_columns = true;
    for (int32_t row = 0; is_read && row < size && scanner_next_data(&file->scanner); row++) {
        struct splitter cells = matrix_row_cells(&file->scanner.row);
        struct field label = file->scanner.row.fields[0];
        splitter_next(&cells, &label);
        is_read = add_label(file, &rows, label);
        variables[row] = labels_find(&file->labels, label);
        all_are_columns &= variables[row] != CHIMERA_NONE;
    }
    file->scanner = start;
    for (int32_t row = 0; !all_are_columns && row < size; row++)
        variables[row] = row;
    if (is_read && !all_are_columns && are_positions(&file->labels) &&
        (file->labels.count == 0 || !rows.entries[0].is_number)) {
        struct labels columns = file->labels;
        file->labels = rows;
        rows = columns;
    } else if (is_read && !all_are_columns &&
               (!are_positions(&rows) || file->labels.entries[0].is_number)) {
        is_read =
            SCANNER_FAIL(&start, 0, &file->error, "the rows have other labels than these columns");
    }
    labels_free(&rows);
    return is_read;
}

static bool read_row(struct matrix_reader *reader, bool has_index, int32_t variable)
{
    struct term_file *file = &reader->file;
    struct splitter cells = matrix_row_cells(&file->scanner.row);
    struct field cell;
    if (has_index)
        splitter_next(&cells, &cell);
    int32_t column = 0;
    for (; splitter_next(&cells, &cell); column++) {
        struct scanner *scanner = point_at(file, cell);
        double value = 0;
        if (cells.has_gap)
            return SCANNER_FAIL(scanner, 0, &file->error,
                                "an empty cell comes before this one; write 0 there");
        if (column == reader->size)
            return SCANNER_FAIL(scanner, 0, &file->error,
                                "this row has more than the %d entries of the first", column);
        if (!scanner_real(scanner, 0, &value, &file->error))
            return false;
        if (value != 0 && !square_matrix_add_text(file, (chimera_term){variable, column, value},
                                                  cell, 1, reader->source->problem))
            return SCANNER_FAIL(scanner, 0, &file->error, TOO_LARGE);
    }
    return column == reader->size ||
           SCANNER_FAIL(&file->scanner, ROW_MAX_FIELDS, &file->error,
                        "this row has %d of %d entries; write 0 in empty cells", column,
                        reader->size);
}

/* Stops before the first line of the table. */
static bool read_titles(struct term_file *file, size_t first_line)
{
    for (struct scanner before = file->scanner; scanner_next(&file->scanner);
         before = file->scanner) {
        if (file->scanner.row.line == first_line) {
            file->scanner = before;
            return true;
        }
        if (file->scanner.row.field_count > 0)
            term_file_pass_title(file);
        else if (!comment_read_with_vartype(file))
            return false;
    }
    return SCANNER_FAIL(&file->scanner, 0, &file->error, "expected the rows of a square matrix");
}

static bool read_rows(struct matrix_reader *reader, const struct matrix_table *table,
                      const int32_t *variables)
{
    struct term_file *file = &reader->file;
    size_t rows = 0;
    while (scanner_next(&file->scanner)) {
        if (file->scanner.row.field_count == 0) {
            if (!comment_read_with_vartype(file))
                return false;
        } else if (rows++ < table->size &&
                   !read_row(reader, table->has_index,
                             table->has_index ? variables[rows - 1] : (int32_t)rows - 1)) {
            return false;
        }
    }
    return rows == table->size ||
           FAIL(&file->error,
                "%s:%zu:1: the matrix must be square, but has %zu rows of %zu entries; labels in "
                "front "
                "of the rows or above the columns must be names, or count from 0 or 1",
                file->scanner.path, table->first_line, rows, table->size);
}

bool matrix_read_table(struct matrix_reader *reader, const struct matrix_table *table)
{
    struct term_file *file = &reader->file;
    if (!read_titles(file, table->first_line))
        return false;
    if (table->size > MODEL_MAX_SPINS)
        return SCANNER_FAIL(&file->scanner, 0, &file->error, TOO_LARGE);
    reader->size = (int32_t)table->size;
    if (table->has_header &&
        (!scanner_next_data(&file->scanner) || !read_header(file, table->has_corner)))
        return false;
    int32_t *variables = allocate(table->has_index ? table->size : 0, sizeof *variables);
    bool is_read = (!table->has_index || place_rows(file, reader->size, variables)) &&
                   read_rows(reader, table, variables);
    free(variables);
    return is_read;
}
