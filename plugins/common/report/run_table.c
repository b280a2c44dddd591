#include "common/report/run_table.h"

#include "common/report/result_sets.h"
#include "common/report/run_times.h"
#include "common/report/standing.h"
#include "lib/base/memory.h"
#include "lib/base/names.h"

#include <math.h>

enum { MOST_NAMED_CONSTRAINTS = 3 };

static const char *shown_status(const struct standing *standing, const chimera_record *record)
{
    if (record->status != CHIMERA_STATUS_OPTIMAL && record->status != CHIMERA_STATUS_INFEASIBLE)
        return status_name(record->status);
    if (standing->is_disputed)
        return "disputed";
    return is_proof(standing, record) ? status_name(record->status) : "within tolerance";
}

static void print_broken(FILE *stream, const char *lead, const char *kind, json_t *violations)
{
    size_t count = json_object_size(violations), named = 0;
    if (count == 0)
        return;
    fprintf(stream, "%s breaks %zu %s%s", lead, count, kind, count == 1 ? "" : "s");
    for (void *at = json_object_iter(violations); at && named < MOST_NAMED_CONSTRAINTS;
         at = json_object_iter_next(violations, at))
        fprintf(stream, "%s%s", named++ > 0 ? ", " : ": ", json_object_iter_key(at));
    fputs(named < count ? ", ..." : "", stream);
}

/* What the run means for the constraints, and then its own message. The caller frees it. */
static char *message_of(chimera_results *results, const chimera_record *record)
{
    struct text_builder text;
    FILE *stream = text_builder_open(&text);
    if (record->status == CHIMERA_STATUS_INFEASIBLE) {
        fputs("proved: no state meets all hard constraints", stream);
    } else if (has_result(record) && record->constraint_count > 0) {
        json_t *json = load_record(results, record, true);
        if (has_objective(record)) {
            print_broken(stream, "the state", "soft constraint",
                         json_object_get(json, "soft_violations"));
        } else {
            fputs("found no feasible state", stream);
            print_broken(stream, "; the nearest", "constraint",
                         json_object_get(json, "violations"));
        }
        json_decref(json);
    }
    if (record->message)
        fprintf(stream, "%s%s", ftell(stream) > 0 ? "; " : "", record->message);
    return text_builder_close(&text);
}

/* With all its digits. */
static void add_degeneracy(struct table *table, chimera_results *results,
                           const chimera_record *record)
{
    char *digits = degeneracy_of(results, record);
    table_add_number(table, exp(record->entropy), digits);
    free(digits);
}

/* Whether it is the first of several runs to reach the best value. */
static bool wins(chimera_results *results, const chimera_instance *instance,
                 const struct standing *standing, const chimera_record *record)
{
    bool is_first = instance->record_count > 1 && instance->record_count <= FEW_RUNS &&
                    found_best(standing, record);
    const double seconds = is_first ? run_times_of(results, record).seconds_to_best : NAN;
    for (size_t run = 0; is_first && run < instance->record_count; run++) {
        const chimera_record *other = instance->records[run];
        is_first =
            other == record || !found_best(standing, other) ||
            fmin(seconds, INFINITY) < fmin(run_times_of(results, other).seconds_to_best, INFINITY);
    }
    return is_first;
}

static void add_run(struct table *table, chimera_results *results, const chimera_instance *instance,
                    const struct standing *standing, const chimera_record *record)
{
    table->cells[table->cell_count - 1].is_of_winner = wins(results, instance, standing, record);
    table_add_text(table, instance->name);
    table_add_text(table, results->solvers[record->solver]);
    table_add_decimal(table, record->repeat > 0 ? (double)record->repeat : NAN);
    table_add_text(table, shown_status(standing, record));
    table_add_decimal(table, record->objective);
    table_add_decimal(table, record->bound);
    table_add_decimal(table, record->original_objective);
    table_add_decimal(table, instance->known_objective);
    add_degeneracy(table, results, record);
    struct run_times times = run_times_of(results, record);
    table_add_duration(table, times.seconds_to_best);
    table_add_duration(table, times.seconds);
    char *message = message_of(results, record);
    table_add_text(table, message);
    free(message);
}

static struct table list_runs(chimera_results *results, bool includes_solved, size_t limit)
{
    struct table table = {0};
    table_add_columns(&table, "set|instance|solver|#repeat|status|#objective|#bound|#original|"
                              "#known|#degeneracy|#to best|#time|message");
    bool names_sets = has_several_sets(results);
    for (size_t i = 0, rows = 0; i < results->instance_count; i++) {
        const chimera_instance *instance = results->instances[i];
        struct standing standing = standing_of(instance, PERCENT_OF_ENERGY);
        for (size_t run = 0; run < instance->record_count && rows < limit; run++) {
            if (has_objective(instance->records[run]) && !includes_solved)
                continue;
            table_add_text(&table, names_sets ? instance->set : "");
            add_run(&table, results, instance, &standing, instance->records[run]);
            rows++;
        }
    }
    return table;
}

struct table table_of_runs(chimera_results *results)
{
    return list_runs(results, true, SIZE_MAX);
}

struct table table_of_mishaps(chimera_results *results, size_t limit)
{
    return list_runs(results, false, limit);
}
