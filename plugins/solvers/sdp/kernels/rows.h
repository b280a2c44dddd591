/* One step of the relaxation, on a factor V whose rows are unit vectors. */
#ifndef SDP_KERNELS_ROWS_H
#define SDP_KERNELS_ROWS_H

#include "lagrangian.h"

/* Added to a row's squared length, which may be 0, before a division. */
#define TINY_SQUARE 1e-30F

/* A penalty bends the Lagrangian in one of a row's many directions. */
#define PENALTY_CURVATURE 0.2F

struct step_rule {
    float momentum;        /* the share of the velocity that a step keeps */
    float multiplier_rate; /* the share of t's change that the multipliers take */
    float growth;          /* of a row's gain, for as long as it does not swing */
    float most_gain;
};

struct row_kernels {
    /* Adds half the gradient of these rows of C, and of these cliques. Sets their duals, moves
     * their multipliers, and returns their part of the Lagrangian. */
    double (*add_gradient)(const struct lagrangian *lagrangian, struct range nodes,
                           struct range cliques, float multiplier_rate, float *gradient);
    /* Sets these nodes' duals from the sum of the gradients, which it clears, and moves their
     * rows by Nesterov's method. */
    void (*move_rows)(const struct lagrangian *lagrangian, struct range nodes,
                      const struct step_rule *rule, float *const *gradients,
                      int32_t gradient_count);
};

DECLARE_BUILDS(struct row_kernels, row_kernels);

#endif
