/* Cbc may take a point for a solution that is infeasible or worse on the true problem. Its bounds
 * still hold. So each solution is judged exactly and cut off, and Cbc starts again while that may
 * close the gap. */
#include "common/coin/direct_mip.h"

#include "common/coin/energy_mip.h"
#include "common/coin/linearisation.h"
#include "lib/base/memory.h"

#include <math.h>

struct solutions {
    struct incumbent *incumbent;
    struct inequalities cuts; /* that exclude those of the present search */
};

static void offer_solution(void *context, const double *x)
{
    struct solutions *solutions = context;
    int8_t *state = state_of_point(solutions->incumbent->model, x);
    incumbent_offer(solutions->incumbent, state);
    cut_off_state(solutions->incumbent->model, state, &solutions->cuts);
    free(state);
}

static void search(struct incumbent *incumbent, const struct linearisation *linear)
{
    chimera_host *host = incumbent->host;
    struct solutions solutions = {incumbent};
    double *is_binary = allocate((size_t)linear->column_count, sizeof *is_binary);
    for (int32_t spin = 0; spin < incumbent->model->spin_count; spin++)
        is_binary[spin] = 1;
    struct energy_mip mip = {.incumbent = incumbent,
                             .lp = lp_create(host),
                             .costs = linear->costs,
                             .column_count = linear->column_count,
                             .base = linear->base,
                             .scale = 1,
                             .branching_weights = is_binary,
                             .has_general_cuts = host->option(host, "general_cuts")->integer,
                             .is_relaxation = true,
                             .has_row_cuts = incumbent->model->hard_constraint_count > 0,
                             .context = &solutions,
                             .offer_solution = offer_solution};
    lp_set_costs(mip.lp, mip.costs, mip.column_count);
    lp_add_scaled_rows(mip.lp, &linear->rows);
    for (int64_t searches = 1; !host->should_stop(host); searches++) {
        host->statistic(host, "searches", (double)searches);
        const bool has_failed = search_energy_mip(&mip) != CHIMERA_OK;
        if (has_failed)
            host->log(host, CHIMERA_LOG_WARNING, "%s, so there is no proof", host->reason(host));
        if (has_failed || solutions.cuts.count == 0)
            break;
        lp_add_scaled_rows(mip.lp, &solutions.cuts);
        inequalities_free(&solutions.cuts);
    }
    host->statistic(host, "pivots", lp_pivot_count(mip.lp));
    lp_free(mip.lp);
    inequalities_free(&solutions.cuts);
    free(is_binary);
}

chimera_result solve_direct_mip(chimera_host *host, const chimera_task *task)
{
    struct incumbent incumbent = incumbent_start(host, task);
    struct linearisation linear = linearise(task->model);
    if (linear.has_impossible_row) {
        host->report_bound(host, INFINITY);
    } else {
        if (host->option(host, "heuristic")->integer)
            incumbent_run_heuristic(&incumbent, task, 1);
        search(&incumbent, &linear);
    }
    linearisation_free(&linear);
    incumbent_free(&incumbent);
    return CHIMERA_OK;
}
