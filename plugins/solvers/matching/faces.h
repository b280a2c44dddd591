/* The faces of a flat graph. If it is not planar, they are short cycles, at most two through each
 * edge. A cycle that is no true face weakens the bound, but leaves it valid. */
#ifndef MATCHING_FACES_H
#define MATCHING_FACES_H

#include <chimera/plugin.h>

struct faces {
    /* Face 0 is the outside: the edges that lie on exactly one of the others. */
    int32_t count;
    int32_t (*of_edge)[2]; /* both are 0 for an edge on no face */
    /* How many independent cycles are no sum of faces: 0 in the plane, and 2 on a torus. */
    int32_t missing_count;
};

/* The caller frees `of_edge`. */
struct faces faces_find(chimera_host *host, const chimera_model *model);

#endif
