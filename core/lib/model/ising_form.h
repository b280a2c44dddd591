/* Converts a draft's terms to Ising weights, in integers where they have a unit. */
#ifndef LIB_ISING_FORM_H
#define LIB_ISING_FORM_H

#include "lib/model/unit.h"

#include <chimera/model.h>

/* What a model points to. */
struct exact_form {
    chimera_integers integers;
    struct chimera_exact_objective objective;
};

/* Fills in the model's edges, fields, offset and scale, given its spin count, problem and sense.
 * The draft's variables past those spins are for terms of the kind EXTRA. */
bool ising_form_compute(const chimera_draft *draft, chimera_model *model, struct exact_form *exact,
                        struct error *error);

#endif
