#include "annealing.h"

#include "flip_choice.h"
#include "lib/base/memory.h"
#include "moves.h"

#include <string.h>

/* Each run draws its cooling from such ranges. The share is that of the moves uphill which would be
 * taken at first. */
struct cooling_ranges {
    double least_share, most_share, least_power, most_power;
    double colder_chance;
};

/* Time is counted in work, and a cold sweep of single flips takes little, hence the low powers. */
static const struct cooling_ranges for_plain = {0.006, 0.05, 0.3, 0.7, 0},
                                   for_others = {0.003, 0.1, 0.4, 2, 0.2};

/* All moves from a narrow valley are steep, though other valleys may differ by little. So some runs
 * are colder than measured, by a factor in this range. */
#define LEAST_CHILL 3.0
#define MOST_CHILL 12.0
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
enum { WORK_PER_SINGLE_FLIP = 3, WORK_PER_SCAN = 15, WORK_PER_EXPONENTIAL = 5 };

struct annealing {
    struct walker walker;
    struct random *random;
    bool uses_chains;
    struct cooling_ranges ranges;
    struct mover mover;        /* without chains */
    struct flip_choice choice; /* with them */
    int32_t chain[LONGEST_CHAIN], chain_length;
    double multiplier, mean_field;
    int32_t next_variable;
    /* Of evenly spaced chances, negated and shuffled. The first ones come again at the end. */
    float logarithms[LOGARITHM_COUNT + LONGEST_FOCUS];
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
static double measure_temperature(struct annealing *self, const struct effort *effort)
{
    const int64_t most_work = self->walker.work + effort->most_work / 4;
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
    self->walker.work += (int64_t)count * BISECTIONS * WORK_PER_EXPONENTIAL;
    const struct cooling_ranges ranges = self->ranges;
    const double hot =
        temperature_for(rises, count, random_scale(random, ranges.least_share, ranges.most_share));
    return random_fraction(random) < ranges.colder_chance
               ? hot / random_scale(random, LEAST_CHILL, MOST_CHILL)
               : hot;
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

/* Without rows all moves are single flips, and vectors pass over those that are refused. */
static void try_flips(struct annealing *self, double temperature)
{
    struct walker *walker = &self->walker;
    const int32_t size = walker->problem->size, first = self->next_variable,
                  count = walker_focus(walker, first);
    const struct flip_fields fields = {
        walker->fields + first, NULL,
        walker->conflict_fields ? walker->conflict_fields + first : NULL, (float)self->multiplier};
    const float *allowances = self->logarithms + random_below(self->random, LOGARITHM_COUNT);
    for (int32_t i = 0;
         (i = walker->problem->kernels->find_allowed(&fields, walker->spins + first, allowances,
                                                     (float)temperature, i, count)) < count;
         i++) {
        walker_flip(walker, first + i);
        walker_keep_if_best(walker);
        walker->work += WORK_PER_SCAN;
    }
    walker_catch_up(walker);
    walker->work += WORK_PER_SCAN + 2 * count / FIELD_LANES;
    self->next_variable = first + count < size ? first + count : 0;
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

static void draw_logarithms(struct annealing *self)
{
    for (uint32_t i = 0; i < LOGARITHM_COUNT; i++) {
        const uint32_t place = random_below(self->random, i + 1);
        self->logarithms[i] = self->logarithms[place];
        self->logarithms[place] = -logf(((float)i + 0.5f) / LOGARITHM_COUNT);
    }
    memcpy(self->logarithms + LOGARITHM_COUNT, self->logarithms, LONGEST_FOCUS * sizeof(float));
    self->walker.work += (int64_t)LOGARITHM_COUNT * WORK_PER_EXPONENTIAL;
}

static void annealing_start(struct annealing *self, const struct problem *problem,
                            const int8_t *spins, struct random *random, bool uses_chains)
{
    *self = (struct annealing){.random = random,
                               .uses_chains = uses_chains,
                               .ranges = problem_is_plain(problem) ? for_plain : for_others};
    walker_start(&self->walker, problem, spins, uses_chains);
    if (uses_chains)
        flip_choice_start(&self->choice, &self->walker);
    else
        mover_start(&self->mover, &self->walker, random);
    self->mean_field = walker_mean_field(&self->walker);
}

static void annealing_free(struct annealing *self)
{
    mover_free(&self->mover);
    flip_choice_free(&self->choice);
}

void measure_cooling(const struct problem *problem, const int8_t *spins, bool uses_chains,
                     struct effort *effort)
{
    struct annealing self;
    annealing_start(&self, problem, spins, effort->random, uses_chains);
    effort->cooling.hot = measure_temperature(&self, effort);
    effort->spent += self.walker.work;
    annealing_free(&self);
    walker_free(&self.walker);
}

static struct quality anneal(const struct problem *problem, int8_t *spins, struct effort *effort,
                             bool uses_chains)
{
    enum { TEMPERATURE_COUNT = 200 };
    struct annealing self;
    struct walker *walker = &self.walker;
    annealing_start(&self, problem, spins, effort->random, uses_chains);
    draw_logarithms(&self);
    if (effort->cooling.hot == 0)
        effort->cooling.hot = measure_temperature(&self, effort);
    if (effort->cooling.power == 0)
        effort->cooling.power =
            random_scale(effort->random, self.ranges.least_power, self.ranges.most_power);
    const struct cooling cooling = effort->cooling;
    const bool only_flips = problem->row_count == 0 && !uses_chains;
    self.multiplier = 4 * fmax(self.mean_field, cooling.hot);
    /* The start is only there to measure at. */
    walker->best.broken_count = INT64_MAX;
    const double rise =
                     pow(MULTIPLIER_RISE,
                         fmin((double)(only_flips ? LONGEST_FOCUS : MOVES_PER_STEP) / problem->size,
                              1) *
                             4),
                 fall = pow(rise, 1 - 1 / FEASIBLE_SHARE);
    const int64_t first_work = walker->work;
    effort->most_work += first_work;
    for (int level = 0; level < TEMPERATURE_COUNT; level++) {
        const double temperature =
            cooling.hot * pow(1 - level / (TEMPERATURE_COUNT - 1.0), cooling.power);
        const int64_t end =
            first_work + (effort->most_work - first_work) * (level + 1) / TEMPERATURE_COUNT;
        while (walker->work < end && effort_goes_on(effort, walker)) {
            (only_flips ? try_flips : take_step)(&self, temperature);
            adapt_multiplier(&self, rise, fall);
        }
    }
    walker_keep_if_best(walker);
    annealing_free(&self);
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
