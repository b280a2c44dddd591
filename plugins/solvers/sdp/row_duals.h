/* The constraints' part of a dual: products of slacks, which are taken out of the energy. */
#ifndef SDP_ROW_DUALS_H
#define SDP_ROW_DUALS_H

#include "relaxation.h"

/* Their slacks count the nodes, and then the hard rows. Only that of a row with two values, times
 * its own other side, may have a negative amount: it is 0 in a feasible state. */
struct product_list {
    struct slack_product *items;
    size_t count;
};

/* For the inequalities, with the relaxation's duals. Amounts are multiples of `grid`. */
void list_inequality_products(struct product_list *list, const struct relaxation *relaxation,
                              double grid);
/* For each equation e, with the slopes of the live rows: 2 slope e s + stiffness (e s)^2. The
 * second terms add about `trace` to the diagonal, but at least what makes them outweigh the costs.
 */
void list_equation_products(struct product_list *list, const struct relaxation *relaxation,
                            const double *slopes, double trace, double grid);
double least_equation_trace(const struct relaxation *relaxation);

/* The matrix less the products. Their diagonal is added to `diagonal`, and the most that rounding
 * has moved a row or its column to `errors`. */
struct sparse without_products(const struct sparse *matrix, const struct product_list *list,
                               const struct relaxation *relaxation, double *diagonal,
                               double *errors);

#endif
