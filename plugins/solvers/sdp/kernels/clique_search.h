/* Searches for short sums of rows, in the part of X = V V' that a window shows. Its literals number
 * the window's own nodes. */
#ifndef SDP_KERNELS_CLIQUE_SEARCH_H
#define SDP_KERNELS_CLIQUE_SEARCH_H

#include "lib/base/random.h"
#include "rows.h"

/* Rows are padded with zeros to whole chunks. */
struct gram {
    int32_t size, width;
    float *entries;
    float *counts, *sums; /* room for a row each: b and X b, for the clique in hand */
};

static inline const float *gram_row(const struct gram *gram, int32_t node)
{
    return gram->entries + (ptrdiff_t)node * gram->width;
}

struct clique_search_kernels {
    /* Sets the third literal to the best for the first two. Returns |sum|^2. */
    float (*close_triangle)(const struct gram *gram, literal *literals);
    /* Fills up the `given` literals to `size`: with a random one, and then the
     * best. Exchanges them one at a time while that shortens the sum. Returns |sum|^2. */
    float (*complete_clique)(const struct gram *gram, literal *literals, int32_t given,
                             int32_t size, struct random *random);
};

DECLARE_BUILDS(struct clique_search_kernels, clique_search_kernels);

#endif
