/* Tables for documents and spreadsheets. */
#ifndef COMMON_REPORT_TABLE_FORMATS_H
#define COMMON_REPORT_TABLE_FORMATS_H

#include "lib/text/table.h"

enum table_format {
    TABLE_TEXT,
    TABLE_MARKDOWN,
    TABLE_LATEX,
    TABLE_CSV,
    TABLE_JSON,
    TABLE_HTML,
    TABLE_BOOKTABS
};

/* CSV has unrounded numbers, times in seconds, every column, and no row for the total. */
/* For programs to read: one table, with all columns and digits. */
bool table_format_is_data(enum table_format format);
/* For those formats: writes from this row on, where the heading is 0, and drops the cells below it.
 */
void table_drain(struct table *table, size_t first_row, enum table_format format, FILE *stream);
void table_write(const struct table *table, enum table_format format, FILE *stream);

#endif
