/* Lists the feasible states of a block that can be part of an optimal state. */
#ifndef BLOCKS_LISTING_H
#define BLOCKS_LISTING_H

#include "forest.h"
#include "lib/model/wide_form.h"

#include <chimera/plugin.h>

enum { MOST_BLOCK_SPINS = 256, WORD_BITS = 64, BLOCK_WORDS = MOST_BLOCK_SPINS / WORD_BITS };
#define SECONDS_PER_VISIT 8e-9
/* Above any cost. */
#define NO_COST ((wide_t)1 << 125)

/* Costs are energies above that of all spins down, in wide units. */
struct block_state {
    uint64_t is_up[BLOCK_WORDS]; /* by place */
    wide_t cost;
    wide_t hope; /* a lower bound with some of its couplings to other blocks */
};

static inline int32_t next_up(const struct block_state *state, int32_t from)
{
    for (; from < MOST_BLOCK_SPINS; from = (from / WORD_BITS + 1) * WORD_BITS) {
        const uint64_t later = state->is_up[from / WORD_BITS] >> from % WORD_BITS;
        if (later)
            return from + __builtin_ctzll(later);
    }
    return MOST_BLOCK_SPINS;
}

struct block_states {
    struct block_state *items;
    size_t count;
};

struct lister *lister_make(chimera_host *host, const chimera_model *model,
                           const struct forest *forest);
void lister_free(struct lister *self);

/* About how many partial states list_states visits. */
double estimate_visits(struct lister *self, const struct block *block);
/* False if the host says to stop, or if they are more than `most`. The caller frees the items. */
bool list_states(struct lister *self, const struct block *block, size_t most,
                 struct block_states *states);

#endif
