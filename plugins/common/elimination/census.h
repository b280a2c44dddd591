/* What an exact solver has found of the lowest states: the best ones, and how many are optimal.
 * Energies are exact, in the model's wide unit. Any thread may call these. */
#ifndef COMMON_CENSUS_H
#define COMMON_CENSUS_H

#include "common/elimination/natural.h"
#include "common/search/incumbent.h"
#include "lib/base/task_end.h"
#include "lib/model/wide_form.h"

#include <pthread.h>

/* Above any energy. */
#define NO_ENERGY ((wide_t)1 << 120)

struct listed_state {
    wide_t energy;
    int8_t *spins;
    size_t size;
};

struct census {
    const chimera_model *model;
    size_t most; /* how many states are wanted; at least the best one */
    bool counts;

    pthread_mutex_t lock; /* for the rest */
    struct listed_state *states;
    size_t state_count, settled_count; /* the first so many are distinct, and ascend */
    wide_t least, last;                /* of all states, and of the list once it is full */
    wide_t counted_energy;
    struct natural count; /* of the states with that energy */
};

/* Skips a task that wants one if its weights have so many digits that ties cannot be told. */
chimera_result check_census_is_exact(chimera_host *host, const chimera_task *task);

void census_start(struct census *census, const chimera_task *task);
void census_free(struct census *census);

/* Only states with at most this energy can still change the result. */
wide_t census_cutoff(struct census *census);
/* The least that is known, or NO_ENERGY. */
wide_t census_least(struct census *census);
/* The cutoff for the list alone. */
wide_t census_list_cutoff(struct census *census);

/* A feasible state, which may have been added before. */
void census_add_state(struct census *census, const int8_t *state, wide_t energy);
/* So many further states, none of them counted before, have this energy. */
void census_add_count(struct census *census, wide_t energy, const struct natural *count);

/* Gives each of the two what the other knows, so that the incumbent's cutoff is the census's. */
void census_exchange(struct census *census, struct incumbent *incumbent);
/* For a solver that has met all states up to the cutoff: the proof, the list and the count. */
void census_report(struct census *census, chimera_host *host, const chimera_task *task);

#endif
