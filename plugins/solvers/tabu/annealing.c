#include "annealing.h"

#include "flip_choice.h"
#include "lib/base/memory.h"
#include "moves.h"

/* Each run draws the share of the moves that are taken at first from this range. */
#define LEAST_HOT_SHARE 0.003
#define MOST_HOT_SHARE 0.1
/* At the end, so many moves are taken in a sweep. */
#define COLD_MOVES_PER_SWEEP 0.1
#define LEAST_COOLING 2.0
/* The multiplier keeps the state feasible after this share of the steps. */
#define FEASIBLE_SHARE 0.5
#define MULTIPLIER_RISE 1.02
#define MULTIPLIER_RANGE 1e6
#define CHAIN_MULTIPLIER 16 /* times the mean field */

enum {
    SAMPLED_MOVES = 512,
    LEAST_SAMPLED_MOVES = 32,
    BISECTIONS = 12,
    MOVES_PER_STEP = 64,
    LOGARITHM_COUNT = 1024
};
/* A chain is given up after so many repairs that break no fewer rows than before. */
enum { LONGEST_CHAIN = 128, MOST_IDLE_REPAIRS = 4 };
enum { WORK_PER_SINGLE_FLIP = 3, WORK_PER_EXPONENTIAL = 5 };

struct annealing {
    struct walker walker;
    struct random *random;
    bool uses_chains;
    struct mover mover;        /* without chains */
    struct flip_choice choice; /* with them */
    int32_t chain[LONGEST_CHAIN], chain_length;
    double multiplier, mean_field;
    int32_t next_variable;
    float logarithms[LOGARITHM_COUNT]; /* of evenly spaced chances, negated */
};

/* Makes the flips, and returns what they add to the cost; INFINITY if they leave more broken. */
static double run_chain(struct annealing *self, int32_t variable)
{
    struct walker *walker = &self->walker;
    const struct quality before = walker->quality;
    int64_t least_broken = INT64_MAX;
    self->chain_length = 0;
    for (int idle = 0; variable != CHIMERA_NONE;) {
        walker_flip(walker, self->chain[self->chain_length++] = variable);
        self->choice.open_spins[variable] = 0;
        const int64_t broken = walker->quality.broken_count;
        if (broken <= before.broken_count)
            return broken < before.broken_count ? -INFINITY : walker->quality.cost - before.cost;
        idle += broken >= least_broken;
        least_broken = broken < least_broken ? broken : least_broken;
        if (idle > MOST_IDLE_REPAIRS || self->chain_length == LONGEST_CHAIN)
            break;
        variable = best_flip(&self->choice, walker, (float)(CHAIN_MULTIPLIER * self->mean_field),
                             self->random);
    }
    return INFINITY;
}

static void end_chain(struct annealing *self, bool is_kept)
{
    while (self->chain_length > 0) {
        const int32_t variable = self->chain[--self->chain_length];
        if (!is_kept)
            walker_flip(&self->walker, variable);
        self->choice.open_spins[variable] = self->walker.spins[variable];
    }
}

/* INFINITY for a move that breaks a constraint. */
static double sample_rise(struct annealing *self, int32_t variable)
{
    if (self->uses_chains) {
        const double rise = run_chain(self, variable);
        end_chain(self, false);
        return rise;
    }
    struct move move;
    mover_propose(&self->mover, variable, &move);
    return move.violation_change > 0 ? INFINITY : move.cost_change;
}

static double share_taken(const float *rises, int count, double temperature)
{
    double total = 0;
    for (int i = 0; i < count; i++)
        total += expf((float)(-rises[i] / temperature));
    return total / count;
}

static double temperature_for(const float *rises, int count, double share)
{
    double least = INFINITY, most = 0;
    for (int i = 0; i < count; i++) {
        least = fmin(least, rises[i]);
        most = fmax(most, rises[i]);
    }
    least /= -log(share);
    most /= -log(share);
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = sqrt(least * most);
        *(share_taken(rises, count, middle) < share ? &least : &most) = middle;
    }
    return most;
}

