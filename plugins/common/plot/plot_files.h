/* The files of a report's figures. A hidden list beside its main file has their checksums, so that
 * its next run can delete those that it no longer makes, and no others. */
#ifndef COMMON_PLOT_PLOT_FILES_H
#define COMMON_PLOT_PLOT_FILES_H

#include "common/plot/figure.h"

#include <chimera/plugin.h>
#include <jansson.h>

struct plot_files {
    chimera_results *results;
    json_t *checksums; /* by path, of those written so far; starts as NULL */
};

/* The path of the data that go with this SVG file, for the caller to free. */
char *figure_data_path(const char *path);
/* Writes the SVG file, and the data beside it as CSV. On false the reason is kept. */
bool plot_files_add(struct plot_files *files, const struct figure *figure, const char *path);
/* Deletes the earlier run's other files unless they were changed, and writes the list. On false
 * the reason is kept. */
bool plot_files_finish(const struct plot_files *files, const char *main_file);
void plot_files_free(struct plot_files *files);

/* For a report with one figure, and perhaps a `file` of tables. */
#define FIGURE_OPTION(default_path)                                                                \
    {                                                                                              \
        "figure", CHIMERA_OPTION_OUTPUT, default_path,                                             \
            "the SVG file to write; its data go beside it as CSV"                                  \
    }

/* Whether the figure leaves that file alone. On false from either, the reason is kept. */
bool check_figure_name(chimera_host *host);
/* Frees the figure. Without an output folder it writes nothing. */
bool write_report_figure(chimera_host *host, chimera_results *results, struct figure figure);

#endif
