/* The time to solution, T99. */
#include "common/report/t99_tables.h"
#include "common/report/table_output.h"
#include "lib/base/bundled.h"

enum { BY_SET, BY_INSTANCE };

static const chimera_option options[] = {{"by", CHIMERA_OPTION_CHOICE, "set",
                                          "what gets a row for each solver",
                                          .choices = "set instance"},
                                         T99_OPTIONS,
                                         DEVIATION_OPTION,
                                         TABLE_OUTPUT_OPTIONS,
                                         {0}};

static chimera_result report(chimera_host *host, chimera_results *results)
{
    struct t99_method method = t99_method_of(host, results);
    struct t99_rows rows = {0};
    struct table_output output;
    bool is_ready = table_output_open(&output, host, results) && t99_rows_compute(&rows, &method);
    if (is_ready)
        table_output_add(&output, host->option(host, "by")->choice == BY_SET
                                      ? t99_by_set(&rows, &method)
                                      : t99_by_instance(&rows, &method));
    t99_rows_free(&rows);
    return is_ready ? CHIMERA_OK : CHIMERA_FAILED;
}

CHIMERA_PLUGIN = {BUNDLED(REPORT, "tts"),
                  .summary =
                      "tabulates T99, the time to reach the best value with a probability of 99%",
                  .options = options, .results_revision = 2, .report = report};