/* Moves that break a constraint do not count. */
static void measure_temperatures(struct annealing *self, int64_t most_work, double *hot,
                                 double *cold)
{
    const int32_t size = self->walker.problem->size;
    struct random *random = self->random;
    float rises[SAMPLED_MOVES] = {0};
    int count = 0, try_count = 0;
    for (; count < SAMPLED_MOVES && try_count < 4 * SAMPLED_MOVES && try_count < 8 * size &&
           (try_count < LEAST_SAMPLED_MOVES || self->walker.work < most_work);
         try_count++) {
        rises[count] = (float)sample_rise(self, (int32_t)random_below(random, (uint32_t)size));
        count += rises[count] > 0 && isfinite(rises[count]);
    }
    if (count == 0)
        rises[count++] = (float)self->mean_field;
    const double hot_share = random_scale(random, LEAST_HOT_SHARE, MOST_HOT_SHARE),
                 moves_per_sweep = fmax((double)size * count / try_count, 1);
    *hot = temperature_for(rises, count, hot_share);
    *cold = fmin(temperature_for(rises, count, COLD_MOVES_PER_SWEEP / moves_per_sweep),
                 *hot / LEAST_COOLING);
    self->walker.work += (int64_t)count * 2 * BISECTIONS * WORK_PER_EXPONENTIAL;
}

static void try_move(struct annealing *self, int32_t variable, double allowance)
{
    struct walker *walker = &self->walker;
    const int32_t *column = walker->problem->column_start + variable;
    if (self->uses_chains) {
        end_chain(self, run_chain(self, variable) <= allowance);
    } else if (column[0] == column[1]) {
        const double conflicts = walker->conflict_fields ? walker->conflict_fields[variable] : 0;
        walker->work += WORK_PER_SINGLE_FLIP;
        if (-walker->spins[variable] * (walker->fields[variable] + self->multiplier * conflicts) >
            allowance)
            return;
        walker_flip(walker, variable);
    } else {
        struct move move;
        mover_propose(&self->mover, variable, &move);
        if (move.cost_change + self->multiplier * move.violation_change > allowance)
            return;
        mover_make(&self->mover, &move);
    }
    walker_keep_if_best(walker);
}

static void take_step(struct annealing *self, double temperature)
{
    const int32_t size = self->walker.problem->size;
    for (int i = 0; i < (self->uses_chains ? 1 : MOVES_PER_STEP); i++) {
        try_move(self, self->next_variable,
                 temperature * self->logarithms[random_below(self->random, LOGARITHM_COUNT)]);
        self->next_variable = self->next_variable + 1 < size ? self->next_variable + 1 : 0;
    }
}

/* By a factor for each sweep, since a broken row takes about one to be mended. */
static void adapt_multiplier(struct annealing *self, double rise, double fall)
{
    self->multiplier *= self->walker.quality.broken_count > 0 ? rise : fall;
    self->multiplier = fmin(fmax(self->multiplier, self->mean_field / MULTIPLIER_RANGE),
                            self->mean_field * MULTIPLIER_RANGE);
}

static struct quality anneal(const struct problem *problem, int8_t *spins, struct effort *effort,
                             bool uses_chains)
{
    enum { TEMPERATURE_COUNT = 200 };
    struct annealing self = {.random = effort->random, .uses_chains = uses_chains};
    struct walker *walker = &self.walker;
    walker_start(walker, problem, spins, uses_chains);
    if (uses_chains)
        flip_choice_start(&self.choice, walker);
    else
        mover_start(&self.mover, walker, effort->random);
    for (int i = 0; i < LOGARITHM_COUNT; i++)
        self.logarithms[i] = -logf(((float)i + 0.5f) / LOGARITHM_COUNT);
    self.mean_field = walker_mean_field(walker);
    double hot = 0, cold = 0;
    measure_temperatures(&self, walker->work + effort->most_work / 4, &hot, &cold);
    self.multiplier = 4 * fmax(self.mean_field, hot);
    /* The start is only there to measure at. */
    walker->best.broken_count = INT64_MAX;
    const double rise = pow(MULTIPLIER_RISE, fmin((double)MOVES_PER_STEP / problem->size, 1) * 4),
                 fall = pow(rise, 1 - 1 / FEASIBLE_SHARE);
    const int64_t first_work = walker->work;
    effort->most_work += first_work;
    for (int level = 0; level < TEMPERATURE_COUNT; level++) {
        const double temperature = hot * pow(cold / hot, level / (TEMPERATURE_COUNT - 1.0));
        const int64_t end =
            first_work + (effort->most_work - first_work) * (level + 1) / TEMPERATURE_COUNT;
        while (walker->work < end && effort_goes_on(effort, walker)) {
            take_step(&self, temperature);
            adapt_multiplier(&self, rise, fall);
        }
    }
    walker_keep_if_best(walker);
    mover_free(&self.mover);
    flip_choice_free(&self.choice);
    return effort_conclude(effort, walker, spins);
}

struct quality anneal_with_exchanges(const struct problem *problem, int8_t *spins,
                                     struct effort *effort)
{
    return anneal(problem, spins, effort, false);
}

struct quality anneal_with_chains(const struct problem *problem, int8_t *spins,
                                  struct effort *effort)
{
    return anneal(problem, spins, effort, true);
}
