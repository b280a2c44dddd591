/* The best flip among the variables that are open. */
#ifndef TABU_FLIP_CHOICE_H
#define TABU_FLIP_CHOICE_H

#include "lib/base/random.h"
#include "walker.h"

struct flip_choice {
    int8_t *open_spins; /* the walker's, or 0 for a variable that may not flip */
    float *changes;
};

/* The walker has row fields. */
void flip_choice_start(struct flip_choice *choice, const struct walker *walker);
void flip_choice_free(struct flip_choice *choice);

/* Broken constraints count with the multiplier, and chance decides between equals. CHIMERA_NONE if
 * none is open. */
int32_t best_flip(struct flip_choice *choice, struct walker *walker, float multiplier,
                  struct random *random);

#endif
