/* Carries a problem's constraints and products through a transform that keeps all its variables. */
#ifndef COMMON_CARRYING_H
#define COMMON_CARRYING_H

#include "lib/model/terms.h"

#include <chimera/plugin.h>

/* Emits the input as a problem of this kind, as terms_of_wide_form would, and fills in the mapping.
 * Each state keeps its H, up to a factor, and its violations. `signs` negates spins of an Ising
 * result, and may be NULL. It skips where products would change their kind of variable, or MaxCut
 * would need a node for the fields. */
chimera_result emit_with_constraints_and_products(chimera_host *host, const chimera_model *input,
                                                  chimera_problem problem, bool keeps_objective,
                                                  const int8_t *signs, chimera_mapping *mapping);

/* Negates the weights of an Ising problem's terms along with their spins. */
void terms_reverse_spins(struct terms *terms, const int8_t *signs);

#endif
