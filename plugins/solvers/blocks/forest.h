/* A block is a set of variables that the constraints tie together. Couplings may join blocks, as
 * they do the periods of a plan, but must not close a cycle of them. */
#ifndef BLOCKS_FOREST_H
#define BLOCKS_FOREST_H

#include <chimera/model.h>

struct block {
    int32_t *spins, size;
    int32_t parent; /* it comes earlier; CHIMERA_NONE for a root */
};

struct forest {
    struct block *blocks;
    int32_t count;
    int32_t *block_of, *place_of; /* by spin */
    bool has_cycle;
};

struct forest forest_of(const chimera_model *model);
void forest_free(struct forest *forest);

#endif
