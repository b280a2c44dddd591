/* The one place where a bound is made. For any y, any t >= 0 and every state s of n nodes,
 *
 *     s' C s >= sum of y + sum of t + n * least eigenvalue of (C - Diag y - sum of t b b'),
 *
 * where b holds a clique's signs, because (b' s)^2 >= 1. */
#ifndef SDP_EIGEN_BOUND_H
#define SDP_EIGEN_BOUND_H

#include "subproblem.h"

/* With y in `normals` and t in `multipliers`, both over 2^cost_exponent. It allows for all
 * rounding. -INFINITY if the numbers are of no use. */
long double eigen_bound(const struct subproblem *subproblem, const struct merged_graph *merged,
                        const struct evaluation *duals);

#endif
