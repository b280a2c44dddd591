#include "rules.h"

static int satisfying_sign(wide_t weight)
{
    return weight > 0 ? -1 : 1;
}

bool apply_low_degree(struct shrinking_graph *graph, int32_t node)
{
    const bool is_gone =
        graph->nodes[node].degree <= MAX_ELIMINATED_DEGREE && eliminate_node(graph, node);
    if (is_gone && graph->steps)
        fprintf(graph->steps, "drop %d\n", node);
    return is_gone;
}

/* Negating the node with its partner, which may be itself, satisfies the edge. */
static bool satisfy_edge(struct shrinking_graph *graph, int32_t node, int32_t partner,
                         struct link edge)
{
    const bool is_merged = merge_nodes(graph, node, edge.neighbour, satisfying_sign(edge.weight));
    if (is_merged && graph->steps)
        fprintf(graph->steps, "tie %d %d %d %d\n", node, partner, edge.neighbour,
                !graph->nodes[node].is_gone);
    return is_merged;
}

/* An edge that weighs as much as all others that leave a set of nodes can be satisfied for nothing,
 * by negating the set. The sets tried are the node alone, and with one neighbour. A field that
 * dominates its spin is the case of an edge to the root. */
bool apply_dominating_edge(struct shrinking_graph *graph, int32_t node)
{
    const struct node *own = &graph->nodes[node];
    struct link heaviest = {CHIMERA_NONE}, runner_up = {CHIMERA_NONE};
    for (int32_t i = 0; i < own->degree; i++) {
        if (wide_size(own->links[i].weight) > wide_size(runner_up.weight))
            runner_up = own->links[i];
        if (wide_size(runner_up.weight) > wide_size(heaviest.weight)) {
            runner_up = heaviest;
            heaviest = own->links[i];
        }
    }
    if (own->degree > 0 && 2 * wide_size(heaviest.weight) >= own->strength)
        return satisfy_edge(graph, node, node, heaviest);
    for (int32_t i = 0; own->degree > 1 && i < own->degree; i++) {
        struct link inner = own->links[i];
        struct link leaving = inner.neighbour == heaviest.neighbour ? runner_up : heaviest;
        wide_t boundary =
            own->strength + graph->nodes[inner.neighbour].strength - 2 * wide_size(inner.weight);
        if (2 * wide_size(leaving.weight) >= boundary)
            return satisfy_edge(graph, node, inner.neighbour, leaving);
    }
    return false;
}

/* If `node` and `partner` are not to agree, one of them differs from both other corners. The two
 * are merged if negating that one, or else the other two, never costs more outside the triangle
 * than it gains inside. This is tried in each gauge of the partner and the third corner. */
static bool merge_in_triangle(struct shrinking_graph *graph, int32_t node, struct link partner,
                              struct link third)
{
    wide_t opposite = edge_weight(graph, partner.neighbour, third.neighbour);
    wide_t own_outside =
        graph->nodes[node].strength - wide_size(partner.weight) - wide_size(third.weight);
    wide_t partner_outside =
        graph->nodes[partner.neighbour].strength - wide_size(partner.weight) - wide_size(opposite);
    wide_t third_outside =
        graph->nodes[third.neighbour].strength - wide_size(third.weight) - wide_size(opposite);
    for (int gauge = 0; gauge < 4; gauge++) {
        int sign = gauge & 1 ? -1 : 1, third_sign = gauge & 2 ? -1 : 1;
        wide_t own_gain = -sign * partner.weight - third_sign * third.weight;
        wide_t partner_gain = -sign * partner.weight - sign * (third_sign * opposite);
        if (own_gain >= own_outside &&
            partner_gain >= wide_min(partner_outside, own_outside + third_outside) &&
            merge_nodes(graph, node, partner.neighbour, sign))
            return true;
    }
    return false;
}

/* The node's two edges in the triangle must hold half its strength, so one holds a quarter. */
bool apply_triangle(struct shrinking_graph *graph, int32_t node)
{
    const struct node *own = &graph->nodes[node];
    for (int32_t i = 0; i < own->degree; i++) {
        struct link heavy = own->links[i];
        for (int32_t j = 0; 4 * wide_size(heavy.weight) >= own->strength && j < own->degree; j++) {
            struct link other = own->links[j];
            if (j != i &&
                2 * (wide_size(heavy.weight) + wide_size(other.weight)) >= own->strength &&
                (merge_in_triangle(graph, node, heavy, other) ||
                 merge_in_triangle(graph, node, other, heavy)))
                return true;
        }
    }
    return false;
}
