/* The numbers of nodes and edges in each set. */
#include "common/report/size_table.h"
#include "common/report/table_output.h"
#include "lib/base/bundled.h"

static const chimera_option options[] = {TABLE_OUTPUT_OPTIONS, {0}};

static chimera_result report(chimera_host *host, chimera_results *results)
{
    struct table table = {0};
    struct table_output output;
    if (!table_output_open(&output, host, results) || !fill_size_table(&table, results)) {
        table_free(&table);
        return CHIMERA_FAILED;
    }
    table_output_add(&output, table);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {
    BUNDLED(REPORT, "sizes"), .summary = "tabulates the numbers of nodes and edges in each set",
    .options = options,       .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
    .results_revision = 1,    .report = report};
