/* The faces of a planar graph, by the left-right planarity test of de Fraysseix and Rosenstiehl. */
#ifndef MATCHING_EMBEDDING_H
#define MATCHING_EMBEDDING_H

#include <chimera/plugin.h>

struct faces {
    /* Face 0 is the outside: the edges that lie on exactly one of the others. */
    int32_t count;
    int32_t (*of_edge)[2]; /* both are 0 for an edge on no face */
    /* How many independent cycles are no sum of faces: 0 in the plane, and 2 on a torus. */
    int32_t missing_count;
};

/* Fills in faces that start with only the outside, which stays empty. Returns false, and changes
 * nothing, if the graph is not planar or the host says to stop. */
bool embed_in_plane(chimera_host *host, const chimera_model *model, struct faces *faces);

#endif
