/* Replays steps that each take a node out and keep the least energy. What is left falls into
 * connected components, whose bounds add up. */
#include "argument.h"
#include "lib/base/memory.h"

#include <string.h>

enum { MOST_DROPPED_DEGREE = 3 };

static int32_t next_node(struct tokens *tokens, const struct graph *graph)
{
    return (int32_t)next_number(tokens, 0, graph->node_count - 1);
}

/* The node takes its best value, which gives -|a s + b t + c u|. That is even in the three
 * neighbours, so its four values at s = 1 determine a constant and three couplings. */
static void drop_node(struct tokens *tokens, struct graph *graph)
{
    const int32_t own = next_node(tokens, graph);
    int32_t ends[MOST_DROPPED_DEGREE] = {own, own, own}, degree = 0;
    wide_t weights[MOST_DROPPED_DEGREE] = {0};
    for (int32_t i = 0; i < graph->nodes[own].count && !tokens->has_failed; i++) {
        const int32_t other = graph->nodes[own].neighbours[i];
        const wide_t weight = graph_weight(graph, own, other);
        if (weight != 0 && (degree < MOST_DROPPED_DEGREE ||
                            reject(tokens, "node %d has more than three neighbours", own))) {
            ends[degree] = other;
            weights[degree++] = weight;
        }
    }
    for (int i = 0; i < degree; i++)
        graph_add(graph, own, ends[i], -weights[i]);
    static const int pairs[][2] = {{0, 0}, {0, 1}, {0, 2}, {1, 2}};
    for (size_t k = 0; k < COUNT_OF(pairs); k++) {
        wide_t sum = 0;
        for (int bits = 0; bits < 4; bits++) {
            const int signs[] = {1, bits & 1 ? -1 : 1, bits & 2 ? -1 : 1};
            sum -= wide_size(weights[0] + signs[1] * weights[1] + signs[2] * weights[2]) *
                   signs[pairs[k][0]] * signs[pairs[k][1]];
        }
        if (sum % 4 != 0)
            reject(tokens, "dropping node %d leaves a weight that is not whole", own);
        graph_add(graph, ends[pairs[k][0]], ends[pairs[k][1]], sum / 4);
    }
}

/* The edge from `near` to `far` weighs as much as all others that leave {near, partner}. Negating
 * those two satisfies it at no loss, so one of its ends may be replaced by the other. */
static void tie_nodes(struct tokens *tokens, struct graph *graph)
{
    const int32_t near = next_node(tokens, graph), partner = next_node(tokens, graph),
                  far = next_node(tokens, graph);
    const bool keeps_near = next_number(tokens, 0, 1);
    const wide_t weight = graph_weight(graph, near, far),
                 leaving = graph->nodes[near].strength +
                           (partner == near ? 0 : graph->nodes[partner].strength) -
                           2 * wide_size(graph_weight(graph, near, partner));
    if (far == partner || weight == 0 || 2 * wide_size(weight) < leaving) {
        reject(tokens, "the edge between nodes %d and %d does not dominate", near, far);
        return;
    }
    const int32_t kept = keeps_near ? near : far, gone = keeps_near ? far : near;
    for (int32_t i = 0; i < graph->nodes[gone].count; i++) {
        const int32_t other = graph->nodes[gone].neighbours[i];
        const wide_t moved = graph_weight(graph, gone, other);
        graph_add(graph, gone, other, -moved);
        graph_add(graph, kept, other, weight > 0 ? -moved : moved);
    }
}

struct member {
    int32_t size, first, node; /* the first two are its component's */
};

static int compare_members(const void *first, const void *second)
{
    const struct member *left = first, *right = second;
    if (left->size != right->size)
        return left->size - right->size;
    return left->first != right->first ? left->first - right->first : left->node - right->node;
}

/* The nodes that still have an edge, but for the root, in the order of the parts. */
static int32_t list_members(const struct graph *graph, int32_t root, struct member *members)
{
    bool *is_listed = allocate((size_t)graph->node_count, sizeof *is_listed);
    is_listed[root] = true;
    int32_t end = 0;
    for (int32_t first = 0; first < graph->node_count; first++) {
        if (is_listed[first] || graph->nodes[first].strength == 0)
            continue;
        const int32_t start = end;
        is_listed[members[end++].node = first] = true;
        for (int32_t next = start; next < end; next++) {
            const struct graph_node *node = &graph->nodes[members[next].node];
            for (int32_t i = 0; i < node->count; i++)
                if (!is_listed[node->neighbours[i]] &&
                    graph_weight(graph, members[next].node, node->neighbours[i]) != 0)
                    is_listed[members[end++].node = node->neighbours[i]] = true;
        }
        for (int32_t i = start; i < end; i++)
            members[i] = (struct member){end - start, first, members[i].node};
    }
    free(is_listed);
    qsort(members, (size_t)end, sizeof *members, compare_members);
    return end;
}

/* The present word is "part" or "end". */
static wide_t sum_of_parts(struct tokens *tokens, const struct graph *graph, int32_t root)
{
    struct member *members = allocate((size_t)graph->node_count, sizeof *members);
    int32_t *nodes = allocate((size_t)graph->node_count, sizeof *nodes);
    const int32_t count = list_members(graph, root, members);
    for (int32_t i = 0; i < count; i++)
        nodes[i] = members[i].node;
    wide_t sum = 0;
    for (int32_t start = 0; start < count && !tokens->has_failed; start += members[start].size) {
        const struct part part = {graph, root, nodes + start, members[start].size};
        const bool is_given = strcmp(tokens->word, "part") == 0;
        sum += is_given ? check_part(tokens, &part) : trivial_bound(&part);
        if (is_given)
            next_word(tokens);
    }
    free(members);
    free(nodes);
    return sum;
}

wide_t check_reduction(struct tokens *tokens, const chimera_model *model)
{
    struct graph graph = graph_of_model(model, 2);
    const int32_t root = (int32_t)number_after(tokens, "root", 0, model->spin_count);
    for (bool is_step = true; is_step && !tokens->has_failed;) {
        const char *word = next_word(tokens);
        if (strcmp(word, "drop") == 0)
            drop_node(tokens, &graph);
        else if ((is_step = strcmp(word, "tie") == 0))
            tie_nodes(tokens, &graph);
    }
    const wide_t halves = graph.constant + sum_of_parts(tokens, &graph, root);
    if (strcmp(tokens->word, "end") != 0)
        reject(tokens, "expected 'end'");
    graph_free(&graph);
    return divide_up(halves, 2);
}
