/* The inequalities' part of the Lagrangian. With W = b' V for each row b, and a multiplier m:
 *
 *     a row with two values  as a clique, but m may be negative
 *     a product p of slacks  (t^2 - m^2) / (2 penalty), where t = max(0, m - penalty p)
 *
 * In a product, slacks are divided by their half ranges. */
#ifndef SDP_KERNELS_ROW_TERMS_H
#define SDP_KERNELS_ROW_TERMS_H

#include "rows.h"

struct live_row {
    int32_t first, count; /* of its entries */
    int32_t half_range, slot;
    int32_t origin; /* among the hard rows */
    float penalty;
    float dual; /* t; or for an equation, the part of its force along the constant */
};

/* Whether its slacks can stand in product cuts. */
static inline bool is_multiplied(const struct live_row *row)
{
    return row->half_range > 0 && row->slot >= 0;
}

/* Each slack is 2 * k, plus 1 for a minus, where k counts the slots of rows, and then the nodes. */
struct product_cut {
    int32_t first, second; /* the first is a row's */
    float multiplier, penalty, dual;
};

struct row_terms {
    literal constant;
    struct live_row *rows; /* those that a state of the subproblem could break, equations first */
    struct cost_entry *entries;
    int32_t count, equation_count, slot_count;
    float *multipliers; /* by hard row */
    struct product_cut *cuts;
    size_t cut_count;
    float *sums, *sum_gradients; /* by slot: W over the half range, and the gradient there */
};

struct row_term_kernels {
    /* As add_gradient. */
    double (*add_gradient)(const struct lagrangian *lagrangian, const struct row_terms *terms,
                           const struct step_rule *rule, float *gradient);
};

DECLARE_BUILDS(struct row_term_kernels, row_term_kernels);

#endif
