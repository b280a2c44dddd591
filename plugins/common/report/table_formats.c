#include "common/report/table_formats.h"

#include "lib/base/decimal.h"
#include "lib/base/memory.h"
#include "lib/base/text.h"
#include "lib/text/escape.h"

#include <jansson.h>
#include <math.h>

struct syntax {
    void (*print_text)(FILE *stream, const char *text);
    const char *row_start, *between, *row_end;
};

struct writer {
    const struct table *table;
    FILE *stream;
    size_t row_count;
    size_t *columns, column_count; /* those that are not blank */
};

static void write_row(const struct writer *writer, size_t row, const struct syntax *syntax)
{
    const struct table_cell *cells = &writer->table->cells[row * writer->table->column_count];
    for (size_t i = 0; i < writer->column_count; i++) {
        fputs(i == 0 ? syntax->row_start : syntax->between, writer->stream);
        syntax->print_text(writer->stream, cells[writer->columns[i]].text);
    }
    fputs(syntax->row_end, writer->stream);
}

static bool holds_numbers(const struct writer *writer, size_t shown_column)
{
    return writer->table->cells[writer->columns[shown_column]].is_number;
}

static bool is_total(const struct writer *writer, size_t row)
{
    return writer->table->ends_with_total && row + 1 == writer->row_count;
}

static void write_markdown(const struct writer *writer)
{
    static const struct syntax syntax = {print_markdown_text, "| ", " | ", " |\n"};
    write_row(writer, 0, &syntax);
    for (size_t i = 0; i < writer->column_count; i++)
        fputs(holds_numbers(writer, i) ? "| ---: " : "| --- ", writer->stream);
    fputs("|\n", writer->stream);
    for (size_t row = 1; row < writer->row_count; row++)
        write_row(writer, row, &syntax);
}

static void write_latex(const struct writer *writer, bool uses_booktabs)
{
    const char *top = uses_booktabs ? "\\toprule" : "\\hline",
               *middle = uses_booktabs ? "\\midrule" : top,
               *bottom = uses_booktabs ? "\\bottomrule" : top;
    static const struct syntax syntax = {print_latex_text, "", " & ", " \\\\\n"};
    fputs("\\begin{tabular}{", writer->stream);
    for (size_t i = 0; i < writer->column_count; i++)
        fputc(holds_numbers(writer, i) ? 'r' : 'l', writer->stream);
    fputs("}\n", writer->stream);
    for (size_t row = 0; row < writer->row_count; row++) {
        if (row < 2 || is_total(writer, row))
            fprintf(writer->stream, "%s\n", row == 0 ? top : middle);
        write_row(writer, row, &syntax);
    }
    fprintf(writer->stream, "%s\n\\end{tabular}\n", bottom);
}

static void write_html(const struct writer *writer)
{
    fputs("<table>\n", writer->stream);
    for (size_t row = 0; row < writer->row_count; row++) {
        const struct table_cell *cells = &writer->table->cells[row * writer->table->column_count];
        const char *tag = row == 0 ? "th" : "td";
        fputs(is_total(writer, row) ? "<tr class=\"total\">"
              : cells->is_of_winner ? "<tr class=\"winner\">"
                                    : "<tr>",
              writer->stream);
        for (size_t i = 0; i < writer->column_count; i++) {
            fprintf(writer->stream, holds_numbers(writer, i) ? "<%s class=\"number\">" : "<%s>",
                    tag);
            print_xml_text(writer->stream, cells[writer->columns[i]].text);
            fprintf(writer->stream, "</%s>", tag);
        }
        fputs("</tr>\n", writer->stream);
    }
    fputs("</table>\n", writer->stream);
}

static void write_csv_cell(const struct table_cell *cell, FILE *stream)
{
    if (cell->is_number && !isnan(cell->value))
        fputs(isinf(cell->value) ? cell->text : decimal_text(cell->value).text, stream);
    else
        print_csv_field(stream, cell->text);
}

/* JSON has no infinity, but a number that is too large reads as one. */
static void write_json_cell(const struct table_cell *cell, FILE *stream)
{
    if (!*cell->text || (cell->is_number && !isnan(cell->value))) {
        fputs(!*cell->text         ? "null"
              : isinf(cell->value) ? cell->value > 0 ? "1e999" : "-1e999"
                                   : decimal_text(cell->value).text,
              stream);
        return;
    }
    char *valid = text_replace_non_utf8(copy_text(cell->text));
    json_t *text = json_string_nocheck(valid);
    json_dumpf(text, stream, JSON_ENCODE_ANY);
    json_decref(text);
    free(valid);
}

static void write_data(const struct table *table, size_t first_row, enum table_format format,
                       FILE *stream)
{
    const bool is_json = format == TABLE_JSON;
    const size_t width = table->column_count,
                 end = table->cell_count - (table->ends_with_total ? width : 0);
    for (size_t i = first_row * width; i < end; i++) {
        fputs(i % width > 0 ? "," : is_json ? "[" : "", stream);
        (is_json ? write_json_cell : write_csv_cell)(&table->cells[i], stream);
        fputs((i + 1) % width > 0 ? "" : is_json ? "]\n" : "\n", stream);
    }
}

bool table_format_is_data(enum table_format format)
{
    return format == TABLE_CSV || format == TABLE_JSON;
}

void table_drain(struct table *table, size_t first_row, enum table_format format, FILE *stream)
{
    write_data(table, first_row, format, stream);
    while (table->cell_count > table->column_count)
        free(table->cells[--table->cell_count].text);
}

void table_write(const struct table *table, enum table_format format, FILE *stream)
{
    struct writer writer = {table, stream, table->cell_count / table->column_count};
    for (size_t column = 0; column < table->column_count; column++)
        if (writer.row_count == 1 || !table_column_is_blank(table, column))
            *APPEND(writer.columns, writer.column_count) = column;
    switch (format) {
    case TABLE_TEXT:
        table_print(table, stream);
        break;
    case TABLE_MARKDOWN:
        write_markdown(&writer);
        break;
    case TABLE_LATEX:
    case TABLE_BOOKTABS:
        write_latex(&writer, format == TABLE_BOOKTABS);
        break;
    case TABLE_CSV:
    case TABLE_JSON:
        write_data(table, 0, format, stream);
        break;
    case TABLE_HTML:
        write_html(&writer);
        break;
    }
    free(writer.columns);
}
