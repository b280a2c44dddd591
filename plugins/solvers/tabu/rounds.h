/* The rounds of one thread. Each runs one method: on the whole problem from the best state, on a
 * window of that state, or on a child of the population. */
#ifndef TABU_ROUNDS_H
#define TABU_ROUNDS_H

#include "population.h"
#include "restriction.h"

enum { SMALLEST_WINDOW = 24 };
/* No run is worth starting for less. */
#define LEAST_WORK 2e4

/* The settings of a round. It draws those that are 0. */
struct draws {
    enum method method;
    struct cooling cooling;
    double window_size, most_window_size, window_sweeps;
};

struct rounds {
    chimera_host *host;
    const struct problem *problem;
    const bool *uses; /* by method */
    struct random random;
    double target_cost;
    struct draws draws;
    bool is_stopped;

    struct walker best; /* its work is that of all rounds */
    struct window window;
    struct population population;
    int8_t *spins, *part_spins;
    double whole_works[METHOD_COUNT], child_work; /* of the next runs */
    double mean_degree;
};

/* The caller has set the fields up to `target_cost`. `start` may be NULL. */
void rounds_start(struct rounds *self, const int8_t *start);
void rounds_free(struct rounds *self);

/* Similar settings. */
struct draws vary_draws(struct draws draws, struct random *random);

void search_whole(struct rounds *self);
/* Returns the share of the window's terms that tie it to the rest. */
double search_part(struct rounds *self);
/* It chooses its own settings. */
void search_child(struct rounds *self);

static inline bool is_at_target(const struct rounds *self, struct quality quality)
{
    return quality.broken_count == 0 && quality.cost <= self->target_cost;
}

#endif
