/* Violated cliques are local. A window is a few dozen nodes round a centre, among which they are
 * sought. */
#ifndef SDP_WINDOWS_H
#define SDP_WINDOWS_H

#include "kernels/clique_search.h"
#include "merged_graph.h"

/* What all windows of one round are drawn from. */
struct window_source {
    const struct subproblem *subproblem;
    const struct sparse *graph;
    struct clique_index tight;
    int32_t width; /* the most nodes in a window */
    int32_t hub;   /* it is in every window; or CHIMERA_NONE */
};

struct window {
    const struct window_source *source;
    int32_t *nodes; /* the centre first, and then outwards */
    int32_t
        *positions; /* by node: 1 + its index in `nodes`; or else minus its edges into the window */
    int32_t *outside, outside_count; /* the nodes with such edges */
    float *rows;                     /* of the factor */
    struct gram gram;                /* its size is the window's */
};

struct window_source window_source_of(const struct subproblem *subproblem,
                                      const struct sparse *graph, int32_t width);
void window_source_free(struct window_source *source);

struct window window_start(const struct window_source *source);
void window_free(struct window *window);
/* If it is wide enough for all nodes, it takes them in their order. */
void window_move(struct window *window, int32_t centre, struct random *random);

/* Grows a clique of the graph from a position, at random, with signs that leave all its edges
 * unsatisfied. Its literals are the window's. Returns its size. */
int32_t frustrated_clique_at(const struct window *window, int32_t position, literal *literals,
                             struct random *random);

/* Random ones that hold the node. They are empty if it has none. */
void draw_tight_cliques(const struct window_source *source, int32_t node, struct clique *drawn,
                        int count, struct random *random);

#endif
