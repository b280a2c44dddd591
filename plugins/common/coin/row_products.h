/* Products of a row with a variable or its negation, as in Sherali and Adams' reformulation. They
 * tie the columns of the objective's products to the constraints. */
#ifndef COIN_ROW_PRODUCTS_H
#define COIN_ROW_PRODUCTS_H

#include "common/cuts/inequalities.h"
#include "common/penalties/literal_row.h"

struct row_products {
    const chimera_model *model;
    struct multiplier *multipliers; /* by variable */
    int32_t *touched;
    double entries_left; /* so that the LP stays in proportion to the problem */
};

struct row_products row_products_start(const chimera_model *model);
void row_products_free(struct row_products *products);

/* For the upper side of a hard row: those that the objective would break otherwise. */
void add_row_products(struct row_products *products, const struct literal_row *row,
                      struct inequalities *rows);

#endif
