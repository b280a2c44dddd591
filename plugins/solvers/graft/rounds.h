/* The search as a whole. Each round breeds a new state, and recombines it with earlier ones. */
#ifndef GRAFT_ROUNDS_H
#define GRAFT_ROUNDS_H

#include "breeding.h"
#include "contraction.h"

#include <pthread.h>

enum { POOL_SIZE = MAX_PARENTS - 1 }; /* the best state is the other parent */

enum { GENERATIONS = 8 };

/* The latest states of one generation. */
struct pool {
    int8_t *states[POOL_SIZE];
    int64_t added_count;
};

/* What the threads share. */
struct population {
    const chimera_task *task;
    struct level top;
    double sweep_limit; /* for each thread */

    pthread_mutex_t lock;                 /* for the rest */
    int8_t *best;                         /* NULL at first */
    struct pool generations[GENERATIONS]; /* the offspring, and then the elites */
    int64_t started_rounds;
    double round_sweeps;       /* of the next round */
    double reheat_temperature; /* in the lanes' unit */
    double sweeps, contraction_count;
};

void population_start(struct population *population);
/* One thread's work on a population, until the host or the limit on sweeps ends it. */
void run_rounds(void *context, int32_t thread);
void population_free(struct population *population);

#endif
