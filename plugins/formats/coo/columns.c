#include "formats/coo/columns.h"

#include <string.h>

static bool states_vartype(struct scanner scanner)
{
    for (int titles = 0; titles <= MOST_TITLE_ROWS && scanner_next(&scanner);) {
        if (scanner_setting(&scanner, "vartype"))
            return true;
        if (scanner.row.field_count == 0 || field_is_one_of(scanner.row.fields[0], "c"))
            continue;
        if (looks_like_term(&scanner.row))
            break;
        titles += !row_starts_with_c(&scanner.row);
    }
    return false;
}

/* Chains and diagonals count up in their first column too, and programs that add row numbers
 * rarely separate with blanks. */
static bool may_be_numbered(struct scanner scanner)
{
    const struct scanner first = scanner;
    const struct row *row = &scanner.row;
    size_t rows = 0, seen = 0, chained = 0;
    if (!counts_rows(scanner, 0, SAMPLED_ROWS, &rows) || rows == 1)
        return false;
    do {
        int64_t numbers[COLUMN_COUNT];
        for (size_t i = 0; i < COLUMN_COUNT; i++)
            if (row->field_count != COLUMN_COUNT ||
                !field_to_integer(row->fields[i], &numbers[i]) || numbers[i] < 0 ||
                memchr(row->fields[i].text, '.', row->fields[i].length))
                return false;
        chained += numbers[1] == numbers[0] || numbers[1] == numbers[0] + 1;
    } while (++seen < rows && scanner_next_data(&scanner));
    return row_delimiter(&first.row) || (rows > COLUMN_COUNT && chained + 1 < rows);
}

/* Whether a row has more columns than it could without a row number. */
static bool has_extra_column(const struct row *row, size_t header_width)
{
    if (row->field_count == COLUMN_COUNT)
        return header_width != COLUMN_COUNT && !is_weight(row->fields[2]) &&
               !field_is_number(row->fields[1]);
    return row->field_count == COLUMN_COUNT + 1 && header_width != 2;
}

/* `columns` has the width of the header, or 0. */
static void settle_by_data(struct term_file *file, const chimera_source *source,
                           struct scanner first, struct columns *columns)
{
    const struct row *row = &first.row;
    size_t named = columns->width;
    if (!fit_row(&first, named ? named : COLUMN_COUNT) && !named && !looks_like_term(row))
        fit_row(&first, 2);
    if (!named && !row_may_be_title(row) && row->field_count != COLUMN_COUNT)
        fit_row(&first, COLUMN_COUNT + 1);
    size_t width = row->field_count;
    bool is_numbered =
        is_named(source, ALIAS_WITH_ROW_NUMBERS) ||
        (has_extra_column(row, named) && !columns->has_vartype && all_rows_are_counted(&first));
    bool has_weights =
        width != 2 + (size_t)is_numbered || named == COLUMN_COUNT || columns->has_vartype;
    set_in_order(columns, 2 + (size_t)is_numbered + has_weights, is_numbered);
    columns->first_row = *row;
    file->variant |= is_numbered ? WITH_ROW_NUMBERS : 0;
    if (source->format_name || named == COLUMN_COUNT || columns->has_vartype)
        return;
    size_t rows = 0;
    if (is_numbered && counts_rows(first, 0, COLUMN_COUNT, &rows) && rows == 1)
        term_file_refuse(file, &first,
                         "this line has a column too many; if the first one numbers the rows, "
                         "give --format " ALIAS_WITH_ROW_NUMBERS);
    else if (!is_numbered && width == COLUMN_COUNT &&
             (named == 2 ? all_rows_are_counted(&first)
                         : source->problem == CHIMERA_MAXCUT && may_be_numbered(first)))
        term_file_refuse(file, &first,
                         "the first column may hold variables, or number the rows of edges without "
                         "weights; give --format coo or --format " ALIAS_WITH_ROW_NUMBERS);
}

/* Whether this row of two words is an edge, and no title of a header or of terms with weights. */
static bool starts_pairs(const chimera_source *source, struct scanner scanner)
{
    fit_row(&scanner, 2);
    if (scanner.row.field_count != 2)
        return false;
    const struct scanner first = scanner;
    for (int rows = 0; rows < MOST_TITLE_ROWS && scanner_next_data(&scanner); rows++) {
        struct term_file trial = {.scanner = scanner, .source = source};
        if (take_header(&trial, &(struct columns){0}) && scanner.row.fields[0].length > 1)
            return false;
        if (!fit_row(&scanner, COLUMN_COUNT) && !looks_like_term(&scanner.row))
            fit_row(&scanner, 2);
        if (looks_like_term(&scanner.row))
            return scanner.row.field_count == 2 &&
                   row_delimiter(&scanner.row) == row_delimiter(&first.row);
    }
    return true;
}

static bool pass_title(struct term_file *file, struct columns *columns)
{
    const struct row *row = &file->scanner.row;
    if (row->field_count == COLUMN_COUNT && (row_column_named(row, WEIGHT_COLUMN_NAMES) < 2 ||
                                             row_column_named(row, FIRST_COLUMN_NAMES) == 1)) {
        columns->header_line = row->line;
        return SCANNER_FAIL(&file->scanner, 0, &file->error, "the columns must be: " SHAPE);
    }
    bool is_numbers = row->field_count > COLUMN_COUNT && row->field_count <= ROW_MAX_FIELDS;
    for (size_t i = 1; is_numbers && i < row->field_count; i++)
        is_numbers = field_is_number(row->fields[i]);
    if (is_numbers && file->host)
        return SCANNER_FAIL(&file->scanner, 0, &file->error,
                            "this line looks like data, but is not: " SHAPE
                            "; start a title with #");
    return term_file_pass_title(file) ||
           SCANNER_FAIL(&file->scanner, 0, &file->error, "expected " SHAPE);
}

static bool take_as_header(struct term_file *file, const chimera_source *source,
                           struct columns *columns)
{
    if (columns->header_line)
        return false;
    if (take_header(file, columns))
        return true;
    if (is_named(source, ALIAS_WITH_HEADER)) {
        columns->header_line = file->scanner.row.line;
        file->variant |= WITH_HEADER;
        return true;
    }
    return !source->format_name && !columns->has_vartype && take_default_header(file, columns);
}

static bool is_data(const chimera_source *source, struct scanner scanner,
                    const struct columns *columns)
{
    fit_row(&scanner, COLUMN_COUNT);
    return columns->header_line || looks_like_term(&scanner.row) ||
           (!columns->has_vartype && starts_pairs(source, scanner));
}

bool columns_find(struct term_file *file, const chimera_source *source, struct columns *columns)
{
    struct scanner *scanner = &file->scanner;
    scanner->keeps_brackets = true;
    *columns = (struct columns){{0, 1, 2}, .has_vartype = states_vartype(*scanner)};
    if (columns->has_vartype && !file->host)
        return true; /* that is enough to detect the format */
    int has_names = -1;
    for (struct scanner before = *scanner; scanner_next(scanner); before = *scanner) {
        bool is_comment = scanner->row.field_count == 0;
        if (!is_comment && take_as_header(file, source, columns))
            continue;
        if (is_comment || (columns->has_vartype && is_c_comment(scanner, &has_names))) {
            if (file->host && !comment_read_with_vartype(file))
                return false;
        } else if (is_data(source, *scanner, columns)) {
            columns->first_row = scanner->row;
            if (!columns->follow_header)
                settle_by_data(file, source, *scanner, columns);
            *scanner = before;
            return true;
        } else if (!pass_title(file, columns)) {
            return false;
        }
    }
    return true;
}
