/* The cliques' part of a step in 16-bit fixed point. Their rows are then half as long and stay in
 * the first cache. Sums wrap round, so only their change since the last step has to be in range. */
#ifndef SDP_KERNELS_SHORT_ROWS_H
#define SDP_KERNELS_SHORT_ROWS_H

#include "lagrangian.h"

enum { SHORT_CHUNK = 2 * CHUNK, MOST_HUBS = 4 };

struct short_rows {
    int32_t rank;    /* the factor's, in whole short chunks */
    int16_t *factor; /* NULL if the steps are in floats */
    float range;     /* by which a gradient's entries may differ from what their rows suggest */
    /* Their gradients change far more than the others', and are summed in floats. */
    int32_t hubs[MOST_HUBS], hub_count;
    int8_t *hub_factors; /* by hub and clique: the sum of the signs of its literals there */
};

/* What one slice of a step works on. */
struct short_slice {
    int16_t *gradient;
    float needed_range; /* for its duals and its nodes' gradients, in the last step */
};

struct short_row_kernels {
    void (*round_rows)(const struct lagrangian *lagrangian, const struct short_rows *rows,
                       struct range nodes);
    /* As the cliques' part of add_gradient. Only the hubs' share goes into `gradient`. */
    double (*add_cliques)(const struct lagrangian *lagrangian, const struct short_rows *rows,
                          struct range cliques, float multiplier_rate, struct short_slice *slice,
                          float *gradient);
    /* Moves these nodes' rows of all slices into `gradient`, which has the costs' part. Returns the
     * range that they needed. */
    float (*collect)(const struct lagrangian *lagrangian, const struct short_rows *rows,
                     struct range nodes, const struct short_slice *slices, int32_t slice_count,
                     float *gradient);
};

DECLARE_BUILDS(struct short_row_kernels, short_row_kernels);

#endif
