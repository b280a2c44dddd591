/* A spanning forest of the edges whose x is furthest from 1/2. It rounds x to a cut, and each other
 * edge closes a cycle in it that is likely to be violated. */
#ifndef CUTS_FOREST_H
#define CUTS_FOREST_H

#include "common/cuts/cycle.h"

struct forest_node {
    int32_t parent_edge; /* CHIMERA_NONE at the top of a tree */
    int32_t depth;
    int8_t side; /* -1 or 1; the root's is 1 */
};

/* By node. If `is_weighted`, that distance counts times the edge's weight. The caller frees it. */
struct forest_node *forest_grow(const struct cut_graph *graph, const double *x, bool is_weighted);

/* Without a trimmer, the cycles keep their chords. */
void separate_forest_cycles(const struct cut_graph *graph, struct cycle_trimmer *trimmer,
                            const struct forest_node *forest, const double *x,
                            struct cycle_sink sink);

#endif
