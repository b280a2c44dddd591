#include "common/report/summary_tables.h"

#include "common/report/feasibility.h"
#include "common/report/run_times.h"
#include "lib/base/memory.h"
#include "lib/text/quantity_text.h"

#include <math.h>

struct spread {
    size_t count;
    double total, largest;
};

struct set_tally {
    size_t instances, proved, infeasible, disputed;
    struct spread gaps;
};

/* One solver on one set. */
struct solver_tally {
    size_t runs, proofs, at_optimum, at_best_known, at_own_goal, unknown, skipped, failed;
    size_t *best_within; /* by the option `within` */
    struct spread deviations, seconds_to_best, seconds;
};

struct summary {
    chimera_results *results;
    const chimera_value *within;
    enum percent_basis basis;
    bool has_constraints; /* only then are there columns for feasibility */
    struct table table;
};

static void spread_add(struct spread *spread, double value)
{
    if (isnan(value))
        return;
    spread->count++;
    spread->total += value;
    spread->largest = fmax(spread->largest, value);
}

static double mean_of(struct spread spread)
{
    return spread.count > 0 ? spread.total / (double)spread.count : NAN;
}

static double largest_of(struct spread spread)
{
    return spread.count > 0 ? spread.largest : NAN;
}

static struct standing *standings_of(const struct summary *summary, struct result_set set)
{
    struct standing *standings = allocate(set.count, sizeof *standings);
    for (size_t i = 0; i < set.count; i++)
        standings[i] = standing_of(set.instances[i], summary->basis);
    return standings;
}

static struct set_tally tally_set(const struct standing *standings, size_t count)
{
    struct set_tally tally = {count};
    for (size_t i = 0; i < count; i++) {
        tally.proved += standings[i].is_proved;
        tally.infeasible += standings[i].is_infeasible;
        tally.disputed += standings[i].is_disputed;
        if (!standings[i].is_proved)
            spread_add(&tally.gaps, fabs(percent_above(&standings[i], standings[i].bound)));
    }
    return tally;
}

static size_t count_open(struct set_tally tally)
{
    return tally.instances - tally.proved - tally.infeasible;
}

static void count_run(struct solver_tally *tally, const chimera_record *record,
                      const struct standing *standing, const struct summary *summary)
{
    const chimera_value *within = summary->within;
    tally->runs++;
    tally->skipped += record->status == CHIMERA_STATUS_SKIPPED;
    tally->failed += record->status == CHIMERA_STATUS_FAILED;
    tally->unknown += record->status == CHIMERA_STATUS_UNKNOWN;
    if (!has_result(record))
        return;
    struct run_times times = run_times_of(summary->results, record);
    bool is_best = found_best(standing, record);
    tally->proofs += is_proof(standing, record);
    tally->at_optimum += is_best && standing->is_proved;
    tally->at_best_known += is_best && !standing->is_proved;
    for (size_t i = 0; i < within->item_count; i++)
        tally->best_within[i] += is_best && times.seconds_to_best <= within->items[i]->real;
    spread_add(&tally->deviations, run_deviation_percent(standing, record));
    if (!standing->is_infeasible)
        spread_add(&tally->seconds_to_best,
                   has_objective(record) ? times.seconds_to_best : times.seconds);
    spread_add(&tally->seconds, times.seconds);
}

/* The caller frees best_within. */
static struct solver_tally tally_solver(const struct summary *summary, struct result_set set,
                                        const struct standing *standings, size_t solver)
{
    struct solver_tally tally = {.best_within =
                                     allocate(summary->within->item_count, sizeof(size_t))};
    for (size_t i = 0; i < set.count; i++) {
        struct repeats repeats = repeats_of(set.instances[i], solver);
        size_t earlier = tally.at_best_known;
        for (size_t run = 0; run < repeats.count; run++)
            count_run(&tally, repeats.records[run], &standings[i], summary);
        if (tally.at_best_known > earlier &&
            is_own_goal(&standings[i], summary->results, set.instances[i], solver))
            tally.at_own_goal += tally.at_best_known - earlier;
    }
    return tally;
}

static void add_percentages(struct table *table, struct spread spread)
{
    table_add_rounded(table, mean_of(spread), 3);
    table_add_rounded(table, largest_of(spread), 3);
}

static void add_set_columns(struct summary *summary)
{
    struct table *table = &summary->table;
    table_add_columns(table, "#instances|#proved");
    if (summary->has_constraints)
        table_add_columns(table, "#infeasible");
    table_add_columns(table, "#open|#disputed|#with bound|#mean gap %|#max gap %");
}

static void add_set_cells(struct summary *summary, struct set_tally tally)
{
    struct table *table = &summary->table;
    size_t open = count_open(tally);
    table_add_count(table, tally.instances);
    table_add_count(table, tally.proved);
    if (summary->has_constraints)
        table_add_count(table, tally.infeasible);
    table_add_count(table, open);
    table_add_decimal(table, tally.disputed > 0 ? (double)tally.disputed : NAN);
    table_add_decimal(table, open > 0 ? (double)tally.gaps.count : NAN);
    add_percentages(table, tally.gaps);
}

