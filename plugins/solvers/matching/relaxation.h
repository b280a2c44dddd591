/* A state breaks an edge if the edge's term of the energy is positive: H = 2 * sum of |J| over the
 * broken edges - sum of all |J|. Round any cycle, the broken edges and the positive couplings are
 * both odd or both even in number. The relaxation asks that only of the faces. */
#ifndef MATCHING_RELAXATION_H
#define MATCHING_RELAXATION_H

#include "faces.h"

#define SECONDS_PER_EDGE 2e-6 /* of one matching, roughly */

struct relaxation {
    chimera_host *host;
    const chimera_model *model;
    struct faces faces;
    int shift;            /* a cost of 2^shift stands for the model's unit, or else for 1 */
    int64_t *costs;       /* by edge: |J|, rounded down to an even number */
    int64_t total_weight; /* rounded up */
    int64_t solved_count;
};

struct relaxation relaxation_make(chimera_host *host, const chimera_model *model);
void relaxation_free(struct relaxation *relaxation);

/* Changes the problem on some edges. All arrays are by edge. */
struct bias {
    const bool *is_affected, *is_broken;
    /* Either those edges must be as `is_broken` says, or else at least one of them must not be. */
    bool is_pin;
};

/* Finds the cheapest edges to break, and a bound on the energy, in the model's unit, of all states
 * that agree with the bias. That may be NULL, and needs a unit unless it is a pin. Returns false if
 * the host says to stop. */
bool relaxation_solve(struct relaxation *relaxation, const struct bias *bias, bool *is_broken,
                      long double *bound);

#endif
