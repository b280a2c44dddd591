#include "rounds.h"

#include "common/annealing/temperatures.h"
#include "lib/base/memory.h"
#include "lib/model/descent.h"

#include <math.h>
#include <string.h>

/* Not knowing how long annealing must be, each round takes longer than the last. Where states can
 * be combined, many quick ones serve better than a few slow ones, since they visit more valleys. So
 * those rounds grow by a share only at first, and then by a constant. */
#define FIRST_SWEEPS 60
#define SLOW_GROWTH 0.05
#define MOST_SLOW_GAIN 15
#define FAST_GROWTH 0.4
#define MOST_SWEEPS 1e12

/* As shares of a round's sweeps: for each reheat, each contraction, and those of the pools. */
#define REHEAT_SWEEPS 0.4
#define CONTRACTED_SWEEPS 0.6
#define OFFSPRING_SWEEPS 2
#define ELITE_SWEEPS 6
enum { REHEATS = 2, STATES_PER_ELITE = 4 };

/* The first round gives a good state soonest, and the next ones close in on the best. What they
 * miss lies in a deep, narrow valley, which heat leads away from. So later rounds may start
 * cooler, keep more of their parents, and go on contracting however little that removes. */
static const struct round_settings first_round = {.top_parents = MAX_PARENTS / 2,
                                                  .deep_parents = MAX_PARENTS / 4,
                                                  .largest_top_share = 0.45,
                                                  .largest_deep_share = 0.8,
                                                  .contracted_heat = 0.6,
                                                  .coolest_start = 1.3,
                                                  .hottest_start = 1.3};
static const struct round_settings early_rounds = {.top_parents = MAX_PARENTS,
                                                   .deep_parents = MAX_PARENTS,
                                                   .largest_top_share = 0.45,
                                                   .largest_deep_share = 0.8,
                                                   .contracted_heat = 0.6,
                                                   .coolest_start = 1,
                                                   .hottest_start = 1.6};
static const struct round_settings late_rounds = {.top_parents = MAX_PARENTS,
                                                  .deep_parents = MAX_PARENTS,
                                                  .largest_top_share = 0.85,
                                                  .largest_deep_share = 0.92,
                                                  .contracted_heat = 0.35,
                                                  .coolest_start = 0.5,
                                                  .hottest_start = 1.6};
enum { EARLY_ROUNDS = 12, FIRST_REPORTING_ROUND = 8 };

/* Reheated lanes should end this far apart: nearer they find nothing new, and further they leave
 * the state's valley. The temperature follows their distance, which goes about as its square. */
#define WANTED_DISTANCE 0.2
/* Under penalties, even unrelated local minima agree in most spins. So theirs is the measure. */
#define WANTED_SHARE_OF_DISTANCE 0.4
#define REHEAT_PER_DISTANCE 0.3 /* as an exponent; less than a half, to damp it */
/* Times the lane model's `hot`. */
#define FIRST_REHEAT 1.1
#define LEAST_REHEAT 0.3
#define MOST_REHEAT 2

struct round {
    struct population *population;
    struct breeder *breeder;
    double sweeps;
    int8_t *offspring;
};

static size_t state_size(const struct population *population)
{
    return (size_t)population->top.graph.spin_count;
}

void population_start(struct population *population)
{
    population->round_sweeps = FIRST_SWEEPS;
    population->reheat_temperature = FIRST_REHEAT * population->top.annealer.lanes.hot;
    if (population->task->start)
        population->best = duplicate(population->task->start, state_size(population), 1);
}

void population_free(struct population *population)
{
    free(population->best);
    for (int generation = 0; generation < GENERATIONS; generation++)
        for (int i = 0; i < POOL_SIZE; i++)
            free(population->generations[generation].states[i]);
}

