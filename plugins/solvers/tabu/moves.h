/* Moves of several flips: one flip, and then a chain of repairs to the rows that it breaks.
 *
 * A repair is a random variable of the row, which makes an exchange. A variable that also stands in
 * another row of the move is taken first, since it closes the chain, as the fourth flip of a swap
 * in a permutation does. */
#ifndef TABU_MOVES_H
#define TABU_MOVES_H

#include "lib/base/random.h"
#include "walker.h"

enum { LONGEST_MOVE = 8 };

struct move {
    int32_t variables[LONGEST_MOVE];
    int count;
    /* Of the cost, and of the weighted violations. The first leaves out how flips within one
     * product bear on each other. */
    double cost_change, violation_change;
};

/* The one variable that two rows share. */
struct crossing {
    uint64_t rows;
    int32_t entries[2]; /* in the lower and the higher row; CHIMERA_NONE if they share several */
};

struct mover {
    struct walker *walker;
    struct random *random;
    /* Each row's entries: first those whose flip lowers its sum, and then the others. */
    int32_t *order, *places, *lowering_counts;
    struct crossing *crossings; /* a hash table */
    uint64_t crossing_mask;
    /* The rows of the move that is being made, and what it adds to each. */
    int32_t *touched, touched_count;
    int64_t *shifts;
    bool *is_touched;
};

void mover_start(struct mover *mover, struct walker *walker, struct random *random);
void mover_free(struct mover *mover);

void mover_propose(struct mover *mover, int32_t variable, struct move *move);
void mover_make(struct mover *mover, const struct move *move);

#endif
