/* A search on one state with the true weights, for what the rounded copies of the fast variant
 * cannot tell apart. */
#ifndef SELBY_REFINER_H
#define SELBY_REFINER_H

#include "paper.h"

struct refiner {
    struct sampler sampler;
    uint8_t *best; /* NULL until the first offer */
    uint8_t *trial;
};

struct refiner refiner_make(struct search *search);
void refiner_free(struct refiner *refiner);

/* Descends from the state, and takes what is better into the best one. */
void refiner_offer(struct refiner *refiner, const uint8_t *state);
/* The same from a perturbed copy of the best state. */
void refiner_explore(struct refiner *refiner);

/* Takes into `kept` each connected cluster of differing spins that does not raise its energy. */
void accept_clusters(const chimera_model *model, int8_t *kept, const int8_t *offered);

#endif
