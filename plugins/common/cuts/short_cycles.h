/* The triangles and the chordless 4-cycles of a graph, listed once. */
#ifndef CUTS_SHORT_CYCLES_H
#define CUTS_SHORT_CYCLES_H

#include "common/cuts/cycle.h"

struct short_cycle {
    int32_t edges[4]; /* the last is CHIMERA_NONE in a triangle */
};

/* The owner frees `items`. */
struct short_cycles {
    struct short_cycle *items;
    size_t count;
};

/* On a large dense graph the list is cut short, and the search for odd cycles finds the rest. */
struct short_cycles short_cycles_list(const struct cut_graph *graph);

/* The steps that the sink gets have no nodes. */
void separate_short_cycles(const struct short_cycles *cycles, const double *x,
                           struct cycle_sink sink);
/* For each edge, of the violated cycles in which it is the lightest, one whose other edges are
 * heavy. The LP mends such a cycle by moving that edge alone. */
void separate_one_cycle_per_edge(const struct short_cycles *cycles, const struct cut_graph *graph,
                                 const double *x, struct cycle_sink sink);

#endif
