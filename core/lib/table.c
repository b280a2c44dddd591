#include "lib/table.h"

#include "lib/memory.h"
#include "lib/text.h"

#include <string.h>

void table_add(struct table *table, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    *APPEND(table->cells, table->cell_count) =
        text_blank_controls(format_text_list(format, arguments));
    va_end(arguments);
}

void table_add_all(struct table *table, const char *cells)
{
    for (bool has_more = true; has_more;) {
        size_t length = strcspn(cells, "|");
        table_add(table, "%.*s", (int)length, cells);
        has_more = cells[length] != '\0';
        cells += length + has_more;
    }
}

static size_t width_of(const char *cell)
{
    return text_width(cell, strlen(cell));
}

/* 0 for a column that is left out. */
static size_t column_width(const struct table *table, size_t column)
{
    size_t columns = strlen(table->alignment), width = 0;
    for (size_t cell = column + columns; cell < table->cell_count; cell += columns)
        if (width_of(table->cells[cell]) > width)
            width = width_of(table->cells[cell]);
    size_t heading = width_of(table->cells[column]);
    return width > 0 && heading > width ? heading : width;
}

void table_print(struct table *table, FILE *stream)
{
    size_t columns = strlen(table->alignment), pending = 0; /* blanks before the next text */
    size_t *widths = allocate(columns, sizeof *widths);
    for (size_t column = 0; column < columns; column++)
        widths[column] = column_width(table, column);
    for (size_t cell = 0, column = 0; cell < table->cell_count; cell++) {
        const char *text = table->cells[cell];
        if (widths[column] > 0) {
            size_t padding = widths[column] - width_of(text);
            size_t before = table->alignment[column] == 'r' ? padding : 0;
            pending += before;
            if (*text)
                fprintf(stream, "%*s%s", (int)pending, "", text);
            pending = (*text ? 0 : pending) + padding - before + 2;
        }
        if (++column == columns) {
            fputc('\n', stream);
            column = pending = 0;
        }
    }
    free(widths);
    table_free(table);
}

void table_free(struct table *table)
{
    for (size_t cell = 0; cell < table->cell_count; cell++)
        free(table->cells[cell]);
    free(table->cells);
}
