/* Lists of terms: to fill a draft, and to get a model back in the terms of any problem. They leave
 * out a model's products and constraints. */
#ifndef LIB_TERMS_H
#define LIB_TERMS_H

#include "lib/base/decimal.h"

#include <chimera/model.h>

/* Starts zeroed. The owner frees `items`. */
struct terms {
    chimera_term *items;
    size_t count;
    double constant;
    bool lost_digits;                  /* of a weight that was to be added exactly */
    struct long_decimal constant_rest; /* what `constant` leaves out */
};

void terms_add(struct terms *terms, int32_t u, int32_t v, double weight);

/* The constant with all its digits. */
struct long_decimal terms_constant(const struct terms *terms);
void terms_set_constant(struct terms *terms, struct long_decimal constant);
/* Sets lost_digits if the sum has no room for all its digits before the point. */
void terms_add_constant(struct terms *terms, struct long_decimal constant);
struct long_decimal draft_constant(const chimera_draft *draft);
void draft_set_constant(chimera_draft *draft, struct long_decimal constant);
/* Makes it the objective that the model has at this H, in halves of its wide unit. */
void terms_set_constant_at(struct terms *terms, const chimera_model *model, __int128_t halves);
/* The same where all variables of a QUBO are 0 (the spin -1), or where nothing is cut. */
void terms_set_constant_at_equal_spins(struct terms *terms, const chimera_model *model, int spin);

/* A draft of these terms with the variables of `model`: their labels, and their places if the
 * edges allow. It borrows from both. */
chimera_draft terms_draft(const struct terms *terms, chimera_problem problem,
                          const chimera_model *model);

/* For a draft whose weights are multiples of half the model's unit: keeps all their digits, unless
 * unit_can_be_inherited says otherwise. */
bool unit_can_be_inherited(const chimera_model *model);
void draft_inherit_unit(chimera_draft *draft, const chimera_model *model);

/* The model's H, in the same order as below. */
struct terms terms_of_energy(const chimera_model *model);

/* The model's objective as an Ising problem or a QUBO, to be optimised in the model's sense: one
 * linear term for each spin, zero or not, and then one term for each edge. */
struct terms terms_of_objective(const chimera_model *model, chimera_problem problem);

/* The model's weights times `factor` as the edges of a graph, with fields as edges to one more
 * node. As c s t = c - 2 c cut, the factor -2 * objective_scale gives the objective, constant
 * included. */
struct terms terms_of_cut(const chimera_model *model, double factor);

/* A zero linear term, unless it is all that keeps an uncoupled variable in a file. */
bool term_is_needless(const chimera_model *model, chimera_term term);

#endif
