/* What the kernels of a step work on. */
#ifndef SDP_KERNELS_LAGRANGIAN_H
#define SDP_KERNELS_LAGRANGIAN_H

#include "../cliques.h"
#include "chunk.h"

struct cost_entry {
    int32_t column;
    float cost;
};

/* <C, X> + the sum over cliques of (t^2 - multiplier^2) / (2 penalty),
 * where X = V V' and t = max(0, multiplier + penalty * (1 - |sum of the clique's rows|^2)). */
struct lagrangian {
    int32_t node_count, rank;
    const int32_t *row_start;
    const struct cost_entry *costs;
    const struct clique_list *cliques;
    float *factor;
    float *motion; /* two rows for each node: its velocity, and its last gradient */
    float *base_steps, *step_gains; /* by node: their product is the length of its step */
    float *node_duals;   /* by node: the part of the gradient across its sphere, the dual y */
    float *clique_duals; /* by clique: the dual t */
};

struct range {
    size_t first, end;
};

#endif
