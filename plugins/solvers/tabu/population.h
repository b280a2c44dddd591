/* Some good states that differ from each other, as the parents of further ones. */
#ifndef TABU_POPULATION_H
#define TABU_POPULATION_H

#include "effort.h"

enum { POPULATION_SIZE = 8 };

struct member {
    int8_t *spins;
    struct quality quality;
    /* How it was found. Its children inherit that, so that what works spreads. */
    enum method method;
    struct cooling cooling;
};

struct population {
    struct member members[POPULATION_SIZE];
    int32_t spin_count;
    int count, refused_count;
};

void population_start(struct population *population, int32_t spin_count);
void population_free(struct population *population);

/* Of a full population. Where two parents differ, each variable is taken from either. Returns the
 * first parent. */
const struct member *population_cross(const struct population *population, struct random *random,
                                      int8_t *spins);
/* A copy takes the place of a worse member: of a close one if there is any, else of the worst. */
void population_offer(struct population *population, struct member child);
/* Empties the population if it has refused many children in a row, and returns whether it has. */
bool population_end_if_stale(struct population *population);

#endif
