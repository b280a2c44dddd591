#include "common/scaling/curve.h"

#include "lib/base/memory.h"

#include <math.h>

/* One setting at one size. */
struct trial {
    struct curve_point point;
    double *t99;      /* by instance; NAN without attempts */
    double least_t99; /* where the median is infinite: the median of the instances' lower limits */
};

struct trials {
    struct trial *items;
    size_t count, instance_count;
};

static double abscissa(enum growth growth, double variables)
{
    if (growth == GROWTH_LINEAR)
        return variables;
    return growth == GROWTH_SQUARE_ROOT ? sqrt(variables) : log10(variables);
}

static bool read_trial(struct trial *trial, const struct t99_method *method)
{
    struct curve_point *point = &trial->point;
    size_t count = point->size->count;
    struct attempts *timed = allocate(count, sizeof *timed);
    double *values = allocate(count, sizeof *values);
    bool is_read = true;
    for (size_t i = 0; i < count && is_read; i++) {
        struct attempts attempts;
        is_read = attempts_read(&attempts, method, point->size->instances[i], point->solver);
        trial->t99[i] = attempts_t99(&attempts);
        point->infeasible += attempts.is_infeasible;
        if (isnan(trial->t99[i])) {
            attempts_free(&attempts);
            continue;
        }
        point->feasible_percent += attempts_feasible_percent(&attempts);
        point->proved += attempts.is_proved;
        point->reached += attempts.hits > 0;
        point->own_goals += attempts.has_own_goal;
        point->counts_reads |= !attempts.runs;
        values[point->instances] = trial->t99[i];
        timed[point->instances++] = attempts;
    }
    if (point->instances > 0) {
        point->t99.estimate = median_of(values, point->instances);
        point->feasible_percent /= (double)point->instances;
    }
    trial->least_t99 =
        isinf(point->t99.estimate) ? t99_median_low(timed, point->instances, method) : INFINITY;
    for (size_t i = 0; i < point->instances; i++)
        attempts_free(&timed[i]);
    free(timed);
    free(values);
    return is_read;
}

static bool read_trials(struct trials *trials, const struct size_class *size,
                        struct settings settings, const struct t99_method *method)
{
    *trials = (struct trials){allocate(settings.count, sizeof *trials->items), 0, size->count};
    bool is_read = true;
    for (size_t i = 0; i < settings.count && is_read; i++) {
        struct trial trial = {{size, settings.solvers[i], .t99 = {NAN, NAN, NAN}},
                              allocate(size->count, sizeof *trial.t99)};
        is_read = read_trial(&trial, method);
        if (trial.point.instances > 0)
            trials->items[trials->count++] = trial;
        else
            free(trial.t99);
    }
    return is_read;
}

static void trials_free(struct trials *trials)
{
    for (size_t i = 0; i < trials->count; i++)
        free(trials->items[i].t99);
    free(trials->items);
}

/* A key that has one value at this size is fixed, and so has no edge. */
static void find_edge(struct curve_point *point, const struct trials *trials,
                      const chimera_results *results)
{
    const chimera_combination *setting = results->combinations[point->solver];
    for (size_t key = 0; key < setting->value_count && !point->edge; key++) {
        const chimera_grid_value *value = setting->values[key];
        bool has_less = false, has_greater = false;
        for (size_t i = 0; i < trials->count; i++) {
            const chimera_grid_value *other =
                grid_value_of(results->combinations[trials->items[i].point.solver], value->key);
            has_less |= other && other->number < value->number;
            has_greater |= other && other->number > value->number;
        }
        point->edge = has_less != has_greater ? value : NULL;
        point->edge_is_greatest = has_less;
    }
}

static struct curve_point best_point(const struct trials *trials, const chimera_results *results)
{
    struct curve_point best = trials->items[0].point;
    for (size_t i = 0; i < trials->count; i++) {
        struct curve_point point = trials->items[i].point;
        if (isfinite(point.t99.estimate))
            find_edge(&point, trials, results);
        bool wins_tie = isinf(best.t99.estimate) ? point.reached > best.reached : best.edge != NULL;
        if (i == 0 || point.t99.estimate < best.t99.estimate ||
            (point.t99.estimate == best.t99.estimate && wins_tie))
            best = point;
    }
    best.setting_count = trials->count;
    return best;
}

/* The least median of all settings, on the same drawn instances. An instance's T99 already has the
 * noise of its attempts, so those are not drawn again. */
