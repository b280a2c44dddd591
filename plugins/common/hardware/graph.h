/* A plain undirected graph, with its adjacency in compressed rows. */
#ifndef COMMON_GRAPH_H
#define COMMON_GRAPH_H

#include <chimera/model.h>

/* An edge is two arcs. Those of node i are row_start[i] to row_start[i + 1] - 1, and lead to
 * neighbours[arc], ascending. */
struct graph {
    int32_t node_count;
    const int32_t *row_start;
    const int32_t *neighbours;
};

#define FOR_EACH_ARC(arc, graph, node)                                                             \
    for (int32_t arc = (graph)->row_start[node], arc##_end = (graph)->row_start[(node) + 1];       \
         (arc) < arc##_end; (arc)++)

static inline int32_t graph_degree(const struct graph *graph, int32_t node)
{
    return graph->row_start[node + 1] - graph->row_start[node];
}

static inline int32_t graph_arc_count(const struct graph *graph)
{
    return graph->row_start[graph->node_count];
}

/* The model's couplings. It borrows from the model, and is not to be freed. */
struct graph graph_of_model(const chimera_model *model);
/* Leaves out linear terms, loops and repeats. Weights do not matter. */
struct graph graph_of_terms(int32_t node_count, const chimera_term *terms, size_t term_count);
struct graph graph_complete(int32_t node_count);
/* The part on these nodes, which ascend. Its node i is nodes[i]. */
struct graph graph_induced(const struct graph *graph, const int32_t *nodes, int32_t count);
void graph_free(struct graph *graph);

/* CHIMERA_NONE if there is no such edge. */
int32_t graph_arc(const struct graph *graph, int32_t from, int32_t to);
int32_t graph_largest_degree(const struct graph *graph);
/* By node, the number of its component, or CHIMERA_NONE if it has no edge. The caller frees them.
 */
int32_t *graph_components(const struct graph *graph, int32_t *count);
/* A node in the middle of the largest component of a graph that has nodes. */
int32_t graph_centre(const struct graph *graph);

#endif