/* Takes what the state has to offer into the best one, and tells the host if that was anything. */
static void merge_into_best(struct round *round, int8_t *state)
{
    struct population *population = round->population;
    chimera_host *host = population->top.annealer.host;
    if (population->top.annealer.lanes.is_rounded && !round->breeder->is_stopped)
        descend(population->task->model, state);
    pthread_mutex_lock(&population->lock);
    int8_t *earlier = population->best;
    population->best = duplicate(earlier ? earlier : state, state_size(population), 1);
    merge_into(&round->breeder->merger, &population->top.graph, population->best, state);
    if (!earlier || memcmp(earlier, population->best, state_size(population)) != 0)
        host->report_state(host, population->best);
    pthread_mutex_unlock(&population->lock);
    free(earlier);
}

static double sweeps_left(const struct breeder *breeder)
{
    return breeder->sweep_limit - breeder->sweeps;
}

static bool goes_on(struct breeder *breeder)
{
    chimera_host *host = breeder->top->annealer.host;
    breeder->is_stopped |= host->should_stop(host);
    host->progress(host, breeder->sweeps / breeder->sweep_limit);
    return !breeder->is_stopped && sweeps_left(breeder) > 0;
}

static struct diversity breed_offspring(struct round *round, int parent_count, double temperature,
                                        double sweeps)
{
    double allowed = fmin(sweeps, sweeps_left(round->breeder));
    struct mating mating = {&round->offspring, parent_count, temperature, (int64_t)ceil(allowed),
                            (int64_t)ceil(CONTRACTED_SWEEPS * round->sweeps)};
    struct diversity diversity = breed(round->breeder, mating, round->offspring);
    merge_into_best(round, round->offspring);
    return diversity;
}

static void start_afresh(struct round *round)
{
    struct population *population = round->population;
    const struct round_settings *settings = round->breeder->settings;
    double heat = settings->coolest_start + (settings->hottest_start - settings->coolest_start) *
                                                random_fraction(&round->breeder->random);
    struct diversity diversity =
        breed_offspring(round, 0, heat * population->top.annealer.lanes.hot, round->sweeps);
    pthread_mutex_lock(&population->lock);
    double sweeps = population->round_sweeps;
    sweeps +=
        diversity.do_contract ? fmin(SLOW_GROWTH * sweeps, MOST_SLOW_GAIN) : FAST_GROWTH * sweeps;
    population->round_sweeps = fmin(sweeps, MOST_SWEEPS);
    pthread_mutex_unlock(&population->lock);
}

static double wanted_distance(const struct lane_model *lanes)
{
    return lanes->is_measured ? WANTED_SHARE_OF_DISTANCE * lanes->minima_distance : WANTED_DISTANCE;
}

static void reheat(struct round *round)
{
    struct population *population = round->population;
    pthread_mutex_lock(&population->lock);
    double temperature = population->reheat_temperature, heat = population->top.annealer.lanes.hot;
    pthread_mutex_unlock(&population->lock);
    double distance =
        breed_offspring(round, 1, temperature, REHEAT_SWEEPS * round->sweeps).distance;
    double wanted = wanted_distance(&population->top.annealer.lanes);
    temperature *= pow(wanted / fmax(distance, wanted / 4), REHEAT_PER_DISTANCE);
    pthread_mutex_lock(&population->lock);
    if (!round->breeder->is_stopped)
        population->reheat_temperature =
            fmin(fmax(temperature, LEAST_REHEAT * heat), MOST_REHEAT * heat);
    pthread_mutex_unlock(&population->lock);
}

/* The round's state takes the place of the oldest. Returns how many there have been. */
static int64_t add_to_pool(const struct round *round, struct pool *pool)
{
    pthread_mutex_lock(&round->population->lock);
    int64_t count = ++pool->added_count;
    int8_t **oldest = &pool->states[(count - 1) % POOL_SIZE];
    free(*oldest);
    *oldest = duplicate(round->offspring, state_size(round->population), 1);
    pthread_mutex_unlock(&round->population->lock);
    return count;
}

