/* A model's H on x = (1 + s) / 2, less the squares that have been found in it. */
#ifndef LIFT_REMAINDER_H
#define LIFT_REMAINDER_H

#include "common/penalties/restatement.h"

/* weight * (sum of factor * x - side)^2 */
struct square {
    struct linear_form form; /* without a constant */
    double weight;
    double side; /* a multiple of 1/2 */
};

struct membership {
    int32_t square;
    double factor;
};

struct remainder {
    const chimera_model *model;
    struct square *squares;
    size_t count;
    struct memberships {
        struct membership *items;
        size_t count;
    } * memberships; /* by variable */
    int64_t work;    /* entries visited */
};

/* The couplings of one variable. */
struct column {
    double *values; /* by variable */
    int32_t *others, count;
    bool *is_listed;
};

void remainder_start(struct remainder *remainder, const chimera_model *model);
/* Takes the form over. */
void remainder_take_out(struct remainder *remainder, struct square square);
/* Puts back the squares whose weight has been set to 0. Returns whether there were any. */
bool remainder_put_back(struct remainder *remainder);
void remainder_free(struct remainder *remainder);

/* The coefficient of x. */
double remainder_linear(const struct remainder *remainder, int32_t variable);

void column_start(struct column *column, const chimera_model *model);
void column_load(struct column *column, struct remainder *remainder, int32_t variable);
void column_free(struct column *column);

#endif
