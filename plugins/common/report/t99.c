#include "common/report/t99.h"

#include "lib/base/memory.h"
#include "lib/base/order.h"

#include <math.h>

/* The share on each side of the interval. */
#define TAIL 0.025

double median_of(double *values, size_t count)
{
    double lower = select_rank(values, count, (count - 1) / 2);
    return (lower + select_rank(values, count, count / 2)) / 2;
}

struct interval percentile_interval(double estimate, double *draws, size_t count)
{
    size_t outside = (size_t)(TAIL * (double)count);
    struct interval interval = {estimate};
    interval.low = fmin(estimate, select_rank(draws, count, outside));
    interval.high = fmax(estimate, select_rank(draws, count, count - 1 - outside));
    free(draws);
    return interval;
}

struct interval t99_of_instance(const struct attempts *attempts, const struct t99_method *method)
{
    if (!attempts_are_timed(attempts))
        return (struct interval){NAN, NAN, NAN};
    struct random random = random_seeded(method->results->seed);
    double *draws = allocate(method->resamples, sizeof *draws);
    for (size_t i = 0; i < method->resamples; i++)
        draws[i] = attempts_resampled_t99(attempts, &random);
    struct interval interval =
        percentile_interval(attempts_t99(attempts), draws, method->resamples);

    /* Resampling cannot move p from 0 or 1, so there Clopper and Pearson's limit stands in. */
    double least_chance = pow(TAIL, 1 / attempts->count); /* of the only outcome that was seen */
    if (attempts->hits == 0 && attempts->seconds > 0)
        interval.low = repetitions_for(1 - least_chance) * attempts->seconds;
    if (attempts->hits == attempts->count)
        interval.high = repetitions_for(least_chance) * attempts->seconds;
    return interval;
}

double t99_median_low(const struct attempts *tried, size_t count, const struct t99_method *method)
{
    double *lows = allocate(count, sizeof *lows);
    for (size_t i = 0; i < count; i++)
        lows[i] = t99_of_instance(&tried[i], method).low;
    double median = median_of(lows, count);
    free(lows);
    return median;
}

/* Draws instances, and then attempts within each. */
static struct interval bootstrap_median(const struct attempts *tried, size_t count,
                                        const struct t99_method *method)
{
    struct random random = random_seeded(method->results->seed);
    double *values = allocate(count, sizeof *values),
           *draws = allocate(method->resamples, sizeof *draws);
    for (size_t draw = 0; draw < method->resamples; draw++) {
        for (size_t i = 0; i < count; i++)
            values[i] =
                attempts_resampled_t99(&tried[random_below(&random, (uint32_t)count)], &random);
        draws[draw] = median_of(values, count);
    }
    for (size_t i = 0; i < count; i++)
        values[i] = attempts_t99(&tried[i]);
    struct interval median =
        percentile_interval(median_of(values, count), draws, method->resamples);
    if (isinf(median.low)) /* no hits do not show that there would never be any */
        median.low = t99_median_low(tried, count, method);
    free(values);
    return median;
}

static struct interval median_t99(const struct t99_row *row, const struct t99_method *method)
{
    struct attempts *tried = NULL;
    size_t count = 0;
    for (size_t i = 0; i < row->set.count; i++)
        if (attempts_are_timed(&row->attempts[i]))
            *APPEND(tried, count) = row->attempts[i];
    struct interval median = {NAN, NAN, NAN};
    if (count > 0)
        median =
            count == 1 ? t99_of_instance(tried, method) : bootstrap_median(tried, count, method);
    free(tried);
    return median;
}

static bool add_row(struct t99_rows *rows, const struct t99_method *method, struct result_set set,
                    size_t solver)
{
    struct t99_row *row = APPEND(rows->items, rows->count);
    *row = (struct t99_row){set, solver, allocate(set.count, sizeof *row->attempts)};
    for (size_t i = 0; i < set.count; i++)
        if (!attempts_read(&row->attempts[i], method, set.instances[i], solver))
            return false;
    row->median = median_t99(row, method);
    return true;
}

bool t99_rows_compute(struct t99_rows *rows, const struct t99_method *method)
{
    FOR_EACH_SET (set, method->results)
        for (size_t solver = 0; solver < method->results->solver_count; solver++)
            if (repeats_of(set.instances[0], solver).count > 0 &&
                !add_row(rows, method, set, solver))
                return false;
    return true;
}

void t99_rows_free(struct t99_rows *rows)
{
    for (size_t row = 0; row < rows->count; row++) {
        for (size_t i = 0; i < rows->items[row].set.count; i++)
            attempts_free(&rows->items[row].attempts[i]);
        free(rows->items[row].attempts);
    }
    free(rows->items);
}
