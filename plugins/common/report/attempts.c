#include "common/report/attempts.h"

#include "lib/base/json_values.h"
#include "lib/base/memory.h"

/* Keeps a value that lies exactly on the limit inside it. */
#define ROUNDING_ALLOWANCE (1 + 1e-9)

struct t99_method t99_method_of(chimera_host *host, chimera_results *results)
{
    return (struct t99_method){
        results, percent_basis_option(host), host->option(host, "within_percent")->real,
        host->option(host, "time")->choice == 1, (size_t)host->option(host, "resamples")->integer};
}

char *t99_name(const struct t99_method *method)
{
    return method->within_percent > 0 ? format_text("T99 to within %g%%", method->within_percent)
                                      : copy_text("T99 to the best value");
}

struct goal {
    const struct t99_method *method;
    struct standing standing;
};

static bool is_hit(const struct goal *goal, const chimera_record *record, double objective)
{
    return deviation_percent(&goal->standing, record, objective) <=
           goal->method->within_percent * ROUNDING_ALLOWANCE;
}

/* Where no machine has given its access time, that is the wall-clock time. */
static double seconds_per_read(const struct goal *goal, const chimera_record *record,
                               const json_t *json)
{
    if (!goal->method->uses_access_time)
        return json_number_at(json, "seconds_per_read");
    const json_t *access =
        json_object_get(json_object_get(json, "statistics"), "access_seconds_per_read");
    return access ? json_number_or(access, NAN) : record->seconds / record->reads;
}

static double total_deviation(const struct goal *goal, const chimera_record *record,
                              const json_t *histogram)
{
    double total = 0;
    size_t index = 0;
    const json_t *pair = NULL;
    json_array_foreach (histogram, index, pair)
        total +=
            json_number_value(json_array_get(pair, 1)) *
            deviation_percent(&goal->standing, record, json_number_value(json_array_get(pair, 0)));
    return total;
}

/* The histogram has only the feasible reads. */
static bool add_reads(struct attempts *attempts, const struct goal *goal,
                      const chimera_record *record)
{
    json_t *json = load_record(goal->method->results, record, false), *pair = NULL;
    if (!json)
        return false;
    size_t index = 0;
    json_array_foreach (json_object_get(json, "histogram"), index, pair) {
        double objective = json_number_value(json_array_get(pair, 0));
        /* Each entry is worse than the last, even where a large offset hides that. */
        bool must_be_best = goal->method->within_percent == 0 && record->tolerance == 0;
        if ((index > 0 && must_be_best) || !is_hit(goal, record, objective))
            break;
        attempts->hits += json_number_value(json_array_get(pair, 1));
    }
    if (record->constraint_count > 0)
        attempts->total_deviation +=
            total_deviation(goal, record, json_object_get(json, "histogram"));
    attempts->feasible += record->feasible_reads;
    attempts->count += record->reads;
    attempts->seconds += (seconds_per_read(goal, record, json) - attempts->seconds) *
                         record->reads / attempts->count;
    json_decref(json);
    return true;
}

static bool read_attempt(struct attempt *attempt, const struct goal *goal,
                         const chimera_record *record)
{
    *attempt = (struct attempt){false, has_result(record) ? record->seconds : NAN};
    if (!has_objective(record) || !is_hit(goal, record, record->objective))
        return true;
    *attempt = (struct attempt){true, record->seconds_to_best};
    if (goal->method->within_percent == 0)
        return true;
    json_t *json = load_record(goal->method->results, record, false), *point = NULL;
    size_t index = 0;
    json_array_foreach (json_object_get(json, "trace"), index, point) {
        if (is_hit(goal, record, json_number_at(point, "objective")))
            attempt->seconds = fmin(attempt->seconds, json_number_at(point, "seconds"));
    }
    bool is_read = json != NULL;
    json_decref(json);
    return is_read;
}

static bool add_run(struct attempts *attempts, const struct goal *goal,
                    const chimera_record *record)
{
    if (has_objective(record)) {
        attempts->feasible++;
        attempts->total_deviation += run_deviation_percent(&goal->standing, record);
    }
    return read_attempt(&attempts->runs[(size_t)attempts->count++], goal, record);
}

/* A run must be given as long as the slowest hit took, and as long as the misses had on average.
 * Without `random` each run counts once; with it they are drawn with replacement. */
