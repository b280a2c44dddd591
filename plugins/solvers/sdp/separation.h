/* Finds cliques that X = V V' violates. */
#ifndef SDP_SEPARATION_H
#define SDP_SEPARATION_H

#include "subproblem.h"

#include <chimera/plugin.h>

/* X, with its rows padded to whole chunks. */
struct gram {
    int32_t size, width;
    float *entries;
};

struct gram gram_of(const struct subproblem *subproblem);

static inline const float *gram_row(const struct gram *gram, int32_t node)
{
    return gram->entries + (ptrdiff_t)node * gram->width;
}

struct separation {
    chimera_host *host;
    const struct row_kernels *kernels;
    unsigned sizes;               /* a bit for each size of clique that is sought */
    double added[MAX_CLIQUE + 1]; /* so far, by size */
};

/* Drops the cliques without a multiplier, and adds violated ones. */
void renew_cliques(struct separation *separation, struct subproblem *subproblem);

#endif
