/* Each face becomes a clique of vertices, with one for each of its edges, and each edge a link
 * between two such cliques. The links of a perfect matching are then the broken edges: the other
 * vertices of a clique pair up among themselves, which fixes the parity of their number. */
#include "relaxation.h"

#include "lib/base/memory.h"
#include "lib/model/energy.h"
#include "trees.h"

#include <math.h>

/* A longer face becomes a chain of cliques. */
enum { MOST_EDGES_AT_CLIQUE = 4 };
/* The multiplier of "at least one edge differs": the least that there is, so it only decides ties.
 */
enum { NUDGE = 2 };

struct clique {
    int32_t vertices[MOST_EDGES_AT_CLIQUE + 2], count;
    bool is_odd; /* its face needs an odd number of matched links */
};

struct relaxation relaxation_make(chimera_host *host, const chimera_model *model)
{
    struct relaxation relaxation = {host, model, faces_find(host, model),
                                    .costs = allocate((size_t)model->edge_count, sizeof(int64_t))};
    long double total = 0;
    for (int32_t edge = 0; edge < model->edge_count; edge++)
        total += fabs(coupling_in_units(model, edge));
    relaxation.shift = total > 0 ? MATCHING_COST_BITS - 2 - ilogbl(total) : 0;
    for (int32_t edge = 0; edge < model->edge_count; edge++) {
        long double weight = ldexpl(fabs(coupling_in_units(model, edge)), relaxation.shift);
        relaxation.costs[edge] = (int64_t)weight / 2 * 2;
        relaxation.total_weight += (int64_t)ceill(weight);
    }
    return relaxation;
}

void relaxation_free(struct relaxation *relaxation)
{
    free(relaxation->faces.of_edge);
    free(relaxation->costs);
}

static int32_t add_link(struct matching_problem *problem, struct link link)
{
    *APPEND(problem->links, problem->link_count) = link;
    return (int32_t)problem->link_count - 1;
}

static int32_t add_vertex(struct matching_problem *problem, struct clique *clique)
{
    for (int32_t i = 0; i < clique->count; i++)
        add_link(problem, (struct link){{clique->vertices[i], problem->vertex_count}});
    return clique->vertices[clique->count++] = problem->vertex_count++;
}

/* A vertex without a link to the outside changes the parity. */
static void finish_clique(struct matching_problem *problem, struct clique *clique, bool is_odd)
{
    if (clique->count % 2 != is_odd)
        add_vertex(problem, clique);
    clique->count = 0;
}

static int32_t add_port(struct matching_problem *problem, struct clique *clique)
{
    if (clique->count == MOST_EDGES_AT_CLIQUE) {
        int32_t exit = add_vertex(problem, clique);
        finish_clique(problem, clique, false);
        add_link(problem, (struct link){{exit, add_vertex(problem, clique)}});
    }
    return add_vertex(problem, clique);
}

/* Sets each edge's link, or else CHIMERA_NONE and `is_broken`. Returns the cost that the links
 * leave out. A nudge subtracts NUDGE * (differing edges - 1) from the cost, which is not negative.
 */
static int64_t pose_problem(const struct relaxation *relaxation, const struct bias *bias,
                            struct matching_problem *problem, int32_t *links, bool *is_broken)
{
    struct clique *cliques = allocate((size_t)relaxation->faces.count, sizeof *cliques);
    int64_t constant = bias && !bias->is_pin ? NUDGE : 0;
    for (int32_t edge = 0; edge < relaxation->model->edge_count; edge++) {
        const int32_t *sides = relaxation->faces.of_edge[edge];
        bool is_affected = bias && bias->is_affected[edge], is_pinned = is_affected && bias->is_pin;
        int64_t cost = relaxation->costs[edge];
        if (is_affected && !is_pinned) {
            cost += bias->is_broken[edge] ? NUDGE : -NUDGE;
            constant -= bias->is_broken[edge] ? NUDGE : 0;
        }
        is_broken[edge] = is_pinned && bias->is_broken[edge];
        constant += is_broken[edge] ? cost : 0;
        links[edge] = CHIMERA_NONE;
        if (!sides[0])
            continue;
        for (int side = 0; side < 2; side++)
            cliques[sides[side]].is_odd ^=
                (relaxation->model->edges[edge].coupling > 0) != is_broken[edge];
        if (!is_pinned) {
            int32_t first = add_port(problem, &cliques[sides[0]]);
            int32_t second = add_port(problem, &cliques[sides[1]]);
            links[edge] = add_link(problem, (struct link){{first, second}, cost});
        }
    }
    for (int32_t face = 0; face < relaxation->faces.count; face++)
        finish_clique(problem, &cliques[face], cliques[face].is_odd);
    free(cliques);
    return constant;
}

bool relaxation_solve(struct relaxation *relaxation, const struct bias *bias, bool *is_broken,
                      long double *bound)
{
    const int32_t edge_count = relaxation->model->edge_count;
    struct matching_problem problem = {0};
    int32_t *links = allocate((size_t)edge_count, sizeof *links);
    int64_t constant = pose_problem(relaxation, bias, &problem, links, is_broken);
    bool *is_matched = allocate(problem.link_count, sizeof *is_matched);
    struct odd_sets dual;
    bool is_solved = match_perfectly(relaxation->host, &problem, is_matched, &dual);
    if (is_solved) {
        int64_t cost = constant + checked_bound(&problem, &dual);
        *bound = ldexpl((long double)(2 * cost - relaxation->total_weight), -relaxation->shift);
        for (int32_t edge = 0; edge < edge_count; edge++)
            is_broken[edge] |= links[edge] != CHIMERA_NONE && is_matched[links[edge]];
        relaxation->solved_count++;
        odd_sets_free(&dual);
    }
    free(is_matched);
    free(links);
    free(problem.links);
    relaxation->host->count_work(relaxation->host, SECONDS_PER_EDGE * edge_count);
    return is_solved;
}
