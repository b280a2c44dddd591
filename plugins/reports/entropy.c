/* The energy and the entropy of the ground states, against size. */
#include "common/plot/entropy_figure.h"
#include "common/plot/plot_files.h"
#include "common/report/degeneracy_tables.h"
#include "common/report/table_output.h"
#include "lib/base/bundled.h"

static const chimera_option options[] = {
    FIGURE_OPTION("plots/entropy.svg"), TABLE_OUTPUT_OPTIONS, {0}};

static chimera_result report(chimera_host *host, chimera_results *results)
{
    struct table_output output;
    if (!check_figure_name(host) || !table_output_open(&output, host, results))
        return CHIMERA_FAILED;
    const struct table table = entropy_table(results);
    if (table.cell_count == table.column_count)
        host->log(host, CHIMERA_LOG_WARNING,
                  "no run has counted its ground states; give a step 'degeneracy: true'");
    table_output_add(&output, table);
    return write_report_figure(host, results, entropy_figure(results)) ? CHIMERA_OK
                                                                       : CHIMERA_FAILED;
}

CHIMERA_PLUGIN = {BUNDLED(REPORT, "entropy"),
                  .summary =
                      "tabulates and plots the ground states' energy and entropy against size",
                  .options = options, .results_revision = 1, .report = report};
