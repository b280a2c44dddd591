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

#endif
