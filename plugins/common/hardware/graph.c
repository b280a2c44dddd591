#include "common/hardware/graph.h"

#include "lib/base/memory.h"
#include "lib/base/order.h"
#include "lib/model/terms.h"

#include <string.h>

/* Enough to find the corners of a grid. */
enum { LANDMARKS = 7 };

struct graph graph_of_model(const chimera_model *model)
{
    return (struct graph){model->spin_count, model->row_start, model->neighbours};
}

static bool is_edge(chimera_term term)
{
    return term.v != CHIMERA_NONE && term.v != term.u;
}

struct graph graph_of_terms(int32_t node_count, const chimera_term *terms, size_t term_count)
{
    int32_t *unsorted_start = allocate((size_t)node_count + 1, sizeof(int32_t));
    for (size_t i = 0; i < term_count; i++) {
        if (is_edge(terms[i])) {
            unsorted_start[terms[i].u]++;
            unsorted_start[terms[i].v]++;
        }
    }
    for (int32_t node = 0; node < node_count; node++)
        unsorted_start[node + 1] += unsorted_start[node];
    int32_t *neighbours = allocate((size_t)unsorted_start[node_count], sizeof *neighbours);
    for (size_t i = term_count; i-- > 0;) {
        if (is_edge(terms[i])) {
            neighbours[--unsorted_start[terms[i].u]] = terms[i].v;
            neighbours[--unsorted_start[terms[i].v]] = terms[i].u;
        }
    }
    int32_t *row_start = allocate((size_t)node_count + 1, sizeof *row_start), kept = 0;
    for (int32_t node = 0; node < node_count; node++) {
        int32_t first = unsorted_start[node], end = unsorted_start[node + 1];
        qsort(neighbours + first, (size_t)(end - first), sizeof *neighbours, compare_int32);
        for (int32_t arc = first; arc < end; arc++)
            if (arc == first || neighbours[arc] != neighbours[kept - 1])
                neighbours[kept++] = neighbours[arc];
        row_start[node + 1] = kept;
    }
    free(unsorted_start);
    return (struct graph){node_count, row_start, neighbours};
}

struct graph graph_complete(int32_t node_count)
{
    struct terms edges = {0};
    for (int32_t first = 0; first < node_count; first++)
        for (int32_t second = first + 1; second < node_count; second++)
            terms_add(&edges, first, second, 0);
    struct graph graph = graph_of_terms(node_count, edges.items, edges.count);
    free(edges.items);
    return graph;
}

struct graph graph_induced(const struct graph *graph, const int32_t *nodes, int32_t count)
{
    struct terms edges = {0};
    for (int32_t node = 0; node < count; node++) {
        FOR_EACH_ARC (arc, graph, nodes[node]) {
            const int32_t *earlier =
                bsearch(&graph->neighbours[arc], nodes, (size_t)node, sizeof *nodes, compare_int32);
            if (earlier)
                terms_add(&edges, (int32_t)(earlier - nodes), node, 0);
        }
    }
    struct graph part = graph_of_terms(count, edges.items, edges.count);
    free(edges.items);
    return part;
}

void graph_free(struct graph *graph)
{
    free((void *)graph->row_start);
    free((void *)graph->neighbours);
}

int32_t graph_arc(const struct graph *graph, int32_t from, int32_t to)
{
    const int32_t *found = bsearch(&to, graph->neighbours + graph->row_start[from],
                                   (size_t)graph_degree(graph, from), sizeof to, compare_int32);
    return found ? (int32_t)(found - graph->neighbours) : CHIMERA_NONE;
}

int32_t graph_largest_degree(const struct graph *graph)
{
    int32_t largest = 0;
    for (int32_t node = 0; node < graph->node_count; node++)
        largest = graph_degree(graph, node) > largest ? graph_degree(graph, node) : largest;
    return largest;
}

/* Breadth-first, over the nodes whose `steps` are 0. Counts from 1, and returns how many nodes it
 * reached. */
static int32_t count_steps(const struct graph *graph, int32_t start, int32_t *steps, int32_t *queue)
{
    int32_t end = 0;
    queue[end++] = start;
    steps[start] = 1;
    for (int32_t next = 0; next < end; next++) {
        FOR_EACH_ARC (arc, graph, queue[next]) {
            int32_t neighbour = graph->neighbours[arc];
            if (steps[neighbour] == 0) {
                steps[neighbour] = steps[queue[next]] + 1;
                queue[end++] = neighbour;
            }
        }
    }
    return end;
}

int32_t *graph_components(const struct graph *graph, int32_t *count)
{
    size_t nodes = (size_t)graph->node_count;
    int32_t *steps = allocate(nodes, sizeof *steps), *queue = allocate(nodes, sizeof *queue);
    int32_t *components = allocate(nodes, sizeof *components);
    *count = 0;
    for (int32_t node = 0; node < graph->node_count; node++) {
        int32_t size = steps[node] == 0 ? count_steps(graph, node, steps, queue) : 0;
        for (int32_t i = 0; i < size; i++)
            components[queue[i]] = size > 1 ? *count : CHIMERA_NONE;
        *count += size > 1;
    }
    free(steps);
    free(queue);
    return components;
}

static int32_t edge_of_largest_component(const struct graph *graph, int32_t *steps, int32_t *queue)
{
    int32_t farthest = 0, largest = 0;
    for (int32_t node = 0; node < graph->node_count; node++) {
        int32_t size = steps[node] == 0 ? count_steps(graph, node, steps, queue) : 0;
        if (size > largest) {
            largest = size;
            farthest = queue[size - 1];
        }
    }
    return farthest;
}

/* Each landmark lies as far as it can from the earlier ones, and the centre is the node whose
 * farthest landmark is nearest. */
int32_t graph_centre(const struct graph *graph)
{
    size_t count = (size_t)graph->node_count;
    int32_t *steps = allocate(count, sizeof *steps), *queue = allocate(count, sizeof *queue);
    int32_t *nearest = allocate(count, sizeof *nearest);
    int32_t *farthest = allocate(count, sizeof *farthest);
    int32_t landmark = edge_of_largest_component(graph, steps, queue), centre = landmark;
    for (int round = 0; round < LANDMARKS; round++) {
        memset(steps, 0, count * sizeof *steps);
        int32_t size = count_steps(graph, landmark, steps, queue);
        centre = landmark;
        for (int32_t i = 0; i < size; i++) {
            int32_t node = queue[i];
            nearest[node] = round == 0 || steps[node] < nearest[node] ? steps[node] : nearest[node];
            farthest[node] = steps[node] > farthest[node] ? steps[node] : farthest[node];
            landmark = nearest[node] > nearest[landmark] ? node : landmark;
            centre = farthest[node] < farthest[centre] ? node : centre;
        }
    }
    free(steps);
    free(queue);
    free(nearest);
    free(farthest);
    return centre;
}
