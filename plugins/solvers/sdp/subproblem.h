/* A node of the tree: the graph with some nodes merged, and where its relaxation stands. */
#ifndef SDP_SUBPROBLEM_H
#define SDP_SUBPROBLEM_H

#include "common/cuts/cut_graph.h"
#include "kernels/rows.h"
#include "lib/random.h"

struct subproblem {
    const struct cut_graph *graph;
    literal *places; /* by node of the graph: what it has become */
    int32_t node_count, rank;
    float *factor;
    struct clique *cliques; /* by size, and then by literals */
    size_t clique_count;
    int cost_exponent; /* multipliers are energies over 2 to this power */
    long double bound; /* on the energy of its states */
    struct random random;
};

/* H = constant + sum over pairs of coupling * s * s, on a subproblem's nodes. */
struct merged_graph {
    long double constant;
    double error; /* the most that rounding in the sums has moved any energy */
    int32_t *row_start, *neighbours;
    double *couplings;
};

/* Zeroed, and aligned for the kernels. */
float *floats_allocate(size_t count);

struct subproblem subproblem_of_graph(const struct cut_graph *graph, uint64_t seed);
/* The states in which the node `gone` equals the literal `kept`. It starts from the parent's factor
 * and multipliers. */
struct subproblem subproblem_merge(struct subproblem *parent, int32_t gone, literal kept);
double subproblem_bytes(const struct subproblem *subproblem);
void subproblem_free(struct subproblem *subproblem);

/* Adds up to `amount` to each entry of the factor, and leaves the rows to be normalised. */
void subproblem_shake(struct subproblem *subproblem, float amount);

struct merged_graph merged_graph_of(const struct subproblem *subproblem);
void merged_graph_free(struct merged_graph *merged);

#endif
