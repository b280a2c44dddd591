#include "lib/text/table.h"

#include "lib/base/memory.h"
#include "lib/base/text.h"
#include "lib/text/quantity_text.h"

#include <math.h>
#include <string.h>

void table_add_columns(struct table *table, const char *headings)
{
    for (bool has_more = true; has_more; table->column_count++) {
        bool is_number = *headings == '#';
        headings += is_number;
        size_t length = strcspn(headings, "|");
        *APPEND(table->cells, table->cell_count) =
            (struct table_cell){copy_span(headings, length), is_number, .value = NAN};
        has_more = headings[length] != '\0';
        headings += length + has_more;
    }
}

void table_add_text(struct table *table, const char *text)
{
    APPEND(table->cells, table->cell_count)->text = text_blank_controls(copy_text(text));
}

void table_add_number(struct table *table, double value, const char *shown)
{
    if (!isfinite(value))
        shown = isnan(value) ? "" : value > 0 ? "inf" : "-inf";
    *APPEND(table->cells, table->cell_count) =
        (struct table_cell){copy_text(shown), true, .value = value};
}

void table_add_count(struct table *table, size_t count)
{
    table_add_rounded(table, (double)count, 0);
}

void table_add_decimal(struct table *table, double value)
{
    table_add_number(table, value, decimal_text(value).text);
}

void table_add_rounded(struct table *table, double value, int places)
{
    char *shown = format_text("%.*f", places, value);
    table_add_number(table, value, shown);
    free(shown);
}

void table_add_duration(struct table *table, double seconds)
{
    table_add_number(table, seconds, duration_text(seconds).text);
}

bool table_column_is_blank(const struct table *table, size_t column)
{
    size_t columns = table->column_count;
    for (size_t cell = column + columns; cell < table->cell_count; cell += columns)
        if (*table->cells[cell].text)
            return false;
    return true;
}

static size_t width_of(const char *cell)
{
    return text_width(cell, strlen(cell));
}

static size_t column_width(const struct table *table, size_t column)
{
    size_t width = 0;
    for (size_t cell = column; cell < table->cell_count; cell += table->column_count)
        if (width_of(table->cells[cell].text) > width)
            width = width_of(table->cells[cell].text);
    return width;
}

void table_print(const struct table *table, FILE *stream)
{
    size_t columns = table->column_count, pending = 0; /* blanks before the next text */
    size_t *widths = allocate(columns, sizeof *widths);
    for (size_t column = 0; column < columns; column++)
        widths[column] = table_column_is_blank(table, column) ? 0 : column_width(table, column);
    for (size_t cell = 0, column = 0; cell < table->cell_count; cell++) {
        const char *text = table->cells[cell].text;
        if (widths[column] > 0) {
            size_t padding = widths[column] - width_of(text);
            size_t before = table->cells[column].is_number ? padding : 0;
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
}

void table_free(struct table *table)
{
    for (size_t cell = 0; cell < table->cell_count; cell++)
        free(table->cells[cell].text);
    free(table->cells);
}
