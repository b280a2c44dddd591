/* Checks the certificate behind each `optimal` and each bound, and says which proofs have none. */
#include "claim.h"
#include "common/report/table_output.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "record.h"
#include "statement.h"

#include <math.h>
#include <string.h>

#define CERTIFICATE_FILE "certificate.txt.gz"

static const chimera_option options[] = {
    {"certificate", CHIMERA_OPTION_FILE, NULL,
     "check this file in place of the runs' own, and print what it proves, as --verify does"},
    TABLE_OUTPUT_OPTIONS,
    {0}};

enum verdict { VERIFIED, NO_CERTIFICATE, REJECTED, VERDICT_COUNT };

static enum verdict judge(chimera_host *host, chimera_results *results,
                          const chimera_instance *instance, const chimera_record *record)
{
    const char *attached = results->attached_file(results, record, CERTIFICATE_FILE);
    if (!attached)
        return NO_CERTIFICATE;
    struct error error;
    char *path = copy_text(attached);
    const chimera_model *model = results->load_model(results, instance);
    const char *json = model ? results->record_json(results, record, true) : NULL;
    bool holds = json ? check_record(record, json, path, model, &error)
                      : FAIL(&error, "%s", host->reason(host));
    if (!holds)
        host->log(host, CHIMERA_LOG_WARNING, "%s, %s: %s: %s", instance->name,
                  results->solvers[record->solver], path, error.message);
    free(path);
    return holds ? VERIFIED : REJECTED;
}

struct tally {
    size_t optimal[VERDICT_COUNT], with_gap[VERDICT_COUNT];
    size_t infeasible[VERDICT_COUNT];
};

static size_t total_of(const size_t *by_verdict)
{
    return by_verdict[VERIFIED] + by_verdict[NO_CERTIFICATE] + by_verdict[REJECTED];
}

static void judge_runs(chimera_host *host, chimera_results *results,
                       const chimera_instance *instance, struct tally *tallies)
{
    for (size_t run = 0; run < instance->record_count; run++) {
        const chimera_record *record = instance->records[run];
        if (record->status == CHIMERA_STATUS_INFEASIBLE)
            tallies[record->solver].infeasible[judge(host, results, instance, record)]++;
        else if (record->status == CHIMERA_STATUS_OPTIMAL)
            tallies[record->solver].optimal[judge(host, results, instance, record)]++;
        else if (record->status == CHIMERA_STATUS_FEASIBLE &&
                 (isfinite(record->bound) || isfinite(record->bound_energy)))
            tallies[record->solver].with_gap[judge(host, results, instance, record)]++;
    }
}

static chimera_result check_runs(chimera_host *host, chimera_results *results)
{
    struct tally *tallies = allocate(results->solver_count, sizeof *tallies);
    for (size_t i = 0; i < results->instance_count; i++)
        judge_runs(host, results, results->instances[i], tallies);
    size_t rejected = 0, bound_count = 0, verified = 0, infeasible = 0;
    for (size_t solver = 0; solver < results->solver_count; solver++) {
        bound_count += tallies[solver].with_gap[VERIFIED] + tallies[solver].with_gap[REJECTED];
        infeasible += total_of(tallies[solver].infeasible);
        verified += tallies[solver].optimal[VERIFIED] + tallies[solver].infeasible[VERIFIED];
        rejected += tallies[solver].infeasible[REJECTED];
        rejected += tallies[solver].optimal[REJECTED] + tallies[solver].with_gap[REJECTED];
    }
    if (verified + bound_count + rejected == 0)
        host->log(
            host, CHIMERA_LOG_NOTE,
            "no run has a certificate; give auto, sdp or lagrange the option certificate: true");
    struct table table = {0};
    table_add_columns(&table, "solver|#optimal|#verified|#no certificate|#rejected");
    if (bound_count > 0)
        table_add_columns(&table, "#bounds verified|#bounds rejected");
    if (infeasible > 0)
        table_add_columns(&table, "#infeasible|#infeasible, verified");
    for (size_t solver = 0; solver < results->solver_count; solver++) {
        const size_t *optimal = tallies[solver].optimal;
        table_add_text(&table, results->solvers[solver]);
        table_add_count(&table, total_of(optimal));
        for (int verdict = 0; verdict < VERDICT_COUNT; verdict++)
            table_add_count(&table, optimal[verdict]);
        if (bound_count > 0) {
            table_add_count(&table, tallies[solver].with_gap[VERIFIED]);
            table_add_count(&table, tallies[solver].with_gap[REJECTED]);
        }
        if (infeasible > 0) {
            table_add_count(&table, total_of(tallies[solver].infeasible));
            table_add_count(&table, tallies[solver].infeasible[VERIFIED]);
        }
    }
    free(tallies);
    struct table_output output;
    if (!table_output_open(&output, host, results)) {
        table_free(&table);
        return CHIMERA_FAILED;
    }
    table_output_add(&output, table);
    return rejected == 0
               ? CHIMERA_OK
               : host->fail(host, "%zu of the certificates do not hold; --force makes them again",
                            rejected);
}

static chimera_result report(chimera_host *host, chimera_results *results)
{
    const chimera_value *certificate = host->option(host, "certificate");
    if (results->lacks_models)
        return host->fail(host, "it needs the problems, which only the experiment has");
    chimera_result result = certificate->is_set
                                ? state_what_is_proved(host, results, certificate->text)
                                : check_runs(host, results);
    if (!table_format_is_data(host->option(host, "format")->choice) &&
        (strstr(results->transforms, "penalize") || strstr(results->transforms, "quadratize")))
        fprintf(results->text,
                "\nA certificate is of the problem after the transform (%s), and not of the "
                "constraints or terms of higher order that it replaced.\n",
                results->transforms);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(REPORT, "verify"),
                  .summary = "checks the certificates of proofs and bounds against their instances",
                  .options = options,
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 2,
                  .report = report};
