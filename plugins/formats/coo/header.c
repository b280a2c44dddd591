#include "formats/coo/header.h"

#include "lib/base/memory.h"

#include <string.h>

static const char *const column_names[COLUMN_COUNT] = {FIRST_COLUMN_NAMES, SECOND_COLUMN_NAMES,
                                                       WEIGHT_COLUMN_NAMES};
/* Beside these, a column "row" or "i" is something else. */
static const char *const surest_names[COLUMN_COUNT] = {"source", "target", WEIGHT_COLUMN_NAMES};

void set_in_order(struct columns *columns, size_t width, bool is_numbered)
{
    columns->width = width;
    columns->is_numbered = is_numbered;
    for (size_t i = 0; i < COLUMN_COUNT; i++)
        columns->positions[i] = is_numbered + i < width ? is_numbered + i : NO_WEIGHT_FIELD;
}

bool is_named(const chimera_source *source, const char *alias)
{
    return source->format_name && strcmp(source->format_name, alias) == 0;
}

/* Headers with names */

static bool is_short(struct field name)
{
    return name.length == 1;
}

static bool names_recur(struct scanner scanner)
{
    const struct row header = scanner.row;
    while (scanner_next_data(&scanner))
        for (size_t i = 0; i < 4 && i / 2 < scanner.row.field_count; i++)
            if (scanner.row.fields[i / 2].length == header.fields[i % 2].length &&
                memcmp(scanner.row.fields[i / 2].text, header.fields[i % 2].text,
                       header.fields[i % 2].length) == 0)
                return true;
    return false;
}

static bool take_full_header(struct term_file *file, struct columns *columns)
{
    struct scanner *scanner = &file->scanner, surest = *scanner;
    size_t found[COLUMN_COUNT], surely[COLUMN_COUNT];
    if (!scanner_take_header(scanner, column_names, COLUMN_COUNT, found))
        return false;
    if (scanner_take_header(&surest, surest_names, COLUMN_COUNT, surely) &&
        memcmp(found, surely, sizeof found) != 0) {
        memcpy(found, surely, sizeof found);
        file->variant |= WITH_HEADER;
    }
    columns->width = scanner->row.field_count;
    columns->follow_header = columns->width != COLUMN_COUNT || found[WEIGHT] != 2;
    if (columns->follow_header)
        memcpy(columns->positions, found, sizeof found);
    else
        scanner->delimiter = 0; /* the usual columns, whatever separates them */
    return true;
}

/* A header that names the two ends, and at most a row number before them and a weight after. */
static bool take_header_of_ends(struct term_file *file, struct columns *columns)
{
    const chimera_source *source = file->source;
    struct scanner header = file->scanner;
    size_t found[2];
    if (!scanner_take_header(&header, column_names, 2, found))
        return false;
    const struct row *row = &header.row;
    size_t first = found[0] < found[1] ? found[0] : found[1];
    if (first > 1 || found[0] + found[1] != 2 * first + 1 || row->field_count > first + 3)
        return false;
    struct scanner next = header;
    bool has_data = scanner_next_data(&next), has_weight = row->field_count == first + 3;
    if (first == 1 && !row_starts_empty(row) && !(has_data && all_rows_are_counted(&next)))
        return false;
    if (has_weight &&
        field_is_one_of(row->fields[first + 2], FIRST_COLUMN_NAMES " " SECOND_COLUMN_NAMES))
        return false;
    /* A term may have such names, and pandas calls a column without a name 0. */
    if (has_weight && is_weight(row->fields[first + 2]) &&
        (is_short(row->fields[first]) || !field_is_one_of(row->fields[first + 2], "0")))
        return false;
    if (row->field_count == 2 && is_short(row->fields[0]) && has_data &&
        row_may_be_title(&next.row)) {
        if (!is_named(source, ALIAS_WITH_HEADER) &&
            (source->format_name || names_recur(file->scanner)))
            return false;
        if (!source->format_name)
            term_file_refuse(
                file, &header,
                "this line may be the header or an edge; give --format " ALIAS_WITH_HEADER
                " or --format coo");
    }
    /* Terms must have weights, but edges may have other attributes. */
    if (has_weight && !source->format_name && source->problem == CHIMERA_MAXCUT &&
        !field_is_one_of(row->fields[first + 2], "0"))
        term_file_refuse(file, &header,
                         "the column '%.*s' may or may not hold the weights; give --format coo if "
                         "it does, and remove it if not",
                         FIELD_ARGUMENTS(row->fields[first + 2]));
    set_in_order(columns, row->field_count, first == 1);
    size_t rows = 0;
    /* The unnamed column of row numbers has been moved to the end. */
    bool is_numbered_last = row->field_count == 2 && row->end[-1] == header.delimiter && has_data &&
                            counts_rows(next, 2, SIZE_MAX, &rows);
    columns->width += is_numbered_last;
    columns->follow_header = first == 1 || is_numbered_last;
    file->scanner.delimiter = (char)(columns->follow_header ? header.delimiter : 0);
    file->variant |=
        columns->follow_header || looks_like_term(&file->scanner.row) ? WITH_HEADER : 0;
    return true;
}

