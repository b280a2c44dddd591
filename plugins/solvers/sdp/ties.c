#include "ties.h"

#include "common/search/heap.h"

#include <math.h>

/* Of the product of a tie's rows: for it to be chosen, and to stay. */
#define LEAST_CHOSEN 0.95F
#define LEAST_KEPT 0.9F

literal *forest_make(int32_t size)
{
    literal *parents = allocate((size_t)size, sizeof *parents);
    for (int32_t node = 0; node < size; node++)
        parents[node] = 2 * node;
    return parents;
}

literal forest_root(literal *parents, literal member)
{
    while (node_of(parents[node_of(member)]) != node_of(member)) {
        literal *parent = &parents[node_of(member)];
        *parent = parents[node_of(*parent)] ^ (*parent & 1);
        member = *parent ^ (member & 1);
    }
    return member;
}

bool forest_join(literal *parents, struct tie tie)
{
    literal first = forest_root(parents, 2 * tie.first), second = forest_root(parents, tie.second);
    if (node_of(first) == node_of(second))
        return false;
    parents[node_of(first)] = second ^ (first & 1);
    return true;
}

size_t choose_ties(const struct sparse *graph, const struct subproblem *subproblem,
                   struct tie *ties)
{
    struct tie *candidates = NULL;
    struct heap strongest = {0};
    size_t candidate_count = 0, count = 0;
    for (int32_t node = 0; node < graph->size; node++) {
        for (int32_t i = graph->row_start[node]; i < graph->row_start[node + 1]; i++) {
            int32_t other = graph->columns[i];
            float product = other > node ? subproblem_product(subproblem, node, other) : 0;
            if (fabsf(product) < LEAST_CHOSEN)
                continue;
            heap_push(&strongest, product * graph->values[i], (int32_t)candidate_count);
            *APPEND(candidates, candidate_count) = (struct tie){node, 2 * other + (product < 0)};
        }
    }
    literal *parents = forest_make(graph->size);
    while (candidates && strongest.count > 0) {
        ties[count] = candidates[heap_pop(&strongest).item];
        count += forest_join(parents, ties[count]);
    }
    free(parents);
    free(strongest.entries);
    free(candidates);
    return count;
}

static float product_of(const struct subproblem *subproblem, struct tie tie)
{
    return subproblem_product(subproblem, tie.first, node_of(tie.second)) * sign_of(tie.second);
}

size_t keep_unbroken(const struct subproblem *subproblem, struct tie *ties, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (product_of(subproblem, ties[i]) > LEAST_KEPT)
            ties[kept++] = ties[i];
    return kept;
}

bool has_reversed_tie(const struct subproblem *subproblem, const struct tie *ties, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (product_of(subproblem, ties[i]) < 0)
            return true;
    return false;
}

struct subproblem with_ties_merged(struct subproblem *subproblem, const struct tie *ties,
                                   size_t count)
{
    int32_t size = subproblem->node_count, root_count = 0;
    literal *parents = forest_make(size), *places = forest_make(size);
    for (size_t i = 0; i < count; i++)
        forest_join(parents, ties[i]);
    for (int32_t node = 0; node < size; node++)
        if (parents[node] == 2 * node)
            places[node] = 2 * root_count++;
    for (int32_t node = 0; node < size; node++) {
        literal root = forest_root(parents, 2 * node);
        places[node] = places[node_of(root)] ^ (root & 1);
    }
    struct subproblem merged = subproblem_moved(subproblem, places, root_count);
    free(parents);
    free(places);
    return merged;
}
