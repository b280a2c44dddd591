/* Branch-and-cut: the cut loop at the root, and then Cbc's tree with the same separators. A model
 * with constraints or products goes to Cbc as a linearisation instead. */
#include "common/coin/cut_loop.h"
#include "common/coin/direct_mip.h"
#include "common/coin/energy_mip.h"
#include "common/search/traits.h"
#include "lib/base/bundled.h"
#include "lib/model/model.h"

#include <math.h>

static const chimera_option options[] = {
    CUT_CLASSES_OPTION,
    {"general_cuts", CHIMERA_OPTION_BOOLEAN, "false",
     "also use Cgl's Gomory, mixed-integer rounding and zero-half cuts"},
    HEURISTIC_OPTION,
    {0}};

/* Cbc knows no lazy rows, and takes any integral point for a solution. So the root is joined to
 * every node, and each other edge gets the four rows of its triangle with the root for good.
 * Integral edges at the root then make the whole point a cut. */
static void add_root_triangles(struct cut_loop *loop)
{
    struct cut_graph *graph = &loop->separator.graph;
    for (int32_t node = 0; node < graph->node_count; node++)
        if (node != graph->root && cut_graph_edge(graph, node, graph->root) == CHIMERA_NONE)
            cut_graph_append(graph, node, graph->root, 0);
    separator_reindex(&loop->separator);
    double *zeros = allocate((size_t)graph->edge_count, sizeof *zeros);
    lp_set_costs(loop->lp, zeros, graph->edge_count);
    free(zeros);
    struct inequalities rows = {0};
    for (int32_t edge = 0; edge < graph->edge_count; edge++) {
        int32_t first = cut_graph_edge(graph, graph->edges[edge].u, graph->root);
        int32_t second = cut_graph_edge(graph, graph->edges[edge].v, graph->root);
        if (first != CHIMERA_NONE && second != CHIMERA_NONE)
            inequalities_add_triangle(&rows, edge, first, second);
    }
    lp_add_rows(loop->lp, &rows);
    inequalities_free(&rows);
}

/* Fixes the edges that cannot go against their reduced cost in a better cut. Their weights leave
 * the costs, so that huge ones do not blunt Cbc's arithmetic. Returns the weight that is fixed as
 * cut. */
static long double fix_by_reduced_costs(struct cut_loop *loop, int32_t edge_count, double *costs)
{
    long double gap = loop->bound - cut_of_energy(loop, incumbent_cutoff(&loop->incumbent));
    long double fixed_weight = 0;
    int32_t fixed_count = 0;
    for (int32_t edge = 0; edge < edge_count; edge++) {
        double weight = loop->separator.graph.edges[edge].coupling;
        if (fabs(loop->reduced_costs[edge]) <= gap * (1 + 1e-15)) {
            costs[edge] = weight;
            continue;
        }
        bool is_cut = loop->reduced_costs[edge] > 0;
        lp_fix_column(loop->lp, edge, is_cut);
        fixed_weight += is_cut ? weight : 0;
        fixed_count++;
    }
    loop->incumbent.host->statistic(loop->incumbent.host, "fixed_edges", fixed_count);
    return fixed_weight;
}

/* A node with heavy edges moves the bound most when its side is decided. */
static double *branching_weights(const struct cut_graph *graph)
{
    double *weights = allocate((size_t)graph->edge_count, sizeof *weights), largest = 0;
    for (int32_t i = graph->row_start[graph->root]; i < graph->row_start[graph->root + 1]; i++) {
        struct adjacency spoke = graph->adjacent[i];
        for (int32_t j = graph->row_start[spoke.node]; j < graph->row_start[spoke.node + 1]; j++)
            weights[spoke.edge] += fabs(graph->edges[graph->adjacent[j].edge].coupling);
        largest = fmax(largest, weights[spoke.edge]);
    }
    for (int32_t i = graph->row_start[graph->root]; i < graph->row_start[graph->root + 1]; i++)
        weights[graph->adjacent[i].edge] = fmax(weights[graph->adjacent[i].edge] / largest, 1e-3);
    return weights;
}

static void offer_solution(void *separator, const double *x)
{
    separator_round(separator, x);
}

static struct inequalities round_and_separate(void *separator, const double *x)
{
    separator_round(separator, x);
    return separate(separator, x);
}

static chimera_result branch(struct cut_loop *loop)
{
    chimera_host *host = loop->incumbent.host;
    const struct cut_graph *graph = &loop->separator.graph;
    int32_t first_edge_count = graph->edge_count;
    add_root_triangles(loop);
    double *costs = allocate((size_t)graph->edge_count, sizeof *costs);
    long double fixed_weight = fix_by_reduced_costs(loop, first_edge_count, costs);
    double *weights = branching_weights(graph);
    struct energy_mip mip = {.incumbent = &loop->incumbent,
                             .lp = loop->lp,
                             .costs = costs,
                             .column_count = graph->edge_count,
                             .base = energy_of_cut(loop, fixed_weight),
                             .scale = 2,
                             .branching_weights = weights,
                             .has_general_cuts = host->option(host, "general_cuts")->integer,
                             .context = &loop->separator,
                             .separate = round_and_separate,
                             .offer_solution = offer_solution};
    chimera_result result = search_energy_mip(&mip);
    free(weights);
    free(costs);
    return result;
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    if (!model_is_plain(task->model))
        return solve_direct_mip(host, task);
    struct cut_loop loop;
    cut_loop_start(&loop, host, task);
    host->statistic(host, "nodes", 0);
    enum coin_status status = cut_loop_run(&loop, INT64_MAX, true);
    chimera_result result = status == COIN_FAILED ? host->fail(host, CLP_FAILURE) : CHIMERA_OK;
    if (status == COIN_SOLVED)
        result = branch(&loop);
    cut_loop_finish(&loop);
    return result;
}

/* Its bounds are good for a nearly linear objective and on a flat lattice. Elsewhere both the rows
 * and the pivots for each grow with the couplings. */
static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    const double least_seconds = 1e-2, seconds_per_term = 5e-5, seconds_per_pair_of_terms = 1e-6;
    const chimera_model *model = task->model;
    const double terms = term_count_of(model);
    const bool suits = model_is_plain(model)
                           ? model->spin_count > LARGE_FLAT_SPINS && is_flat(model)
                           : model->constraint_count > 0 && is_nearly_linear(model);
    (void)host;
    estimate->memory_bytes = LP_BYTES_PER_TERM * terms;
    estimate->first_bound_seconds =
        least_seconds + heuristic_seconds(model, 1) +
        terms * (seconds_per_term + (suits ? 0 : seconds_per_pair_of_terms * terms));
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "cbc"),
                  .summary = "exact branch-and-cut, for sparse graphs and for constraints",
                  .options = options,
                  .flags = CHIMERA_EXACT | CHIMERA_COUNTS_WORK | CHIMERA_TAKES_CONSTRAINTS |
                           CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 3,
                  .solve = solve,
                  .estimate = estimate};
