/* A small subgraph whose best cut can be found by enumeration, and so whose cut polytope can be
 * separated exactly. Values are y = 1 - 2 x, the products of the spins. */
#ifndef CUTS_WINDOW_H
#define CUTS_WINDOW_H

#include "common/cuts/cut_graph.h"
#include "common/cuts/inequalities.h"

enum { MAX_CORE_NODES = 8, MAX_LOOSE_NODES = 8, MAX_WINDOW_EDGES = 52 };

/* Without a K5 minor, the cycles describe the whole polytope. */
enum { LEAST_EDGES_FOR_K5 = 10 };

/* Its nodes are the core, then the root, then the loose ones, which have no edges among them. */
enum {
    WINDOW_ROOT = MAX_CORE_NODES,
    FIRST_LOOSE_NODE,
    WINDOW_NODES = FIRST_LOOSE_NODE + MAX_LOOSE_NODES
};

struct window_edge {
    int32_t column;
    int8_t first, second; /* first < second */
};

struct window {
    int32_t core_count, edge_count;
    struct window_edge edges[MAX_WINDOW_EDGES];
};

/* The subgraph on these nodes, by their places in the window. A place may hold CHIMERA_NONE. */
struct window window_make(const struct cut_graph *graph, const int32_t nodes[WINDOW_NODES]);

/* Adds the facet that the way from the polytope's centre to x leaves by, if x is outside. */
void separate_window(const struct window *window, const double *x, struct inequalities *found,
                     int32_t label);

#endif
