/* A bound on a linear program that trusts nothing of the solver's arithmetic.
 *
 * For max w x with A x <= b and 0 <= x <= 1, any y >= 0 gives the bound y b + sum of max(d, 0),
 * where d = w - A' y. It is evaluated in 128-bit fixed point. */
#ifndef CUTS_DUAL_BOUND_H
#define CUTS_DUAL_BOUND_H

#include "common/cuts/cut_graph.h"
#include "common/cuts/inequalities.h"

/* The weight that no cut exceeds, if all cuts satisfy the rows. Any numbers will do for `duals`.
 * `reduced_costs` gets d: a cut in which an edge goes against the sign of its d loses |d| more. */
long double dual_bound(const struct cut_graph *graph, const struct inequalities *rows,
                       const double *duals, double *reduced_costs);

#endif
