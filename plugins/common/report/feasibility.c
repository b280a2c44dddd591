#include "common/report/feasibility.h"

#include <math.h>

enum { SHARE_PLACES = 2, DEVIATION_PLACES = 3 };

static void add_instance(struct feasibility *sums, const struct attempts *attempts)
{
    sums->instances++;
    sums->is_proved &= attempts->is_proved;
    sums->attempts += attempts->count;
    sums->feasible_percent += attempts_feasible_percent(attempts);
    sums->hit_percent += 100 * attempts->hits / attempts->count;
    if (attempts->feasible > 0) {
        sums->with_feasible++;
        sums->deviation_percent += attempts->total_deviation / attempts->feasible;
    }
}

static double mean_of(double total, size_t count)
{
    return count > 0 ? total / (double)count : NAN;
}

bool feasibility_read(struct feasibility *feasibility, const struct t99_method *method,
                      struct result_set set, size_t solver)
{
    struct feasibility sums = {.is_proved = true};
    bool is_read = true;
    for (size_t i = 0; i < set.count && is_read; i++) {
        if (!instance_has_constraints(set.instances[i]))
            continue;
        struct attempts attempts;
        is_read = attempts_read(&attempts, method, set.instances[i], solver);
        if (attempts.count > 0)
            add_instance(&sums, &attempts);
        attempts_free(&attempts);
    }
    *feasibility = sums;
    feasibility->feasible_percent = mean_of(sums.feasible_percent, sums.instances);
    feasibility->hit_percent = mean_of(sums.hit_percent, sums.instances);
    feasibility->deviation_percent = mean_of(sums.deviation_percent, sums.with_feasible);
    return is_read;
}

void add_feasibility_columns(struct table *table)
{
    table_add_columns(table, "#attempts|#feasible %|#hits %|#dev % if feasible|#never feasible");
}

void add_feasibility_cells(struct table *table, struct feasibility feasibility)
{
    size_t never = feasibility.instances - feasibility.with_feasible;
    table_add_rounded(table, feasibility.instances > 0 ? feasibility.attempts : NAN, 0);
    table_add_rounded(table, feasibility.feasible_percent, SHARE_PLACES);
    table_add_rounded(table, feasibility.hit_percent, SHARE_PLACES);
    table_add_rounded(table, feasibility.deviation_percent, DEVIATION_PLACES);
    table_add_decimal(table, never > 0 ? (double)never : NAN);
}

bool fill_feasibility_table(struct table *table, const struct t99_method *method)
{
    table_add_columns(table, "set|solver");
    add_feasibility_columns(table);
    FOR_EACH_SET (set, method->results) {
        size_t solver_count = set_has_constraints(set) ? method->results->solver_count : 0;
        for (size_t solver = 0; solver < solver_count; solver++) {
            struct feasibility feasibility;
            if (!feasibility_read(&feasibility, method, set, solver))
                return false;
            if (feasibility.instances == 0)
                continue;
            table_add_text(table, set.name);
            table_add_text(table, method->results->solvers[solver]);
            add_feasibility_cells(table, feasibility);
        }
    }
    return true;
}