static void add_solver_columns(struct summary *summary)
{
    table_add_columns(&summary->table, "solver|#runs|#proofs|#optimum|#best known|#own goal");
    for (size_t i = 0; i < summary->within->item_count; i++) {
        char *heading = format_text("#in %s", duration_text(summary->within->items[i]->real).text);
        table_add_columns(&summary->table, heading);
        free(heading);
    }
    if (summary->has_constraints)
        table_add_columns(&summary->table, "#unknown");
    table_add_columns(&summary->table,
                      "#skipped|#failed|#mean dev %|#max dev %|#to best|#time|#max time");
}

static void add_solver_cells(struct summary *summary, const char *solver,
                             const struct solver_tally *tally, struct set_tally set)
{
    struct table *table = &summary->table;
    table_add_text(table, solver);
    table_add_count(table, tally->runs);
    table_add_count(table, tally->proofs);
    table_add_decimal(table, set.proved > 0 ? (double)tally->at_optimum : NAN);
    table_add_decimal(table, count_open(set) > 0 ? (double)tally->at_best_known : NAN);
    table_add_decimal(table, tally->at_own_goal > 0 ? (double)tally->at_own_goal : NAN);
    bool is_untimed = tally->seconds.count == 0 && tally->deviations.count > 0;
    for (size_t i = 0; i < summary->within->item_count; i++)
        table_add_decimal(table, is_untimed ? NAN : (double)tally->best_within[i]);
    if (summary->has_constraints)
        table_add_count(table, tally->unknown);
    table_add_count(table, tally->skipped);
    table_add_count(table, tally->failed);
    add_percentages(table, tally->deviations);
    table_add_duration(table, mean_of(tally->seconds_to_best));
    table_add_duration(table, mean_of(tally->seconds));
    table_add_duration(table, largest_of(tally->seconds));
}

static struct summary summary_start(chimera_host *host, chimera_results *results)
{
    struct summary summary = {results, host->option(host, "within"), percent_basis_option(host),
                              set_has_constraints(all_sets(results))};
    table_add_columns(&summary.table, "set");
    return summary;
}

static void add_set_row(struct summary *summary, struct result_set set)
{
    struct standing *standings = standings_of(summary, set);
    table_add_text(&summary->table, set.name);
    add_set_cells(summary, tally_set(standings, set.count));
    free(standings);
}

static bool add_feasibility(struct summary *summary, struct result_set set, size_t solver)
{
    struct feasibility feasibility;
    bool is_read = feasibility_read(
        &feasibility, &(struct t99_method){summary->results, summary->basis}, set, solver);
    add_feasibility_cells(&summary->table, feasibility);
    return is_read;
}

/* It can fail only if it is to give all columns. */
static bool add_solver_rows(struct summary *summary, struct result_set set, bool has_all_columns)
{
    bool is_read = true;
    struct table *table = &summary->table;
    struct standing *standings = standings_of(summary, set);
    struct set_tally set_tally = tally_set(standings, set.count);
    for (size_t solver = 0; solver < summary->results->solver_count; solver++) {
        struct solver_tally tally = tally_solver(summary, set, standings, solver);
        if (tally.runs > 0) {
            table_add_text(table, set.name);
            if (has_all_columns)
                add_set_cells(summary, set_tally);
            add_solver_cells(summary, summary->results->solvers[solver], &tally, set_tally);
            if (has_all_columns && summary->has_constraints)
                is_read &= add_feasibility(summary, set, solver);
        }
        free(tally.best_within);
    }
    free(standings);
    return is_read;
}

struct table summary_of_sets(chimera_host *host, chimera_results *results)
{
    struct summary summary = summary_start(host, results);
    add_set_columns(&summary);
    FOR_EACH_SET (set, results)
        add_set_row(&summary, set);
    summary.table.ends_with_total = has_several_sets(results);
    if (summary.table.ends_with_total)
        add_set_row(&summary, all_sets(results));
    return summary.table;
}

struct table summary_of_solvers(chimera_host *host, chimera_results *results)
{
    struct summary summary = summary_start(host, results);
    add_solver_columns(&summary);
    FOR_EACH_SET (set, results)
        add_solver_rows(&summary, set, false);
    return summary.table;
}

bool fill_summary_in_one(struct table *table, chimera_host *host, chimera_results *results)
{
    struct summary summary = summary_start(host, results);
    add_set_columns(&summary);
    add_solver_columns(&summary);
    if (summary.has_constraints)
        add_feasibility_columns(&summary.table);
    bool is_read = true;
    FOR_EACH_SET (set, results) {
        is_read &= add_solver_rows(&summary, set, true);
        if (count_runs(set) == 0)
            add_set_row(&summary, set);
        while (summary.table.cell_count % summary.table.column_count != 0)
            table_add_text(&summary.table, "");
    }
    *table = summary.table;
    return is_read;
}
