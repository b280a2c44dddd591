/* The solvers compared set by set, and for a small experiment also run by run. */
#include "common/result_sets.h"
#include "lib/memory.h"
#include "lib/names.h"
#include "lib/quantity_text.h"
#include "lib/table.h"

#include <chimera/plugin.h>
#include <math.h>
#include <string.h>

enum { FEW_RUNS = 24 };

static const chimera_option options[] = {
    {"runs", CHIMERA_OPTION_BOOLEAN, "auto",
     "whether each run gets a row of its own; auto means for up to 24 runs", .choices = "auto"},
    {0}};

/* One solver on one set. */
struct tally {
    size_t instances, runs, proved, best, skipped, failed;
    size_t solved, deviations; /* runs with a state; those with a defined deviation */
    double total_deviation, largest_deviation, seconds, seconds_to_best;
};

/* How much worse the record is than the value. NAN if either is missing. */
static double shortfall(const chimera_record *record, double value)
{
    return record->sense == CHIMERA_MAXIMISE ? value - record->objective
                                             : record->objective - value;
}

/* Of all runs and the known value. */
static double best_value(const chimera_instance *instance)
{
    double best = instance->known_objective;
    for (size_t i = 0; i < instance->record_count; i++)
        if (isnan(best) || shortfall(instance->records[i], best) < 0)
            best = instance->records[i]->objective;
    return best;
}

static void count_run(struct tally *tally, const chimera_record *record, double best)
{
    tally->runs++;
    tally->proved += record->status == CHIMERA_STATUS_OPTIMAL;
    tally->skipped += record->status == CHIMERA_STATUS_SKIPPED;
    tally->failed += record->status == CHIMERA_STATUS_FAILED;
    if (isnan(record->objective))
        return;
    bool is_best = shortfall(record, best) <= record->tolerance + 1e-15 * fabs(best);
    tally->solved++;
    tally->best += is_best;
    tally->seconds += record->seconds;
    tally->seconds_to_best += record->seconds_to_best;
    if (is_best || best != 0) {
        double percent = is_best ? 0 : 100 * shortfall(record, best) / fabs(best);
        tally->deviations++;
        tally->total_deviation += percent;
        tally->largest_deviation = fmax(tally->largest_deviation, percent);
    }
}

static void count_instance(struct tally *by_solver, const chimera_instance *instance)
{
    double best = best_value(instance);
    for (size_t i = 0; i < instance->record_count; i++) {
        const chimera_record *record = instance->records[i];
        by_solver[record->solver].instances += record->repeat == 0;
        count_run(&by_solver[record->solver], record, best);
    }
}

static void add_mean_time(struct table *table, double seconds, size_t count)
{
    table_add(table, "%s", count > 0 ? duration_text(seconds / (double)count).text : "-");
}

static void add_tally(struct table *table, const char *set, const char *solver,
                      const struct tally *tally)
{
    table_add(table, "%s", set);
    table_add(table, "%s", solver);
    const size_t counts[] = {tally->instances, tally->runs,    tally->proved,
                             tally->best,      tally->skipped, tally->failed};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        table_add(table, "%zu", counts[i]);
    if (tally->deviations > 0) {
        table_add(table, "%.3f", tally->total_deviation / (double)tally->deviations);
        table_add(table, "%.3f", tally->largest_deviation);
    } else {
        table_add_all(table, "-|-");
    }
    add_mean_time(table, tally->seconds_to_best, tally->solved);
    add_mean_time(table, tally->seconds, tally->solved);
}

static void print_sets(const chimera_results *results)
{
    struct table table = {"llrrrrrrrrrr"};
    table_add_all(
        &table,
        "set|solver|instances|runs|proved|best|skipped|failed|mean dev %|max dev %|to best|time");
    for (size_t first = 0, end = 0; first < results->instance_count; first = end) {
        const char *set = results->instances[first]->set;
        struct tally *by_solver = allocate(results->solver_count, sizeof *by_solver);
        end = end_of_set(results, first);
        for (size_t i = first; i < end; i++)
            count_instance(by_solver, results->instances[i]);
        for (size_t solver = 0; solver < results->solver_count; solver++)
            if (by_solver[solver].runs > 0)
                add_tally(&table, set, results->solvers[solver], &by_solver[solver]);
        if (results->instances[first]->record_count == 0)
            add_tally(&table, set, "-", &(struct tally){.instances = end - first});
        free(by_solver);
    }
    table_print(&table, results->text);
}

static void add_number(struct table *table, double value)
{
    table_add(table, "%s", isnan(value) ? "" : decimal_text(value).text);
}

static void add_run(struct table *table, const chimera_results *results,
                    const chimera_instance *instance, const chimera_record *record)
{
    bool has_several_sets = strcmp(results->instances[0]->set,
                                   results->instances[results->instance_count - 1]->set) != 0;
    table_add(table, "%s", has_several_sets ? instance->set : "");
    table_add(table, "%s", instance->name);
    table_add(table, "%s", results->solvers[record->solver]);
    table_add(table, "%.0d", (int)record->repeat); /* blank for the first */
    table_add(table, "%s", status_name(record->status));
    add_number(table, record->objective);
    add_number(table, record->bound);
    add_number(table, record->original_objective);
    add_number(table, instance->known_objective);
    table_add(table, "%s",
              isnan(record->seconds_to_best) ? "" : duration_text(record->seconds_to_best).text);
    table_add(table, "%s", duration_text(record->seconds).text);
    table_add(table, "%s", record->message ? record->message : "");
}

static void print_runs(const chimera_results *results)
{
    struct table table = {"lllrlrrrrrrl"};
    table_add_all(
        &table,
        "set|instance|solver|repeat|status|objective|bound|original|known|to best|time|message");
    for (size_t i = 0; i < results->instance_count; i++)
        for (size_t run = 0; run < results->instances[i]->record_count; run++)
            add_run(&table, results, results->instances[i], results->instances[i]->records[run]);
    table_print(&table, results->text);
    fputc('\n', results->text);
}

static chimera_result report(chimera_host *host, chimera_results *results)
{
    size_t run_count = 0;
    for (size_t i = 0; i < results->instance_count; i++)
        run_count += results->instances[i]->record_count;
    const chimera_value *runs = host->option(host, "runs");
    if (run_count > 0 && (runs->choice == CHIMERA_NONE ? runs->integer : run_count <= FEW_RUNS))
        print_runs(results);
    print_sets(results);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {CHIMERA_ABI,
                  .kind = CHIMERA_REPORT,
                  .name = "summary",
                  .version = PACKAGE_VERSION,
                  .summary =
                      "prints, by set and solver, how often the best value was found and how fast",
                  .options = options,
                  .results_revision = 1,
                  .report = report};
