/* A model, or a part of it, as the search needs it: on x = (1 + s) / 2, and in floats. They are
 * exact for small whole weights, and otherwise only guide the search, since the host scores its
 * states. */
#ifndef TABU_PROBLEM_H
#define TABU_PROBLEM_H

#include "matrix.h"

#include <chimera/model.h>

struct row_entry {
    int32_t variable;
    int64_t factor;
};

struct row {
    int64_t lower, upper;
    int32_t first, count; /* of its entries, which ascend */
    chimera_softness softness;
    /* What a violation by 1 costs. For a hard row that is 1 over its mean factor. */
    float weight;
    /* problem_finish sets the rest. */
    int64_t largest_factor;
    /* If its variables lie close together: the factors of all from `span_start` on. */
    float *span;
    int32_t span_start, span_count;
};

/* One variable's place in a row. */
struct column_entry {
    int32_t row, entry;
    int64_t factor;
};

struct product {
    int32_t first, degree; /* in product_variables */
    float weight;
};

/* cost = sum of linear * x + sum of couplings * x * x + the products + the soft rows */
struct problem {
    int32_t size;
    const struct field_kernels *kernels;
    float *linear;
    struct matrix couplings;
    struct matrix conflicts; /* 1 for two variables that may not both be 1 */
    struct row *rows;
    struct row_entry *entries;
    size_t row_count, entry_count;
    struct product *products;
    int32_t *product_variables;
    size_t product_count, product_variable_count;
    bool has_spin_products;

    /* problem_finish sets the rest: for each variable its rows, and its products. */
    int32_t *column_start, *membership_start;
    struct column_entry *columns;
    int32_t *memberships;
    bool has_hard_rows;
    int64_t sweep_work; /* for flipping each variable once; see walker.h */
};

/* These two take the entries or variables that were appended since the last. */
void problem_end_row(struct problem *problem, struct row row);
void problem_end_product(struct problem *problem, float weight);
void problem_finish(struct problem *problem);
/* With how many others a variable shares a term or a row, on average and with repeats. */
double problem_mean_degree(const struct problem *problem);
void problem_free(struct problem *problem);

static inline bool problem_is_constrained(const struct problem *problem)
{
    return problem->has_hard_rows || problem->conflicts.entry_count > 0;
}

static inline bool problem_is_plain(const struct problem *problem)
{
    return problem->row_count == 0 && problem->conflicts.entry_count == 0 &&
           problem->product_count == 0;
}

static inline int64_t row_violation(const struct row *row, int64_t sum)
{
    const int64_t under = row->lower - sum, over = sum - row->upper,
                  excess = under > over ? under : over;
    return excess > 0 ? excess : 0;
}

static inline double row_cost(const struct row *row, int64_t sum)
{
    const double violation = (double)row_violation(row, sum);
    return row->weight * violation * (row->softness == CHIMERA_SOFT_QUADRATIC ? violation : 1);
}

#endif