/* pandas and R leave the cell above the row numbers empty, whatever the other columns are called.
 * Two empty cells stand above the two indices of a Series. */
static bool take_header_with_empty_corner(struct term_file *file, struct columns *columns)
{
    struct scanner header = file->scanner;
    if (!row_starts_empty(&header.row))
        return false;
    header.delimiter = row_delimiter(&header.row);
    header.row = row_split_at(&header, header.delimiter);
    struct scanner next = header;
    size_t width = header.row.field_count;
    if ((width != 3 && width != 4) || !scanner_next_data(&next) || next.row.field_count != width ||
        next.row.fields[0].length == 0)
        return false;
    const struct field *names = header.row.fields;
    bool is_series = width == 3 && names[1].length == 0;
    bool has_default_names = field_is_one_of(names[1], "0") && field_is_one_of(names[2], "1");
    if (!is_series && ((field_is_number(names[1]) && !has_default_names) ||
                       row_column_named(&header.row, WEIGHT_COLUMN_NAMES) < 3))
        return false;
    set_in_order(columns, width, !is_series);
    columns->follow_header = true;
    file->scanner.delimiter = header.delimiter;
    file->variant |= WITH_HEADER;
    return true;
}

bool take_header(struct term_file *file, struct columns *columns)
{
    bool is_taken = (!looks_like_term(&file->scanner.row) && take_full_header(file, columns)) ||
                    (row_may_be_title(&file->scanner.row) && take_header_of_ends(file, columns)) ||
                    take_header_with_empty_corner(file, columns);
    if (is_taken)
        columns->header_line = file->scanner.row.line;
    return is_taken;
}

/* The header 0,1,2, which is also a term */

static bool is_default_header(const struct row *row)
{
    static const char *const names[] = {"0", "1", "2"};
    for (size_t i = 0; i < row->field_count; i++)
        if (i >= COUNT_OF(names) || !field_is_one_of(row->fields[i], names[i]))
            return false;
    return row->field_count >= 2;
}

enum likeness { LIKE_THE_OTHERS, UNLIKE_THE_OTHERS, ABOVE_NAMES };

/* No program would print the row like the others if their labels are names, if their weights all
 * have a point, or if one lists the pair (0, 1) again. */
static enum likeness likeness_of(struct scanner scanner)
{
    const struct row *row = &scanner.row;
    size_t width = row->field_count, rows = 0;
    char pair[] = {'\n', '0', row->fields[0].text[1], '1', row->fields[1].text[1]};
    if (memmem(row->end, (size_t)(scanner.end - row->end), pair, sizeof pair))
        return UNLIKE_THE_OTHERS;
    bool have_names = true, have_points = true, has_whole_number = false;
    for (; rows < SAMPLED_ROWS && scanner_next_data(&scanner); rows++) {
        fit_row(&scanner, width);
        struct field last = row->fields[row->field_count == width ? width - 1 : 0];
        int64_t number = 0;
        have_names &= row_may_be_title(row);
        have_points &= memchr(last.text, '.', last.length) != NULL;
        has_whole_number |= field_to_integer(last, &number);
    }
    if (have_names)
        return ABOVE_NAMES;
    return have_points && has_whole_number ? UNLIKE_THE_OTHERS : LIKE_THE_OTHERS;
}

bool take_default_header(struct term_file *file, struct columns *columns)
{
    struct scanner next = file->scanner;
    if (!is_default_header(&next.row) || !scanner_next_data(&next))
        return false;
    const enum likeness likeness = likeness_of(file->scanner);
    if (likeness == ABOVE_NAMES) {
        columns->header_line = file->scanner.row.line;
        columns->width = file->scanner.row.field_count;
        file->variant |= WITH_HEADER;
    } else if (likeness == UNLIKE_THE_OTHERS || row_delimiter(&file->scanner.row)) {
        term_file_refuse(file, &file->scanner,
                         "this line may be the header that pandas writes, or a term; give "
                         "--format " ALIAS_WITH_HEADER " or --format coo");
    }
    return columns->header_line != 0;
}
