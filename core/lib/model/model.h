/* Builds the one model type from a problem in any terms. */
#ifndef LIB_MODEL_H
#define LIB_MODEL_H

#include "lib/base/error.h"
#include "lib/layout/degree.h"
#include "lib/model/limits.h"

#include <chimera/model.h>

/* NULL if the draft is not valid. */
const chimera_model *model_build(const chimera_draft *draft, struct error *error);
void model_free(const chimera_model *model);

/* It has neither constraints nor products. */
static inline bool model_is_plain(const chimera_model *model)
{
    return model->constraint_count == 0 && model->product_count == 0;
}

/* Roughly how much memory the model takes. */
size_t model_bytes(const chimera_model *model);

/* How many fields are not 0. */
int32_t model_field_count(const chimera_model *model);

/* It may have no constraints at all. */
static inline bool model_has_only_hard_rows(const chimera_model *model)
{
    return model->constraint_count == model->hard_constraint_count && model->product_count == 0;
}

#endif
