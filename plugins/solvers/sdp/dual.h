/* The one place where a bound is made. For any t >= 0 and any d, with b holding a clique's signs,
 *
 *     H >= constant + sum of t - sum of (d + t * |b|^2)
 *
 * if the matrix with d on its diagonal, and C - sum of t b b' off it, is positive semidefinite. For
 * (b' s)^2 >= 1 in every state s. A Cholesky factorisation shows that it is. With constraints,
 * products of their slacks are taken out of C too. */
#ifndef SDP_DUAL_H
#define SDP_DUAL_H

#include "dissection.h"
#include "row_duals.h"

/* The relaxation's dual, rounded. All numbers but the energies are over 2^cost_exponent. */
struct dual {
    const struct relaxation *relaxation;
    double grid;         /* t and d are multiples of this power of two */
    double *multipliers; /* t, by clique */
    struct sparse matrix;
    struct dissection dissection;
    double *diagonal; /* as the relaxation has it, which leaves the matrix nearly semidefinite */
    struct subproblem bare; /* where dual_settle has got to */
    long double constant;   /* sum of t * (1 - |b|^2) */
    double estimate;        /* an energy: the bound, if that diagonal would do */
    double *proved;         /* d, from the last success */
    long double bound;      /* an energy: what that proves, or -INFINITY */

    struct product_list products; /* those of the inequalities, and then of the last success */
    size_t inequality_count;
    double *slopes; /* by live row, of the equations */
    double *errors; /* by node: the most that rounding the products has moved its row */
};

struct dual dual_of(const struct relaxation *relaxation);
void dual_free(struct dual *dual);

/* Finds the best diagonal for these multipliers, which is a relaxation without cliques. */
void dual_settle(struct dual *dual, int step_count, double deadline);
/* Takes the diagonal with which the matrix sends this state, of 1 and -1, to 0. If all cliques with
 * a multiplier are tight there, the estimate is then the state's energy, to the last digits. */
void dual_align(struct dual *dual, const float *state);
/* Energies: the step of a dual's numbers, and about the most that rounding takes from its bound. */
double dual_grid(const struct relaxation *relaxation);
double dual_rounding(const struct relaxation *relaxation);

/* Raises the diagonal by this much energy in all. Returns whether that proves a bound. */
bool dual_prove(struct dual *dual, double loss);

#endif
