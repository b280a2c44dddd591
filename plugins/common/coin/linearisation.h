/* A model with constraints or products as a MIP. Its first columns are the variables
 * x = (1 + s) / 2, and only those need be integral. A column for the product on each edge follows.
 *
 * The MIP is a relaxation: each feasible state is a point of it, with an energy that is no higher.
 * The two agree unless a constraint has too many digits, or a soft one's square is large. */
#ifndef COIN_LINEARISATION_H
#define COIN_LINEARISATION_H

#include "common/cuts/inequalities.h"

#include <chimera/model.h>

/* A point has the energy base - costs * columns, in units. Each column lies from 0 to 1. */
struct linearisation {
    const chimera_model *model;
    double *costs;
    int32_t column_count;
    long double base;
    struct inequalities rows;
    bool has_impossible_row;
};

struct linearisation linearise(const chimera_model *model);
void linearisation_free(struct linearisation *mip);

/* Adds rows that exclude this state, and no other feasible one. */
void cut_off_state(const chimera_model *model, const int8_t *state, struct inequalities *rows);

#endif
