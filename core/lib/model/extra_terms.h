/* The Ising form of a draft that has constraints or products. */
#ifndef LIB_EXTRA_TERMS_H
#define LIB_EXTRA_TERMS_H

#include "lib/model/ising_form.h"

/* As ising_form_compute, and fills in the constraints and the products too. */
bool extra_terms_compute(const chimera_draft *draft, chimera_model *model, struct exact_form *exact,
                         struct error *error);

#endif
