/* The solvers compared set by set, and for a small experiment also run by run. */
#include "common/report/degeneracy_tables.h"
#include "common/report/feasibility.h"
#include "common/report/run_table.h"
#include "common/report/summary_tables.h"
#include "common/report/table_output.h"
#include "lib/base/bundled.h"

static const chimera_option options[] = {
    SUMMARY_OPTIONS,
    {"runs", CHIMERA_OPTION_BOOLEAN, "auto",
     "whether each run gets a row of its own, except in CSV; auto means for up to 24 runs in text",
     .choices = "auto"},
    TABLE_OUTPUT_OPTIONS,
    {0}};

static bool lists_runs(chimera_host *host, const chimera_results *results, enum table_format format)
{
    const chimera_value *runs = host->option(host, "runs");
    if (runs->choice == CHIMERA_NONE)
        return runs->integer;
    return format == TABLE_TEXT && count_runs(all_sets(results)) <= FEW_RUNS;
}

static chimera_result report(chimera_host *host, chimera_results *results)
{
    struct table_output output;
    if (!table_output_open(&output, host, results))
        return CHIMERA_FAILED;
    struct table last = {0};
    const struct t99_method method = {results, percent_basis_option(host)};
    if (table_format_is_data(output.format) ? !fill_summary_in_one(&last, host, results)
                                            : !fill_feasibility_table(&last, &method)) {
        table_free(&last);
        return CHIMERA_FAILED;
    }
    if (table_format_is_data(output.format)) {
        table_output_add(&output, last);
        return CHIMERA_OK;
    }
    if (lists_runs(host, results, output.format))
        table_output_add(&output, table_of_runs(results));
    table_output_add(&output, summary_of_sets(host, results));
    table_output_add(&output, summary_of_solvers(host, results));
    table_output_add(&output, last);
    table_output_add(&output, entropy_table(results));
    struct table fairness = {0};
    const bool is_read = fill_fairness_table(&fairness, results);
    table_output_add(&output, fairness);
    if (*results->transforms && output.format != TABLE_LATEX)
        fprintf(output.stream, "\n" TRANSFORM_NOTE "\n", results->transforms);
    return is_read ? CHIMERA_OK : CHIMERA_FAILED;
}

CHIMERA_PLUGIN = {
    BUNDLED(REPORT, "summary"),
    .summary = "tabulates, by set and solver, how often the best value was found and how fast",
    .options = options, .results_revision = 2, .report = report};
