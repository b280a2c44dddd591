/* The equations' part of the Lagrangian: 2 m W + penalty |W|^2 for each, where W = e' V and the
 * multiplier m is a vector. Only a penalty that is far too stiff for a plain step holds W near 0.
 * So it is taken at the W that the step will lead to, which conjugate gradients find. */
#ifndef SDP_KERNELS_EQUATIONS_H
#define SDP_KERNELS_EQUATIONS_H

#include "row_terms.h"

enum { EQUATION_ARRAYS = 4 };

struct equations {
    struct live_row *rows;
    int32_t count;
    /* EQUATION_ARRAYS rows for each equation, of which the first keeps its penalty times W. Then a
     * row for each node. */
    float *space;
    float *mobilities; /* two for each equation */
};

struct equation_kernels {
    /* Adds to the whole gradient, and moves the multipliers, which are the factor's rows after the
     * nodes'. Returns their part of the Lagrangian. */
    double (*add_gradient)(const struct lagrangian *lagrangian, const struct row_terms *terms,
                           const struct equations *equations, const struct step_rule *rule,
                           float *gradient);
};

DECLARE_BUILDS(struct equation_kernels, equation_kernels);

#endif
