/* Solves a subproblem's relaxation roughly, in single precision: the method of multipliers for the
 * cliques, and L-BFGS on the factor. Nothing here needs to be exact. */
#ifndef SDP_RELAXATION_H
#define SDP_RELAXATION_H

#include "subproblem.h"

#include <chimera/plugin.h>

enum { HISTORY = 5 };

struct secant {
    float *move, *change; /* of the factor, and of the gradient */
    float curvature;      /* their product */
};

struct relaxation {
    chimera_host *host;
    const struct row_kernels *kernels;
    struct subproblem *subproblem;
    struct merged_graph merged;
    struct cost_entry *costs; /* half the couplings, over 2^cost_exponent */
    float *strengths;         /* by node: the length of its row of costs */
    float *softness;          /* by node: the preconditioner */
    float stiffness;          /* of the penalties */
    struct lagrangian lagrangian;
    struct evaluation now, trial;
    float *trial_factor, *direction;
    struct secant history[HISTORY]; /* the newest first */
    int history_count;
    float step_scale;
    double evaluation_count;
};

struct relaxation relaxation_start(chimera_host *host, const struct row_kernels *kernels,
                                   struct subproblem *subproblem);
void relaxation_free(struct relaxation *relaxation);

/* Call this at the start, and after any change to the cliques, the factor or the stiffness. */
void relaxation_refresh(struct relaxation *relaxation);
/* It ends early if the host says to stop. */
void relaxation_descend(struct relaxation *relaxation, int step_count);
void relaxation_update_multipliers(struct relaxation *relaxation);

/* Energies. The first is the Lagrangian's value, which moves steadily. The second is what
 * the bound would be if the descent had converged. */
double relaxation_value(const struct relaxation *relaxation);
double relaxation_dual_estimate(const struct relaxation *relaxation);

#endif
