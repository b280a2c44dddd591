/* Builds the one model type from a problem in any terms. */
#ifndef LIB_MODEL_H
#define LIB_MODEL_H

#include "lib/error.h"

#include <chimera/model.h>

enum { MODEL_MAX_SPINS = 1 << 24, MODEL_MAX_TERMS = 1 << 26 };
#define MODEL_MAX_UNIT_PART 1000000000000000

/* NULL if the draft is not valid. */
const chimera_model *model_build(const chimera_draft *draft, struct error *error);
void model_free(const chimera_model *model);

/* Roughly how much memory the model takes. */
size_t model_bytes(const chimera_model *model);

#endif
