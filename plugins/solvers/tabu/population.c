#include "population.h"

#include "lib/base/memory.h"

#include <string.h>

/* States are close if they differ in this share of the variables that have the rarer value. */
#define CLOSE_SHARE 0.03

enum { MOST_REFUSALS = 2 * POPULATION_SIZE };

void population_start(struct population *population, int32_t spin_count)
{
    *population = (struct population){.spin_count = spin_count};
    for (int i = 0; i < POPULATION_SIZE; i++)
        population->members[i].spins = allocate((size_t)spin_count, 1);
}

void population_free(struct population *population)
{
    for (int i = 0; i < POPULATION_SIZE; i++)
        free(population->members[i].spins);
}

const struct member *population_cross(const struct population *population, struct random *random,
                                      int8_t *spins)
{
    const uint32_t first = random_below(random, POPULATION_SIZE),
                   second = first + 1 + random_below(random, POPULATION_SIZE - 1);
    const int8_t *parents[] = {population->members[first].spins,
                               population->members[second % POPULATION_SIZE].spins};
    for (int32_t i = 0; i < population->spin_count; i++)
        spins[i] = parents[parents[0][i] != parents[1][i] && random_below(random, 2)][i];
    return &population->members[first];
}

static int32_t distance_between(const int8_t *first, const int8_t *second, int32_t count)
{
    int32_t distance = 0;
    for (int32_t i = 0; i < count; i++)
        distance += first[i] != second[i];
    return distance;
}

static struct member *rival_of(struct population *population, const int8_t *spins)
{
    const int32_t size = population->spin_count;
    int32_t one_count = 0;
    for (int32_t i = 0; i < size; i++)
        one_count += spins[i] > 0;
    double least_distance = CLOSE_SHARE * fmin(one_count, size - one_count);
    struct member *closest = NULL, *worst = population->members;
    for (struct member *at = population->members; at < population->members + POPULATION_SIZE;
         at++) {
        const int32_t distance = distance_between(at->spins, spins, size);
        closest = distance <= least_distance ? at : closest;
        least_distance = fmin(distance, least_distance);
        worst = is_better(worst->quality, at->quality) ? at : worst;
    }
    return closest ? closest : worst;
}

void population_offer(struct population *population, struct member child)
{
    const bool has_room = population->count < POPULATION_SIZE;
    struct member *place =
        has_room ? &population->members[population->count++] : rival_of(population, child.spins);
    if (!has_room && !is_better(child.quality, place->quality)) {
        population->refused_count++;
        return;
    }
    population->refused_count = 0;
    child.spins = memcpy(place->spins, child.spins, (size_t)population->spin_count);
    *place = child;
}

bool population_end_if_stale(struct population *population)
{
    if (population->refused_count < MOST_REFUSALS)
        return false;
    population->count = population->refused_count = 0;
    return true;
}
