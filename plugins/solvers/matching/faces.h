/* The faces of a flat graph. If it is not planar, they are short cycles, at most two through each
 * edge. A cycle that is no true face weakens the bound, but leaves it valid. */
#ifndef MATCHING_FACES_H
#define MATCHING_FACES_H

#include "embedding.h"

/* The caller frees `of_edge`. */
struct faces faces_find(chimera_host *host, const chimera_model *model);

#endif
