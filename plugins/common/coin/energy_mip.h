/* Turns what Cbc says into bounds, allowing for its floating-point tolerances. */
#ifndef COIN_ENERGY_MIP_H
#define COIN_ENERGY_MIP_H

#include "common/coin/coin.h"
#include "common/search/incumbent.h"

/* A MIP in which a point of value v has the energy base - scale * v, in units. */
struct energy_mip {
    struct incumbent *incumbent;
    struct lp *lp;
    const double *costs; /* by column */
    int32_t column_count;
    long double base;
    double scale;

    const double *branching_weights;
    bool has_general_cuts;
    bool is_relaxation, has_row_cuts; /* as in struct tree */
    void *context;
    struct inequalities (*separate)(void *context, const double *x); /* or NULL */
    void (*offer_solution)(void *context, const double *x);          /* to the incumbent */
};

/* For a MIP whose first columns are x = (1 + s) / 2. The caller frees it. */
int8_t *state_of_point(const chimera_model *model, const double *x);

/* Sets the LP's costs, searches, and puts the tree's counts into the record. */
chimera_result search_energy_mip(const struct energy_mip *mip);

#endif
