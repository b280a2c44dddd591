#include "merged_graph.h"

#include "lib/base/memory.h"

#include <float.h>
#include <math.h>

static bool has_exact_sums(const struct cut_graph *graph)
{
    long double total = 0;
    for (int32_t edge = 0; edge < graph->edge_count; edge++) {
        double coupling = graph->edges[edge].coupling;
        total += fabs(coupling);
        if (total > 0x1p53L || coupling != (double)(int64_t)coupling)
            return false;
    }
    return true;
}

static long double constant_of(const struct subproblem *subproblem, bool is_exact)
{
    const struct cut_graph *graph = subproblem->graph;
    long double sum = 0, error = 0;
    for (const chimera_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
        literal difference = subproblem->places[edge->u] ^ subproblem->places[edge->v];
        if (node_of(difference) == 0) {
            sum += sign_of(difference) * edge->coupling;
            error += LDBL_EPSILON * fabsl(sum);
        }
    }
    const long double shift = subproblem->rows ? subproblem->rows->energy_shift : 0;
    sum = is_exact ? sum : sum - 2 * error;
    return shift != 0 ? nextafterl(sum + shift, -INFINITY) : sum;
}

/* Adds the edges that leave the merged node from one of the graph's. Returns their rounding. */
static double add_member(struct sparse_builder *builder, const struct subproblem *subproblem,
                         int32_t member, double epsilon, double weight_error)
{
    const struct cut_graph *graph = subproblem->graph;
    double error = 0;
    for (int32_t i = graph->row_start[member]; i < graph->row_start[member + 1]; i++) {
        literal other = subproblem->places[graph->adjacent[i].node];
        double coupling = graph->edges[graph->adjacent[i].edge].coupling;
        if (node_of(other) == builder->row || coupling == 0)
            continue;
        sparse_add(builder, node_of(other), sign_of(other ^ subproblem->places[member]) * coupling);
        error += epsilon * fabs(builder->sums[node_of(other)]) + weight_error;
    }
    return error;
}

struct merged_graph merged_graph_of(const struct subproblem *subproblem, double weight_error)
{
    const struct cut_graph *graph = subproblem->graph;
    size_t size = (size_t)subproblem->node_count;
    bool is_exact = has_exact_sums(graph);
    /* Each node's members form a list. Both arrays hold 1 + a member, or 0 at its end. */
    int32_t *first = allocate(size, sizeof *first);
    int32_t *next = allocate((size_t)graph->node_count, sizeof *next);
    for (int32_t member = graph->node_count - 1; member >= 0; member--) {
        next[member] = first[node_of(subproblem->places[member])];
        first[node_of(subproblem->places[member])] = member + 1;
    }
    struct sparse_builder builder = sparse_start(subproblem->node_count);
    double *errors = allocate(size, sizeof *errors);
    for (size_t node = 0; node < size; node++) {
        for (int32_t link = first[node]; link > 0; link = next[link - 1])
            errors[node] += add_member(&builder, subproblem, link - 1, is_exact ? 0 : DBL_EPSILON,
                                       weight_error);
        sparse_end_row(&builder);
    }
    free(first);
    free(next);
    return (struct merged_graph){constant_of(subproblem, is_exact), sparse_finish(&builder),
                                 errors};
}

void merged_graph_free(struct merged_graph *merged)
{
    sparse_free(&merged->couplings);
    free(merged->errors);
    free(merged->dropped);
    free(merged->loosened);
}

static void lower_constant(struct merged_graph *merged, long double amount)
{
    merged->constant = nextafterl(merged->constant - amount, -INFINITY);
}

static bool are_in_one_part(int32_t first, int32_t second, int32_t size, int depth)
{
    for (int32_t low = 0, high = size; depth > 0; depth--) {
        int32_t middle = low + (high - low) / 2;
        if ((first < middle) != (second < middle))
            return false;
        *(first < middle ? &high : &low) = middle;
    }
    return true;
}

void merged_graph_split(struct merged_graph *merged, int depth)
{
    struct sparse *graph = &merged->couplings;
    int32_t hub = node_with_most_edges(graph), kept = 0;
    for (int32_t node = 0, i = 0; node < graph->size; node++) {
        for (; i < graph->row_start[node + 1]; i++) {
            int32_t other = graph->columns[i];
            if (node == hub || other == hub || are_in_one_part(node, other, graph->size, depth)) {
                graph->columns[kept] = other;
                graph->values[kept++] = graph->values[i];
            } else if (node < other) {
                *APPEND(merged->dropped, merged->dropped_count) = (struct tie){node, 2 * other};
                lower_constant(merged, fabs(graph->values[i]));
            }
        }
        graph->row_start[node + 1] = kept;
        lower_constant(merged, merged->errors[node]);
    }
}

static void add_to_coupling(struct merged_graph *merged, int32_t node, int32_t other, double amount)
{
    struct sparse *graph = &merged->couplings;
    int32_t i = graph->row_start[node];
    while (graph->columns[i] != other)
        i++;
    assert(i < graph->row_start[node + 1]);
    graph->values[i] += amount;
    merged->errors[node] += DBL_EPSILON * fabs(graph->values[i]);
}

void merged_graph_loosen(struct merged_graph *merged, const struct tie *ties, size_t count,
                         double amount)
{
    for (const struct tie *tie = ties; tie < ties + count; tie++) {
        add_to_coupling(merged, tie->first, node_of(tie->second),
                        2 * amount * sign_of(tie->second));
        add_to_coupling(merged, node_of(tie->second), tie->first,
                        2 * amount * sign_of(tie->second));
    }
    lower_constant(merged, amount * (2 * (long double)count - 4));
    merged->loosened = duplicate(ties, count, sizeof *ties);
    merged->loosened_count = count;
    merged->loosening = amount;
}

int32_t node_with_most_edges(const struct sparse *graph)
{
    int32_t best = 0;
    for (int32_t node = 0; node < graph->size; node++)
        best = sparse_degree(graph, node) > sparse_degree(graph, best) ? node : best;
    return best;
}

bool is_hub(const struct sparse *graph, int32_t node)
{
    enum { TIMES_THE_MEAN = 4, LEAST_DEGREE = 32 };
    return sparse_degree(graph, node) >
           LEAST_DEGREE + TIMES_THE_MEAN * (graph->row_start[graph->size] / graph->size);
}

int32_t hub_of(const struct sparse *graph)
{
    const int32_t node = node_with_most_edges(graph);
    return is_hub(graph, node) ? node : CHIMERA_NONE;
}
