#include "tabu_search.h"

#include "flip_choice.h"
#include "lib/base/memory.h"

/* Each run draws its settings from these ranges, since no one value suits all problems. */
#define LEAST_TENURE 4.0
#define MOST_TENURE_SHARE 0.1 /* of the variables */
#define LEAST_FEASIBLE_SHARE 0.03
#define MOST_FEASIBLE_SHARE 0.3
#define LEAST_RISE 0.002 /* of the multiplier, in one step */
#define MOST_RISE 0.02

#define MULTIPLIER_RANGE 1e4f /* either way from the mean field */
#define WEIGHT_GROWTH 1.1f
#define MOST_WEIGHT 1e6f
/* Of the variables with one value, at most this share is tabu. */
#define MOST_TABU_SHARE 0.6

enum { PATIENCE = 100, WHEEL_SIZE = 1024 };

struct tabu {
    struct walker walker;
    struct random *random;
    struct flip_choice choice;
    /* The variables that come free at each of the next steps, as linked lists. */
    int32_t first_due[WHEEL_SIZE], *next_due;
    uint32_t step, tenure, infeasible_steps;
    float multiplier, mean_field, rise, fall;
};

static void forbid(struct tabu *tabu, int32_t variable)
{
    const struct walker *walker = &tabu->walker;
    const int32_t alike =
        walker->spins[variable] > 0 ? walker->one_count : walker->problem->size - walker->one_count;
    const uint32_t room = (uint32_t)(MOST_TABU_SHARE * alike) + 1,
                   most = tabu->tenure < room ? tabu->tenure : room,
                   due = (tabu->step + 2 + most / 4 + random_below(tabu->random, most - most / 4)) %
                         WHEEL_SIZE;
    tabu->choice.open_spins[variable] = 0;
    tabu->next_due[variable] = tabu->first_due[due];
    tabu->first_due[due] = variable;
}

static void release_due(struct tabu *tabu)
{
    int32_t *due = &tabu->first_due[++tabu->step % WHEEL_SIZE];
    for (; *due != CHIMERA_NONE; *due = tabu->next_due[*due])
        tabu->choice.open_spins[*due] = tabu->walker.spins[*due];
}

static void adapt_penalties(struct tabu *tabu)
{
    struct walker *walker = &tabu->walker;
    if (walker->quality.broken_count == 0) {
        tabu->multiplier =
            fmaxf(tabu->multiplier * tabu->fall, tabu->mean_field / MULTIPLIER_RANGE);
        tabu->infeasible_steps = 0;
        return;
    }
    tabu->multiplier = fminf(tabu->multiplier * tabu->rise, tabu->mean_field * MULTIPLIER_RANGE);
    if (++tabu->infeasible_steps < PATIENCE || walker->broken_row_count == 0)
        return;
    const int32_t row =
        walker->broken_rows[random_below(tabu->random, (uint32_t)walker->broken_row_count)];
    if (walker->row_weights[row] < MOST_WEIGHT)
        walker_set_row_weight(walker, row, walker->row_weights[row] * WEIGHT_GROWTH);
}

static void draw_settings(struct tabu *tabu)
{
    const double most_tenure =
                     fmin(2 * LEAST_TENURE + MOST_TENURE_SHARE * tabu->walker.problem->size,
                          WHEEL_SIZE - 2),
                 share = random_scale(tabu->random, LEAST_FEASIBLE_SHARE, MOST_FEASIBLE_SHARE),
                 rise = 1 + random_scale(tabu->random, LEAST_RISE, MOST_RISE);
    tabu->tenure = (uint32_t)random_scale(tabu->random, LEAST_TENURE, most_tenure);
    tabu->rise = (float)rise;
    /* The multiplier then stays level if that share of the steps is feasible. */
    tabu->fall = (float)pow(rise, 1 - 1 / share);
    tabu->multiplier = tabu->mean_field = walker_mean_field(&tabu->walker);
}

struct quality tabu_search(const struct problem *problem, int8_t *spins, struct effort *effort)
{
    struct tabu tabu = {.random = effort->random,
                        .next_due = allocate((size_t)problem->size, sizeof *tabu.next_due)};
    struct walker *walker = &tabu.walker;
    walker_start(walker, problem, spins, true);
    flip_choice_start(&tabu.choice, walker);
    for (size_t i = 0; i < WHEEL_SIZE; i++)
        tabu.first_due[i] = CHIMERA_NONE;
    draw_settings(&tabu);
    const bool is_constrained = problem_is_constrained(problem);
    while (effort_goes_on(effort, walker)) {
        const int32_t variable = best_flip(&tabu.choice, walker, tabu.multiplier, tabu.random);
        if (variable != CHIMERA_NONE) {
            walker_flip(walker, variable);
            walker_keep_if_best(walker);
            forbid(&tabu, variable);
        }
        release_due(&tabu);
        if (is_constrained)
            adapt_penalties(&tabu);
    }
    flip_choice_free(&tabu.choice);
    free(tabu.next_due);
    return effort_conclude(effort, walker, spins);
}
