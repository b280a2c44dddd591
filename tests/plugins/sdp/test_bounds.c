/* The bound against enumeration, for any duals at all, and the factorisation against a spectrum. */
#include "lib/base/memory.h"
#include "lib/model/model.h"
#include "solvers/sdp/cholesky.h"
#include "solvers/sdp/dual.h"
#include "solvers/sdp/ordering.h"
#include "support/random_models.h"
#include "support/unit.h"

#include <math.h>

enum { CLIQUES = 20 };

static float between(struct random *random, double low, double high)
{
    return (float)(low + (high - low) * random_fraction(random));
}

/* With a tie, of the states that break it. */
static double least_energy(const struct subproblem *subproblem, const struct tie *tie)
{
    const struct cut_graph *graph = subproblem->graph;
    double least = INFINITY;
    for (int32_t state = 0; state < 1 << subproblem->node_count; state++) {
        if (tie && !((state >> tie->first ^ state >> tie->second / 2 ^ tie->second) & 1))
            continue;
        double energy = 0;
        for (const chimera_edge *edge = graph->edges; edge < graph->edges + graph->edge_count;
             edge++) {
            literal first = subproblem->places[edge->u], second = subproblem->places[edge->v];
            bool differ = (state >> first / 2 ^ state >> second / 2 ^ first ^ second) & 1;
            energy += differ ? -edge->coupling : edge->coupling;
        }
        least = fmin(least, energy);
    }
    return least;
}

/* It takes about the least loss that the factorisation lets pass. */
static long double bound_from_random_duals(struct subproblem *subproblem,
                                           const struct merged_graph *merged, struct random *random)
{
    struct bnb bnb = {.grid_exponent = INT16_MIN, .incumbent.deadline = INFINITY};
    struct team team = {1};
    struct relaxation relaxation = relaxation_start(&bnb, &team, subproblem, merged);
    relaxation_refresh(&relaxation, 1);
    float size = powf(10, between(random, -3, 1));
    for (int32_t i = 0; i < subproblem->node_count; i++)
        relaxation.lagrangian.node_duals[i] = size * between(random, -2, 1);
    for (size_t i = 0; i < subproblem->cliques.count; i++)
        relaxation.lagrangian.clique_duals[i] = size * between(random, -0.2, 0.1);
    struct dual dual = dual_of(&relaxation);
    for (double loss = 1e-3; !dual_prove(&dual, loss);)
        loss *= 1.05;
    long double bound = dual.bound;
    dual.diagonal[merged->couplings.columns[0]] = NAN;
    assert_false(dual_prove(&dual, 1e9));
    dual_free(&dual);
    relaxation_free(&relaxation);
    return bound;
}

static void check_bounds(struct subproblem *subproblem, struct random *random)
{
    for (int variant = 0; variant < 3; variant++) {
        struct merged_graph merged = merged_graph_of(subproblem, 0);
        const struct sparse *graph = &merged.couplings;
        int32_t hub = node_with_most_edges(graph);
        struct tie tie = {hub, 2 * graph->columns[graph->row_start[hub]] +
                                   (literal)random_below(random, 2)};
        if (variant == 1)
            merged_graph_split(&merged, 1);
        if (variant == 2)
            merged_graph_loosen(&merged, &tie, 1, 0.25);
        long double bound = bound_from_random_duals(subproblem, &merged, random);
        assert_true(isfinite(bound) &&
                    bound <= least_energy(subproblem, variant == 2 ? &tie : NULL));
        merged_graph_free(&merged);
    }
}

static struct subproblem with_random_cliques(const struct cut_graph *graph, struct random *random)
{
    struct subproblem subproblem = subproblem_of_graph(graph, NULL, CHUNK, 1);
    for (int index = 0; index < CLIQUES; index++) {
        literal literals[MAX_CLIQUE];
        int32_t size = 3 + 2 * (int32_t)random_below(random, 4);
        for (int32_t i = 0; i < size; i++)
            literals[i] = (literal)random_below(random, 2 * (uint32_t)graph->node_count);
        cliques_append(&subproblem.cliques, literals, size, 0);
    }
    return subproblem;
}

TEST(any_duals_give_a_bound_at_every_depth)
{
    struct random random = random_seeded(3);
    for (int trial = 0; trial < 40; trial++) {
        const chimera_model *model = random_chimera_model(
            (struct model_recipe){1, 1, trial % 2 * 999, trial % 3, 1}, &random);
        struct cut_graph graph = cut_graph_of_model(model);
        struct subproblem node = with_random_cliques(&graph, &random);
        while (node.node_count > 1) {
            check_bounds(&node, &random);
            uint32_t gone = 1 + random_below(&random, (uint32_t)node.node_count - 1);
            literal kept = (literal)random_below(&random, 2 * gone);
            struct subproblem child = subproblem_merge(&node, (int32_t)gone, kept);
            struct subproblem other = subproblem_merge(&node, (int32_t)gone, kept ^ 1);
            assert_same_double(fmin(least_energy(&child, NULL), least_energy(&other, NULL)),
                               least_energy(&node, NULL));
            subproblem_free(&other);
            subproblem_free(&node);
            node = child;
        }
        subproblem_free(&node);
        cut_graph_free(&graph);
        model_free(model);
    }
}

/* The least eigenvalue of a square grid's adjacency matrix is -4 cos(pi / (side + 1)). */
TEST(the_factorisation_finds_the_least_eigenvalue_of_a_grid_and_stays_sparse)
{
    enum { SIDE = 60, SIZE = SIDE * SIDE };
    struct cut_graph graph = {SIZE};
    for (int32_t node = 0; node < SIZE; node++) {
        if (node % SIDE > 0)
            cut_graph_append(&graph, node, node - 1, 1);
        if (node >= SIDE)
            cut_graph_append(&graph, node, node - SIDE, 1);
    }
    cut_graph_index(&graph);
    struct subproblem subproblem = subproblem_of_graph(&graph, NULL, CHUNK, 1);
    order_by_place(&subproblem);
    struct merged_graph merged = merged_graph_of(&subproblem, 0);
    struct dissection dissection = dissection_of(&merged.couplings);
    assert_true(dissection.widest_front < 4 * SIDE && dissection.entry_count < 100.0 * SIZE);
    static double diagonal[SIZE];
    for (int sign = -1; sign <= 1; sign += 2) {
        for (int32_t node = 0; node < SIZE; node++)
            diagonal[node] = 4 * cos(M_PI / (SIDE + 1)) + sign * 1e-9;
        assert_int_equal(has_cholesky_factor(&merged.couplings, diagonal, &dissection, INFINITY),
                         sign > 0);
    }
    assert_false(has_cholesky_factor(&merged.couplings, diagonal, &dissection, -INFINITY));
    dissection_free(&dissection);
    merged_graph_free(&merged);
    subproblem_free(&subproblem);
    cut_graph_free(&graph);
}
