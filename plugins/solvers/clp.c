/* The cutting-plane loop alone: a bound, a rounded state, and a proof where the two meet. */
#include "common/coin/cut_loop.h"
#include "common/search/traits.h"
#include "lib/base/bundled.h"

static const chimera_option options[] = {
    CUT_CLASSES_OPTION,
    {"rounds", CHIMERA_OPTION_INTEGER, NULL,
     "stop after this many rounds of cuts; by default, when none is violated", 0, 1e15},
    HEURISTIC_OPTION,
    {0}};

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    const chimera_value *rounds = host->option(host, "rounds");
    struct cut_loop loop;
    cut_loop_start(&loop, host, task);
    enum coin_status status =
        cut_loop_run(&loop, rounds->is_set ? rounds->integer : INT64_MAX, false);
    cut_loop_finish(&loop);
    return status == COIN_FAILED ? host->fail(host, CLP_FAILURE) : CHIMERA_OK;
}

/* On a nearly planar graph a few rounds may suffice. Within four hops, a triangular lattice has 61
 * spins and a cubic one 129. For any other graph there is no telling. */
static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    enum { HOPS = 4, MOST_SPINS = 90 };
    const double least_seconds = 1e-2, seconds_per_edge = 6e-5;
    const double sparse_edges_per_spin = 4, sparsest_edges_per_spin = 2.5;
    const chimera_model *model = task->model;
    const double edges_per_spin = (double)model->edge_count / model->spin_count;
    const bool is_large = model->spin_count > LARGE_FLAT_SPINS;
    (void)host;
    estimate->memory_bytes = LP_BYTES_PER_TERM * term_count_of(model);
    if (is_large ? edges_per_spin <= sparsest_edges_per_spin && !is_flat(model)
                 : edges_per_spin <= sparsest_edges_per_spin ||
                       (edges_per_spin <= sparse_edges_per_spin &&
                        has_few_within(model, HOPS, MOST_SPINS)))
        estimate->first_bound_seconds = least_seconds + seconds_per_edge * model->edge_count;
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "clp"),
                  .summary =
                      "bound from the LP of odd cycles and K4,4 facets, with a rounded state",
                  .options = options,
                  .flags = CHIMERA_COUNTS_WORK,
                  .results_revision = 2,
                  .solve = solve,
                  .estimate = estimate};
