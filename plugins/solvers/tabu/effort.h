/* What one run of a method may spend, and what it came to. */
#ifndef TABU_EFFORT_H
#define TABU_EFFORT_H

#include "lib/base/random.h"
#include "walker.h"

#include <chimera/plugin.h>
#include <math.h>

enum method { TABU_SEARCH, EXCHANGES, CHAINS, METHOD_COUNT };

/* Annealing has the temperature hot * (1 - t)^power. It sets those that are 0. */
struct cooling {
    double hot, power;
};

struct effort {
    chimera_host *host;
    struct random *random;
    int64_t most_work;
    double enough_cost; /* a feasible state this good ends the run */
    struct cooling cooling;
    int64_t next_poll, spent;
    bool is_stopped;
};

/* Each starts from `spins`, and leaves there the best state that it has met. */
typedef struct quality search_method(const struct problem *problem, int8_t *spins,
                                     struct effort *effort);

static inline bool effort_goes_on(struct effort *effort, const struct walker *walker)
{
    enum { WORK_BETWEEN_POLLS = 500000 };
    if (walker->work >= effort->next_poll) {
        effort->next_poll = walker->work + WORK_BETWEEN_POLLS;
        effort->is_stopped = effort->host->should_stop(effort->host);
    }
    return walker->work < effort->most_work && !effort->is_stopped &&
           (walker->best.broken_count > 0 || walker->best.cost > effort->enough_cost);
}

/* Frees the walker. */
static inline struct quality effort_conclude(struct effort *effort, struct walker *walker,
                                             int8_t *spins)
{
    for (int32_t variable = 0; variable < walker->problem->size; variable++)
        spins[variable] = walker->best_spins[variable];
    effort->spent += walker->work;
    walker_free(walker);
    return walker->best;
}

/* Evenly on a logarithmic scale. */
static inline double random_scale(struct random *random, double least, double most)
{
    return least * pow(most / least, random_fraction(random));
}

#endif
