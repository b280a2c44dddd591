/* How often a sampler has read each of its best states, which are told apart by a hash. */
#ifndef HOST_MULTIPLICITIES_H
#define HOST_MULTIPLICITIES_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

/* Starts zeroed. */
struct multiplicities {
    struct drawn_state *items;
    size_t count, merged_count;
    __int128_t energy; /* of those states, in the model's wide unit */
    bool is_full;      /* there were too many to keep */
};

/* Forgets the earlier states if this one is better, and ignores it if it is worse. */
void multiplicities_add(struct multiplicities *self, const int8_t *state, size_t size,
                        __int128_t energy, int64_t reads);
/* Pairs of a number of reads, and how many states had so many; or NULL. */
json_t *multiplicities_describe(const struct multiplicities *self);
void multiplicities_free(struct multiplicities *self);

#endif
