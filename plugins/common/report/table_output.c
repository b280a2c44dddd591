#include "common/report/table_output.h"

#include "lib/text/files.h"

#include <string.h>

static enum table_format format_of_file(const char *path)
{
    struct field extension = path_extension(path);
    if (field_is_one_of(extension, "md markdown"))
        return TABLE_MARKDOWN;
    if (field_is_one_of(extension, "tex"))
        return TABLE_LATEX;
    return field_is_one_of(extension, "csv") ? TABLE_CSV : TABLE_TEXT;
}

bool table_output_open(struct table_output *output, chimera_host *host, chimera_results *results)
{
    const chimera_value *format = host->option(host, "format"), *file = host->option(host, "file");
    *output = (struct table_output){TABLE_TEXT, results->text};
    if (file->is_set)
        *output = (struct table_output){format_of_file(file->text),
                                        results->create_file(results, file->text)};
    if (format->is_set)
        output->format = format->choice;
    output->uses_booktabs =
        output->format == TABLE_LATEX && host->option(host, "booktabs")->integer;
    return output->stream != NULL;
}

void table_output_add(struct table_output *output, struct table table)
{
    if (table.cell_count > table.column_count || table_format_is_data(output->format)) {
        if (output->has_tables)
            fputs(output->format == TABLE_LATEX ? "\n\\bigskip\n" : "\n", output->stream);
        table_write(&table, output->uses_booktabs ? TABLE_BOOKTABS : output->format,
                    output->stream);
        output->has_tables = true;
    }
    table_free(&table);
}

void table_output_add_notes(const struct table_output *output, const char *lines)
{
    const char *lead = output->format == TABLE_LATEX      ? "% "
                       : output->format == TABLE_MARKDOWN ? "- "
                                                          : "";
    fputc('\n', output->stream);
    while (*lines) {
        size_t length = strcspn(lines, "\n");
        fprintf(output->stream, "%s%.*s\n", lead, (int)length, lines);
        lines += length + (lines[length] != '\0');
    }
}