/* Improves the round's state by a pool's latest. Other threads go on meanwhile, so this has copies.
 */
static void recombine_with(struct round *round, const struct pool *pool, int most, double share)
{
    int8_t *states[MAX_PARENTS] = {round->offspring};
    int count = 1;
    pthread_mutex_lock(&round->population->lock);
    for (int64_t i = pool->added_count - 1; i >= 0 && count <= most; i--)
        states[count++] = duplicate(pool->states[i % POOL_SIZE], state_size(round->population), 1);
    pthread_mutex_unlock(&round->population->lock);
    recombine(round->breeder, states, count, (int64_t)(share * round->sweeps));
    while (count > 1)
        free(states[--count]);
}

static void improve_best(struct round *round, const struct pool *pool, double share)
{
    pthread_mutex_lock(&round->population->lock);
    memcpy(round->offspring, round->population->best, state_size(round->population));
    pthread_mutex_unlock(&round->population->lock);
    recombine_with(round, pool, POOL_SIZE, share);
    merge_into_best(round, round->offspring);
}

/* A domain that spans the graph pays off only if its whole wall is right. Offspring are too
 * rough for that. An elite comes from several states of the generation before it. It is nearly as
 * good as the best state, but owes nothing to it. */
static void breed_elites(struct round *round)
{
    struct pool *pools = round->population->generations;
    int generation = 0;
    while (add_to_pool(round, &pools[generation]) % STATES_PER_ELITE == 0 &&
           generation + 1 < GENERATIONS && goes_on(round->breeder)) {
        recombine_with(round, &pools[generation], STATES_PER_ELITE,
                       generation == 0 ? OFFSPRING_SWEEPS : ELITE_SWEEPS);
        reheat(round);
        generation++;
    }
    for (; generation > 0 && goes_on(round->breeder); generation--)
        improve_best(round, &pools[generation], ELITE_SWEEPS);
}

/* Behind too weak a penalty the best states break a constraint, and worse ones may not. Judging
 * them takes time, so without a sign of penalties only rounds 8, 16, 32 and so on offer theirs. */
static bool reports_lanes(const struct population *population, int64_t number)
{
    bool is_due = number >= FIRST_REPORTING_ROUND && (number & (number - 1)) == 0;
    return !population->task->is_whole_problem &&
           (is_due || may_have_penalties(&population->top.graph));
}

static void run_round(struct round *round)
{
    struct population *population = round->population;
    pthread_mutex_lock(&population->lock);
    int64_t number = population->started_rounds++;
    round->sweeps = population->round_sweeps;
    pthread_mutex_unlock(&population->lock);
    round->breeder->settings = number == 0             ? &first_round
                               : number < EARLY_ROUNDS ? &early_rounds
                                                       : &late_rounds;
    round->breeder->reports_lanes = reports_lanes(population, number);
    bool has_start = number == 0 && population->task->start;
    if (has_start)
        memcpy(round->offspring, population->task->start, state_size(population));
    else
        start_afresh(round);
    for (int i = 0; i < REHEATS && goes_on(round->breeder); i++)
        reheat(round);
    breed_elites(round);
    if (!round->breeder->is_stopped)
        improve_best(round, &population->generations[0], OFFSPRING_SWEEPS);
}

void run_rounds(void *context, int32_t thread)
{
    struct population *population = context;
    struct breeder breeder =
        breeder_make(&population->top, random_derive(population->task->seed, (uint64_t)thread),
                     population->sweep_limit);
    struct round round = {population, &breeder, .offspring = allocate(state_size(population), 1)};
    for (bool is_first = thread == 0; is_first || goes_on(&breeder); is_first = false)
        run_round(&round);
    pthread_mutex_lock(&population->lock);
    population->sweeps += breeder.sweeps;
    population->contraction_count += breeder.contraction_count;
    pthread_mutex_unlock(&population->lock);
    free(round.offspring);
    breeder_free(&breeder);
}
