#include "formats/coo/coo.h"

#include "formats/coo/columns.h"
#include "lib/base/bundled.h"

enum { ABOVE_SIZED_LISTS = 61, BY_VARTYPE = 90 };

/* Two fields may also be a title, or the sizes that start a list by index. */
static int score_of_pairs(struct scanner *scanner, const struct row *first)
{
    int rows = 0;
    for (; rows < MOST_TITLE_ROWS + 2 && scanner_next_data(scanner); rows++) {
        fit_row(scanner, 2);
        if (scanner->row.field_count != 2 && (rows == 1 || scanner->row.field_count == 3))
            return 0;
    }
    if (rows > 1 || row_may_be_title(first))
        return CHIMERA_SURE_DETECTION;
    /* A list without variables has no lines either. */
    bool is_edge =
        field_is_one_of(first->fields[0], "0") && !field_is_one_of(first->fields[1], "0");
    return is_edge ? ABOVE_SIZED_LISTS : 0;
}

/* Columns of numbers may be a mere part of another format, which then claims the file. */
static int detect(const chimera_source *source)
{
    if (!source_may_be_table(source))
        return 0;
    struct term_file file = term_file_start(NULL, source);
    struct columns columns;
    bool is_found = columns_find(&file, source, &columns);
    if (columns.has_vartype)
        return BY_VARTYPE;
    if (is_found && columns.is_numbered)
        return ABOVE_SIZED_LISTS;
    if (columns.header_line || columns.first_row.field_count == COLUMN_COUNT)
        return CHIMERA_SURE_DETECTION;
    return columns.first_row.field_count == 2 ? score_of_pairs(&file.scanner, &columns.first_row)
                                              : 0;
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "coo"),
                  .summary = "lines of 'i j weight', as dimod, NetworkX and pandas write them",
                  .aliases = ALIAS_OF_DIMOD " " ALIAS_WITH_HEADER " " ALIAS_WITH_ROW_NUMBERS,
                  .flags = CHIMERA_TAKES_PAIRS,
                  .results_revision = 2,
                  .extensions = "coo qubo ising",
                  .detect = detect,
                  .read = coo_read,
                  .write = coo_write};
