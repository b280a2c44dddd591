/* H = constant + sum over pairs of coupling * s * s, on a subproblem's nodes. */
#ifndef SDP_MERGED_GRAPH_H
#define SDP_MERGED_GRAPH_H

#include "sparse.h"
#include "subproblem.h"

/* Two nodes of an edge, which are equal if the literal is not negated. */
struct tie {
    int32_t first;
    literal second;
};

struct merged_graph {
    long double constant; /* rounded down */
    struct sparse couplings;
    double *errors; /* by node: the most that rounding has moved its couplings, all together */
    /* What has been done to it, for the certificate. Its energies are lower bounds since. */
    struct tie *dropped, *loosened;
    size_t dropped_count, loosened_count;
    double loosening;
};

/* Rounding includes that of each of the graph's weights by up to `weight_error`. */
struct merged_graph merged_graph_of(const struct subproblem *subproblem, double weight_error);
void merged_graph_free(struct merged_graph *merged);

/* Halves the order of the nodes `depth` times. Each edge between two parts goes, and counts as
 * satisfied. Only the node with the most edges keeps them all. */
void merged_graph_split(struct merged_graph *merged, int depth);

/* Takes amount * (sum over the ties of (first - second)^2 - 4) out of H. That is at least 0 in each
 * state that breaks a tie, so bounds hold for those states from now on. */
void merged_graph_loosen(struct merged_graph *merged, const struct tie *ties, size_t count,
                         double amount);

int32_t node_with_most_edges(const struct sparse *graph);
/* A hub, such as the node for the fields, is near to so many nodes that it has no place. */
bool is_hub(const struct sparse *graph, int32_t node);
/* The largest, or CHIMERA_NONE. */
int32_t hub_of(const struct sparse *graph);

#endif
