/* Tells lattices from other graphs, by how fast a spin's neighbourhood grows. */
#ifndef COMMON_NEIGHBOURHOODS_H
#define COMMON_NEIGHBOURHOODS_H

#include <chimera/model.h>

/* Whether each of a few spins has at most so many others within so many hops. */
bool has_few_within(const chimera_model *model, int hops, int32_t most);

#endif
