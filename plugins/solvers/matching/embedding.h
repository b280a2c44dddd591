/* The faces of a planar graph, by the left-right planarity test of de Fraysseix and Rosenstiehl. */
#ifndef MATCHING_EMBEDDING_H
#define MATCHING_EMBEDDING_H

#include "faces.h"

/* Fills in faces that start with only the outside, which stays empty. Returns false, and changes
 * nothing, if the graph is not planar or the host says to stop. */
bool embed_in_plane(chimera_host *host, const chimera_model *model, struct faces *faces);

#endif
