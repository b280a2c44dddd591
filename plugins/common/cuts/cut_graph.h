/* A weighted graph whose cuts are the states of a model: H = weight_sum - 2 * weight of the cut.
 *
 * Node i is spin i. Fields are edges to one more node, which counts as +1. */
#ifndef CUTS_CUT_GRAPH_H
#define CUTS_CUT_GRAPH_H

#include <chimera/model.h>

struct adjacency {
    int32_t node, edge;
};

struct cut_graph {
    int32_t node_count, edge_count;
    int32_t root;        /* the node for the fields, or else one with the most edges */
    chimera_edge *edges; /* a weight may be 0 */
    long double weight_sum;
    /* Node i has the entries row_start[i] to row_start[i + 1] - 1, by ascending neighbour. */
    int32_t *row_start;
    struct adjacency *adjacent;
};

/* Weights are in the model's unit, if it has one. */
struct cut_graph cut_graph_of_model(const chimera_model *model);
void cut_graph_free(struct cut_graph *graph);

/* Appends an edge that the graph does not have. It is not adjacent to anything until the graph is
 * indexed again. */
void cut_graph_append(struct cut_graph *graph, int32_t first, int32_t second, double weight);
void cut_graph_index(struct cut_graph *graph);

/* CHIMERA_NONE if there is none. */
int32_t cut_graph_edge(const struct cut_graph *graph, int32_t first, int32_t second);

static inline int32_t cut_graph_degree(const struct cut_graph *graph, int32_t node)
{
    return graph->row_start[node + 1] - graph->row_start[node];
}

static inline int32_t other_end(const struct cut_graph *graph, int32_t edge, int32_t node)
{
    return graph->edges[edge].u ^ graph->edges[edge].v ^ node;
}

#endif
