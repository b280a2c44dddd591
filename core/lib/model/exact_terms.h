/* Terms that keep every digit of a model's wide form. A weight with more digits than a double holds
 * becomes several terms, which add up. Their draft must have has_no_unit set. */
#ifndef LIB_EXACT_TERMS_H
#define LIB_EXACT_TERMS_H

#include "lib/model/terms.h"
#include "lib/model/wide_form.h"

/* Whether its weights have too many digits to be handed on as one double each. */
bool needs_exact_terms(const chimera_model *model);

void terms_add_in_parts(struct terms *terms, int32_t u, int32_t v, struct long_decimal weight);
/* Adds count * unit * factor. The unit is a decimal, and the factor a multiple of 1/4 up to 8. */
void terms_add_exactly(struct terms *terms, int32_t u, int32_t v, wide_t count, struct unit unit,
                       double factor);

/* A model that needs them, as a problem of this kind. With `keeps_objective` each state has the
 * same objective. Otherwise the problem has the same H in its usual sense, and no constant. In
 * MaxCut, fields become edges to one more node. */
struct terms terms_of_wide_form(const chimera_model *model, chimera_problem problem,
                                bool keeps_objective);

#endif
