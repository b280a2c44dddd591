#include "rules.h"

#include <math.h>

static int satisfying_sign(double weight)
{
    return weight > 0 ? -1 : 1;
}

bool apply_low_degree(struct shrinking_graph *graph, int32_t node)
{
    return graph->nodes[node].degree <= MAX_ELIMINATED_DEGREE && eliminate_node(graph, node);
}

/* An edge that weighs as much as all others that leave a set of nodes can be satisfied for nothing,
 * by negating the set. The sets tried are the node alone, and with one neighbour. A field that
 * dominates its spin is the case of an edge to the root. */
bool apply_dominating_edge(struct shrinking_graph *graph, int32_t node)
{
    const struct node *own = &graph->nodes[node];
    struct link heaviest = {CHIMERA_NONE}, runner_up = {CHIMERA_NONE};
    for (int32_t i = 0; i < own->degree; i++) {
        if (fabs(own->links[i].weight) > fabs(runner_up.weight))
            runner_up = own->links[i];
        if (fabs(runner_up.weight) > fabs(heaviest.weight)) {
            runner_up = heaviest;
            heaviest = own->links[i];
        }
    }
    if (own->degree > 0 && 2 * fabs(heaviest.weight) >= own->strength)
        return merge_nodes(graph, node, heaviest.neighbour, satisfying_sign(heaviest.weight));
    for (int32_t i = 0; own->degree > 1 && i < own->degree; i++) {
        struct link inner = own->links[i];
        struct link leaving = inner.neighbour == heaviest.neighbour ? runner_up : heaviest;
        double boundary =
            own->strength + graph->nodes[inner.neighbour].strength - 2 * fabs(inner.weight);
        if (2 * fabs(leaving.weight) >= boundary)
            return merge_nodes(graph, node, leaving.neighbour, satisfying_sign(leaving.weight));
    }
    return false;
}

/* If `node` and `partner` are not to agree, one of them differs from both other corners. The two
 * are merged if negating that one, or else the other two, never costs more outside the triangle
 * than it gains inside. This is tried in each gauge of the partner and the third corner. */
static bool merge_in_triangle(struct shrinking_graph *graph, int32_t node, struct link partner,
                              struct link third)
{
    double opposite = edge_weight(graph, partner.neighbour, third.neighbour);
    double own_outside = graph->nodes[node].strength - fabs(partner.weight) - fabs(third.weight);
    double partner_outside =
        graph->nodes[partner.neighbour].strength - fabs(partner.weight) - fabs(opposite);
    double third_outside =
        graph->nodes[third.neighbour].strength - fabs(third.weight) - fabs(opposite);
    for (int gauge = 0; gauge < 4; gauge++) {
        int sign = gauge & 1 ? -1 : 1, third_sign = gauge & 2 ? -1 : 1;
        double own_gain = -sign * partner.weight - third_sign * third.weight;
        double partner_gain = -sign * partner.weight - sign * third_sign * opposite;
        if (own_gain >= own_outside &&
            partner_gain >= fmin(partner_outside, own_outside + third_outside) &&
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
        for (int32_t j = 0; 4 * fabs(heavy.weight) >= own->strength && j < own->degree; j++) {
            struct link other = own->links[j];
            if (j != i && 2 * (fabs(heavy.weight) + fabs(other.weight)) >= own->strength &&
                (merge_in_triangle(graph, node, heavy, other) ||
                 merge_in_triangle(graph, node, other, heavy)))
                return true;
        }
    }
    return false;
}
