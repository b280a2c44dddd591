/* Converts a draft's terms to Ising weights, in integers where they have a unit. */
#ifndef LIB_ISING_FORM_H
#define LIB_ISING_FORM_H

#include "lib/error.h"

#include <chimera/model.h>

/* Fills in the model's edges, fields, offset and scale, given its spin count, problem and sense.
 * Sets model->integers to `integers` if there is a unit. */
bool ising_form_compute(const chimera_draft *draft, chimera_model *model,
                        chimera_integers *integers, struct error *error);

#endif
