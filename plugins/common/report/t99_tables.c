#include "common/report/t99_tables.h"

#include "lib/base/memory.h"

#include <math.h>

/* The same experiment may print this table several times, so it says what it measures. */
static void add_method(struct table *table, const struct t99_method *method)
{
    table_add_decimal(table, method->within_percent > 0 ? method->within_percent : NAN);
    table_add_text(table, method->uses_access_time ? "access" : "");
}

void add_t99_interval(struct table *table, struct interval interval)
{
    table_add_duration(table, interval.estimate);
    table_add_duration(table, interval.low);
    table_add_duration(table, interval.high);
}

void add_feasibility_in_brief(struct table *table, size_t infeasible, double feasible_percent)
{
    table_add_decimal(table, infeasible > 0 ? (double)infeasible : NAN);
    table_add_rounded(table, feasible_percent, 2);
}

static void add_significant(struct table *table, double value)
{
    char *shown = format_text(value < 1e3 ? "%.4g" : "%.0f", value);
    table_add_number(table, value, shown);
    free(shown);
}

static void add_set_feasibility(struct table *table, const struct t99_row *row)
{
    size_t infeasible = 0, tried = 0;
    double total_percent = 0;
    for (size_t i = 0; i < row->set.count; i++) {
        infeasible += row->attempts[i].is_infeasible;
        if (row->attempts[i].count > 0) {
            tried++;
            total_percent += attempts_feasible_percent(&row->attempts[i]);
        }
    }
    add_feasibility_in_brief(table, infeasible, tried > 0 ? total_percent / (double)tried : NAN);
}

static void add_set(struct table *table, const struct t99_row *row, const struct t99_method *method)
{
    size_t proved = 0, reached = 0, own_goals = 0, skipped = 0, failed = 0;
    double longest = NAN;
    for (const struct attempts *attempts = row->attempts; attempts < row->attempts + row->set.count;
         attempts++) {
        proved += attempts->is_proved;
        reached += attempts->hits > 0;
        own_goals += attempts->has_own_goal;
        skipped += attempts->skipped;
        failed += attempts->failed;
        longest = fmax(longest, attempts_t99(attempts));
    }
    table_add_text(table, row->set.name);
    table_add_text(table, method->results->solvers[row->solver]);
    add_method(table, method);
    const size_t counts[] = {row->set.count, proved, reached, skipped, failed};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        table_add_count(table, counts[i]);
    table_add_decimal(table, own_goals > 0 ? (double)own_goals : NAN);
    add_t99_interval(table, row->median);
    table_add_duration(table, longest);
}

struct table t99_by_set(const struct t99_rows *rows, const struct t99_method *method)
{
    struct table table = {0};
    table_add_columns(&table, "set|solver|#within %|time|#instances|#proved|#reached|#skipped|"
                              "#failed|#own goal|#median T99|#low|#high|#max T99");
    const bool has_constraints = set_has_constraints(all_sets(method->results));
    if (has_constraints)
        table_add_columns(&table, BRIEF_FEASIBILITY_COLUMNS);
    for (size_t i = 0; i < rows->count; i++) {
        add_set(&table, &rows->items[i], method);
        if (has_constraints)
            add_set_feasibility(&table, &rows->items[i]);
    }
    return table;
}

static void add_instance(struct table *table, const struct attempts *attempts, size_t solver,
                         const struct t99_method *method)
{
    double probability = attempts->count > 0 ? attempts->hits / attempts->count : NAN;
    table_add_text(table, attempts->instance->set);
    table_add_text(table, attempts->instance->name);
    table_add_text(table, method->results->solvers[solver]);
    table_add_text(table, attempts->is_infeasible  ? "infeasible"
                          : attempts->is_proved    ? "optimum"
                          : attempts->has_own_goal ? "own best"
                                                   : "best known");
    add_method(table, method);
    table_add_count(table, attempts->skipped);
    table_add_count(table, attempts->failed);
    table_add_rounded(table, attempts->count, 0);
    table_add_rounded(table, attempts->hits, 0);
    add_significant(table, probability);
    add_significant(table, repetitions_for(probability));
    add_t99_interval(table, t99_of_instance(attempts, method));
}

struct table t99_by_instance(const struct t99_rows *rows, const struct t99_method *method)
{
    struct table table = {0};
    table_add_columns(&table, "set|instance|solver|goal|#within %|time|#skipped|#failed|#attempts|"
                              "#hits|#p|#r99|#T99|#low|#high");
    const bool has_constraints = set_has_constraints(all_sets(method->results));
    if (has_constraints)
        table_add_columns(&table, "#feasible %");
    for (const struct t99_row *row = rows->items; row < rows->items + rows->count; row++) {
        for (size_t i = 0; i < row->set.count; i++) {
            add_instance(&table, &row->attempts[i], row->solver, method);
            if (has_constraints)
                table_add_rounded(&table, attempts_feasible_percent(&row->attempts[i]), 2);
        }
    }
    return table;
}
