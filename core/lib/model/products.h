/* A model's terms of three or more variables. */
#ifndef LIB_PRODUCTS_H
#define LIB_PRODUCTS_H

#include "lib/model/terms.h"
#include "lib/model/unit.h"

/* Fills in the model's products but for their weights, and appends those to `terms` as terms of the
 * kind EXTRA. Before them come the products that turn out to have fewer than three variables. */
bool products_build(const chimera_draft *draft, chimera_model *model,
                    struct chimera_exact_objective *exact, struct terms *terms,
                    struct error *error);

/* -1 or 1 in an Ising problem, and otherwise 0 or 1. */
static inline int product_value(const chimera_model *model, int32_t product, const int8_t *state)
{
    const int32_t *variables = model->products[product].variables;
    int32_t down_count = 0;
    for (int32_t i = 0; i < model->products[product].degree; i++)
        down_count += state[variables[i]] < 0;
    return model->problem == CHIMERA_ISING ? 1 - 2 * (down_count & 1) : down_count == 0;
}

#endif
