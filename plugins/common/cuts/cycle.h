/* Cycles and their odd-cycle inequalities.
 *
 * A cut crosses a cycle an even number of times. So for an odd set F of its edges, the length
 * sum over F of (1 - x) + sum over the others of x is at least 1. */
#ifndef CUTS_CYCLE_H
#define CUTS_CYCLE_H

#include "common/cuts/cut_graph.h"

/* A cycle that is shorter than 1 by less than this is not worth a row. */
#define LEAST_VIOLATION 1e-4

/* The edge leads to the next step's node, and from the last step back to the first. */
struct cycle_step {
    int32_t node, edge;
    bool is_crossed; /* it is in F */
};

/* Receives each violated cycle that a search finds. */
struct cycle_sink {
    void (*take)(void *context, const struct cycle_step *steps, int32_t length);
    void *context;
};

static inline double step_length(const double *x, int32_t edge, bool is_crossed)
{
    return is_crossed ? 1 - x[edge] : x[edge];
}

/* Chooses the F that makes the cycle shortest, and returns that length. */
double cross_cheapest_edges(struct cycle_step *steps, int32_t length, const double *x);

/* Room for making closed walks into chordless cycles, which are the facets. */
struct cycle_trimmer {
    const struct cut_graph *graph;
    int32_t *positions; /* by node: on the cycle, or CHIMERA_NONE */
    struct cycle_prefix *prefixes;
};

struct cycle_trimmer cycle_trimmer_make(const struct cut_graph *graph);
void cycle_trimmer_free(struct cycle_trimmer *trimmer);

/* Takes a closed walk with an odd F and a length below 1. Hands on a violated cycle within it. */
void trim_walk(struct cycle_trimmer *trimmer, struct cycle_step *steps, int32_t length,
               const double *x, struct cycle_sink sink);

#endif