static void resample(double *draws, size_t draw_count, const struct trials *trials,
                     struct random *random)
{
    size_t count = trials->instance_count, *drawn = allocate(count, sizeof *drawn);
    double *values = allocate(count, sizeof *values);
    for (size_t draw = 0; draw < draw_count; draw++) {
        for (size_t i = 0; i < count; i++)
            drawn[i] = random_below(random, (uint32_t)count);
        draws[draw] = INFINITY;
        for (const struct trial *trial = trials->items; trial < trials->items + trials->count;
             trial++) {
            size_t timed = 0;
            for (size_t i = 0; i < count; i++)
                if (!isnan(trial->t99[drawn[i]]))
                    values[timed++] = trial->t99[drawn[i]];
            if (timed > 0)
                draws[draw] = fmin(draws[draw], median_of(values, timed));
        }
    }
    free(drawn);
    free(values);
}

static void set_interval(struct curve_point *point, const struct trials *trials,
                         const double *draws, size_t draw_count)
{
    if (point->instances < FEWEST_INSTANCES)
        return;
    point->t99 = percentile_interval(point->t99.estimate,
                                     duplicate(draws, draw_count, sizeof *draws), draw_count);
    /* No hits do not show that there would never be any. */
    for (size_t i = 0; i < trials->count && isinf(point->t99.estimate); i++)
        point->t99.low = fmin(point->t99.low, trials->items[i].least_t99);
}

/* In a draw whose times are infinite at both ends, the slope could be anything. */
static struct interval slope_interval(double estimate, double *slopes, size_t count)
{
    double *upper = allocate(count, sizeof *upper);
    for (size_t i = 0; i < count; i++) {
        upper[i] = isnan(slopes[i]) ? INFINITY : slopes[i];
        slopes[i] = isnan(slopes[i]) ? -INFINITY : slopes[i];
    }
    return (struct interval){estimate, percentile_interval(estimate, slopes, count).low,
                             percentile_interval(estimate, upper, count).high};
}

/* Least squares: the slope is the sum of y (x - mean) / spread. `draws` is by point, then draw. */
static void fit(struct curve *curve, const double *draws, const struct curve_method *method)
{
    size_t draw_count = method->t99.resamples;
    double mean_x = 0, mean_y = 0, spread = 0, slope = 0;
    const struct curve_point *points = curve->points;
    for (size_t i = 0; i < curve->point_count; i++)
        if (points[i].is_fitted)
            mean_x += abscissa(method->growth, points[i].size->variables);
    mean_x /= (double)curve->fitted_count;
    double *slopes = allocate(draw_count, sizeof *slopes);
    bool has_interval = true;
    for (size_t i = 0; i < curve->point_count; i++) {
        if (!points[i].is_fitted)
            continue;
        double offset = abscissa(method->growth, points[i].size->variables) - mean_x;
        spread += offset * offset;
        mean_y += log10(points[i].t99.estimate) / (double)curve->fitted_count;
        slope += offset * log10(points[i].t99.estimate);
        for (size_t draw = 0; draw < draw_count; draw++)
            slopes[draw] += offset * log10(draws[i * draw_count + draw]);
        has_interval &= points[i].instances >= FEWEST_INSTANCES;
    }
    struct interval sums = slope_interval(slope, slopes, draw_count);
    curve->exponent = (struct interval){slope / spread, has_interval ? sums.low / spread : NAN,
                                        has_interval ? sums.high / spread : NAN};
    curve->intercept = mean_y - curve->exponent.estimate * mean_x;
}

bool curve_compute(struct curve *curve, const struct family *family, struct settings settings,
                   const struct curve_method *method)
{
    *curve = (struct curve){settings.solvers[0], .exponent = {NAN, NAN, NAN}, .intercept = NAN};
    size_t draw_count = method->t99.resamples;
    double *draws = allocate(family->size_count * draw_count, sizeof *draws);
    struct random random = random_seeded(method->t99.results->seed);
    bool is_read = true;
    for (size_t i = 0; i < family->size_count && is_read; i++) {
        struct trials trials;
        is_read = read_trials(&trials, &family->sizes[i], settings, &method->t99);
        if (is_read && trials.count > 0) {
            struct curve_point point = best_point(&trials, method->t99.results);
            double *own_draws = &draws[curve->point_count * draw_count];
            resample(own_draws, draw_count, &trials, &random);
            set_interval(&point, &trials, own_draws, draw_count);
            point.is_fitted = isfinite(log10(point.t99.estimate)) && point.own_goals == 0 &&
                              point.size->variables >= method->fit_from;
            curve->fitted_count += point.is_fitted;
            *APPEND(curve->points, curve->point_count) = point;
        }
        trials_free(&trials);
    }
    if (curve->fitted_count >= FEWEST_SIZES)
        fit(curve, draws, method);
    free(draws);
    return is_read;
}

double curve_fitted_t99(const struct curve *curve, enum growth growth, double variables)
{
    return pow(10, curve->intercept + curve->exponent.estimate * abscissa(growth, variables));
}
