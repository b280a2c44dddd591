/* Time to solution against size, with each solver at its best setting. */
#include "common/plot/plot_files.h"
#include "common/report/summary_tables.h"
#include "common/report/table_output.h"
#include "common/scaling/scaling_figure.h"
#include "common/scaling/scaling_notes.h"
#include "common/scaling/scaling_tables.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"

#include <string.h>

static const chimera_option options[] = {
    SCALING_OPTIONS,
    T99_OPTIONS,
    DEVIATION_OPTION,
    FIGURE_OPTION("plots/scaling.svg"),
    {"columns", CHIMERA_OPTION_INTEGER, "1",
     "how many panels of the figure stand side by side, each 86 mm wide", 1, 8},
    TABLE_OUTPUT_OPTIONS,
    {0}};

static void write_notes(const struct table_output *output, const struct scaling *scaling,
                        const chimera_results *results)
{
    char *notes = scaling_notes(scaling);
    table_output_add_notes(output, notes);
    free(notes);
    if (*results->transforms && output->format != TABLE_LATEX)
        fprintf(output->stream, "\n" TRANSFORM_NOTE "\n", results->transforms);
}

static bool write_tables(chimera_host *host, chimera_results *results,
                         const struct scaling *scaling)
{
    struct table_output output;
    if (!table_output_open(&output, host, results))
        return false;
    if (table_format_is_data(output.format)) {
        table_output_add(&output, scaling_in_one(scaling));
    } else if (scaling->count > 0) {
        table_output_add(&output, scaling_by_size(scaling));
        table_output_add(&output, scaling_fits(scaling));
        write_notes(&output, scaling, results);
    }
    return true;
}

static bool has_curve(const struct scaling *scaling, const char *stem)
{
    for (size_t i = 0; i < scaling->count; i++)
        for (size_t curve = 0; curve < scaling->items[i].count; curve++)
            if (strcmp(scaling_solver_name(scaling, &scaling->items[i].curves[curve]), stem) == 0)
                return true;
    return false;
}

static void warn_of_absent_solvers(chimera_host *host, const struct scaling *scaling)
{
    const chimera_results *results = scaling->method.curves.t99.results;
    for (size_t solver = 0; solver < results->solver_count; solver++) {
        const char *stem = results->combinations[solver]->stem;
        if (!has_curve(scaling, stem) && !scaling_leaves_out(scaling, stem))
            host->log(host, CHIMERA_LOG_WARNING,
                      "%s has no timed attempt, and so no curve; the report summary says whether "
                      "it skipped or failed",
                      stem);
    }
}

static void warn(chimera_host *host, const struct scaling *scaling)
{
    bool has_sizes = false;
    for (size_t i = 0; i < scaling->count; i++)
        has_sizes |= scaling->items[i].family->size_count > 1;
    if (scaling->count == 0)
        host->log(host, CHIMERA_LOG_WARNING, "no solver has a timed attempt, so there is no curve");
    else if (!has_sizes)
        host->log(host, CHIMERA_LOG_WARNING,
                  "no family has several sizes; give a set a grid such as {size: [2, 3, 4]}, name "
                  "another key of its grid as size_key, or join all sets with one_family: true");
    warn_of_absent_solvers(host, scaling);
    scaling_warn_of_edges(scaling, host);
}

static chimera_result report(chimera_host *host, chimera_results *results)
{
    if (!check_figure_name(host))
        return CHIMERA_FAILED;
    struct scaling scaling;
    bool is_done = scaling_compute(&scaling, scaling_method_of(host, results), false) &&
                   write_tables(host, results, &scaling) &&
                   write_report_figure(
                       host, results,
                       scaling_figure(&scaling, (size_t)host->option(host, "columns")->integer));
    if (is_done)
        warn(host, &scaling);
    scaling_free(&scaling);
    return is_done ? CHIMERA_OK : CHIMERA_FAILED;
}

CHIMERA_PLUGIN = {BUNDLED(REPORT, "scaling"),
                  .summary =
                      "fits and plots T99 against size, with each solver at its best setting",
                  .options = options, .results_revision = 2, .report = report};
