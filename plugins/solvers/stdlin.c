/* The standard linearisation, handed to Cbc as it is: x = (1 + s) / 2, and y stands for the product
 * at each edge. Both are binary. */
#include "common/coin/energy_mip.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/model/energy.h"

static const chimera_option options[] = {
    {"general_cuts", CHIMERA_OPTION_BOOLEAN, "true",
     "use Cgl's Gomory, mixed-integer rounding and zero-half cuts"},
    {0}};

/* y <= x_u,  y <= x_v,  x_u + x_v - y <= 1 */
static void add_product_rows(struct lp *lp, const chimera_model *model)
{
    struct inequalities rows = {0};
    for (int32_t edge = 0; edge < model->edge_count; edge++) {
        int32_t u = model->edges[edge].u, v = model->edges[edge].v, y = model->spin_count + edge;
        inequalities_add(&rows, (struct entry[]){{u, -1}, {y, 1}}, 2, 0, 0);
        inequalities_add(&rows, (struct entry[]){{v, -1}, {y, 1}}, 2, 0, 0);
        inequalities_add(&rows, (struct entry[]){{u, 1}, {v, 1}, {y, -1}}, 3, 1, 0);
    }
    lp_add_rows(lp, &rows);
    inequalities_free(&rows);
}

/* h s = 2 h x - h  and  J s t = 4 J y - 2 J x_u - 2 J x_v + J,  so that H = base - 2 * costs.
 * Returns the base. */
static long double fill_costs(const chimera_model *model, double *costs)
{
    long double base = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        costs[spin] = -field_in_units(model, spin);
        base += costs[spin];
    }
    for (int32_t edge = 0; edge < model->edge_count; edge++) {
        double coupling = coupling_in_units(model, edge);
        costs[model->spin_count + edge] = -2 * coupling;
        costs[model->edges[edge].u] += coupling;
        costs[model->edges[edge].v] += coupling;
        base += coupling;
    }
    return base;
}

static void offer_solution(void *context, const double *x)
{
    struct incumbent *incumbent = context;
    int8_t *state = state_of_point(incumbent->model, x);
    incumbent_offer(incumbent, state);
    free(state);
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    const chimera_model *model = task->model;
    struct incumbent incumbent = incumbent_start(host, task);
    int32_t column_count = model->spin_count + model->edge_count;
    double *costs = allocate((size_t)column_count, sizeof *costs);
    double *is_binary = allocate((size_t)column_count, sizeof *is_binary);
    for (int32_t column = 0; column < column_count; column++)
        is_binary[column] = 1;
    struct energy_mip mip = {.incumbent = &incumbent,
                             .lp = lp_create(host),
                             .costs = costs,
                             .column_count = column_count,
                             .base = fill_costs(model, costs),
                             .scale = 2,
                             .branching_weights = is_binary,
                             .has_general_cuts = host->option(host, "general_cuts")->integer,
                             .context = &incumbent,
                             .offer_solution = offer_solution};
    lp_set_costs(mip.lp, costs, column_count);
    add_product_rows(mip.lp, model);
    chimera_result result = host->should_stop(host) ? CHIMERA_OK : search_energy_mip(&mip);
    host->statistic(host, "pivots", lp_pivot_count(mip.lp));
    lp_free(mip.lp);
    free(is_binary);
    free(costs);
    incumbent_free(&incumbent);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "stdlin"),
                  .summary = "exact: the standard linearisation, solved by Cbc with general cuts",
                  .options = options,
                  .flags = CHIMERA_EXACT | CHIMERA_COUNTS_WORK,
                  .results_revision = 1,
                  .solve = solve};
