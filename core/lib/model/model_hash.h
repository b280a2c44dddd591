#ifndef LIB_MODEL_HASH_H
#define LIB_MODEL_HASH_H

#include "lib/base/hash.h"

#include <chimera/model.h>

/* Adds what determines the energies and the feasible states. */
void hash_model(struct hash *hash, const chimera_model *model);

#endif