static void total_runs(struct attempts *attempts, struct random *random)
{
    double slowest_hit = 0, miss_seconds = 0, timed_misses = 0;
    uint32_t count = (uint32_t)attempts->count;
    attempts->hits = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct attempt run = attempts->runs[random ? random_below(random, count) : i];
        if (run.is_hit) {
            attempts->hits++;
            slowest_hit = fmax(slowest_hit, run.seconds);
        } else if (!isnan(run.seconds)) {
            timed_misses++;
            miss_seconds += run.seconds;
        }
    }
    attempts->seconds = fmax(slowest_hit, miss_seconds / fmax(1, timed_misses));
}

bool attempts_of_runs(struct attempts *attempts, const struct t99_method *method,
                      const struct standing *standing, struct repeats repeats)
{
    struct goal goal = {method, *standing};
    *attempts = (struct attempts){NULL, standing->is_proved};
    bool is_sampler = false, is_read = true;
    for (size_t i = 0; i < repeats.count; i++)
        is_sampler |= repeats.records[i]->reads > 0;
    if (!is_sampler)
        attempts->runs = allocate(repeats.count, sizeof *attempts->runs);
    for (size_t i = 0; i < repeats.count && is_read; i++) {
        const chimera_record *record = repeats.records[i];
        attempts->skipped += record->status == CHIMERA_STATUS_SKIPPED;
        attempts->failed += record->status == CHIMERA_STATUS_FAILED;
        if (record->reads > 0)
            is_read = add_reads(attempts, &goal, record);
        else if (!is_sampler && record->status != CHIMERA_STATUS_SKIPPED)
            is_read = add_run(attempts, &goal, record);
    }
    if (!is_sampler)
        total_runs(attempts, NULL);
    return is_read;
}

bool attempts_read(struct attempts *attempts, const struct t99_method *method,
                   const chimera_instance *instance, size_t solver)
{
    struct standing standing = standing_of(instance, method->basis);
    bool is_read = attempts_of_runs(attempts, method, &standing, repeats_of(instance, solver));
    attempts->instance = instance;
    attempts->is_infeasible = standing.is_infeasible;
    if (standing.is_infeasible)
        attempts->count = 0;
    attempts->has_own_goal = is_own_goal(&standing, method->results, instance, solver);
    return is_read;
}

void attempts_free(struct attempts *attempts)
{
    free(attempts->runs);
}

double attempts_feasible_percent(const struct attempts *attempts)
{
    return attempts->count > 0 ? 100 * attempts->feasible / attempts->count : NAN;
}

double repetitions_for(double probability)
{
    if (probability >= 0.99)
        return 1;
    return probability == 0 ? INFINITY : log(0.01) / log1p(-probability);
}

bool attempts_are_timed(const struct attempts *attempts)
{
    return attempts->count > 0 && !isnan(attempts->seconds);
}

double attempts_t99(const struct attempts *attempts)
{
    if (attempts->hits == 0)
        return attempts_are_timed(attempts) ? INFINITY : NAN;
    return repetitions_for(attempts->hits / attempts->count) * attempts->seconds;
}

/* The successes in `count` draws, for a probability of at most a half. Many are as good as normal,
 * and few are found by jumping over the failures between them. */
static double draw_binomial(struct random *random, double count, double probability)
{
    double mean = count * probability, successes = 0;
    if (mean > 100) {
        double radius = sqrt(-2 * log1p(-random_fraction(random)));
        double normal = radius * cos(2 * M_PI * random_fraction(random));
        return fmax(0, rint(mean + normal * sqrt(mean * (1 - probability))));
    }
    double log_failure = log1p(-probability), position = 0;
    while (probability > 0 &&
           (position += 1 + floor(log1p(-random_fraction(random)) / log_failure)) <= count)
        successes++;
    return successes;
}

double attempts_resampled_t99(const struct attempts *attempts, struct random *random)
{
    struct attempts drawn = *attempts;
    double count = attempts->count, misses = count - attempts->hits;
    if (attempts->runs)
        total_runs(&drawn, random);
    else if (attempts->hits <= misses)
        drawn.hits = draw_binomial(random, count, attempts->hits / count);
    else
        drawn.hits = count - draw_binomial(random, count, misses / count);
    return attempts_t99(&drawn);
}
