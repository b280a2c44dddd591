/* Where a report's tables go, and in which format. */
#ifndef COMMON_REPORT_TABLE_OUTPUT_H
#define COMMON_REPORT_TABLE_OUTPUT_H

#include "common/report/table_formats.h"

#include <chimera/plugin.h>

#define TABLE_OUTPUT_OPTIONS                                                                       \
    {"format", CHIMERA_OPTION_CHOICE, NULL,                                                        \
     "by default it follows from the file's extension (md, tex, csv), and is text otherwise",      \
     .choices = "text markdown latex csv json"},                                                   \
        {"booktabs", CHIMERA_OPTION_BOOLEAN, "false",                                              \
         "whether LaTeX tables have the rules of the package booktabs"},                           \
    {                                                                                              \
        "file", CHIMERA_OPTION_OUTPUT, NULL, "the file to write, in place of standard output"      \
    }

struct table_output {
    enum table_format format;
    FILE *stream;
    bool uses_booktabs, has_tables;
};

/* On false the reason is kept, as by host->fail. The host closes the stream. */
bool table_output_open(struct table_output *output, chimera_host *host, chimera_results *results);
/* Writes and frees the table. One without rows is left out, except from data. */
void table_output_add(struct table_output *output, struct table table);
/* Lines of the report's own words, below the tables. In LaTeX they are comments. */
void table_output_add_notes(const struct table_output *output, const char *lines);

#endif
