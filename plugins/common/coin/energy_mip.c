#include "common/coin/energy_mip.h"

#include "lib/base/memory.h"

#include <math.h>

/* How far an LP value may be off, as a share of the sum of all absolute costs. */
#define RELATIVE_RESOLUTION 1e-12
/* Where the energy step is coarse, a wider margin costs next to nothing. */
#define MARGIN_IN_STEPS 1e-3

struct search {
    const struct energy_mip *mip;
    double own_increment; /* by which Cbc wants each of its solutions to beat the last */
    double margin;        /* in energy */
    long double dropped;  /* no node that seemed to be below this energy has been dropped */
};

static double least_increment(const struct incumbent *incumbent)
{
    return 0.01 * (incumbent->slack + incumbent->step);
}

/* A node is dropped unless it seems to beat the incumbent by this much. */
static double increment(const struct search *search)
{
    const struct incumbent *incumbent = search->mip->incumbent;
    return fmax(incumbent->slack + incumbent->step - 1.01 * search->margin,
                least_increment(incumbent));
}

static double cutoff(void *context)
{
    struct search *search = context;
    const struct energy_mip *mip = search->mip;
    incumbent_refresh(mip->incumbent);
    search->dropped = fminl(search->dropped, mip->incumbent->energy - increment(search));
    return (double)((mip->base - search->dropped) / mip->scale);
}

static struct inequalities separate(void *context, const double *x)
{
    const struct energy_mip *mip = ((const struct search *)context)->mip;
    return mip->separate(mip->context, x);
}

static void take_solution(void *context, const double *x)
{
    const struct energy_mip *mip = ((const struct search *)context)->mip;
    mip->offer_solution(mip->context, x);
}

/* Of the open nodes, and of those that were dropped. */
static void report_bound(const struct search *search, double open_value)
{
    const struct energy_mip *mip = search->mip;
    long double open = mip->base - mip->scale * (long double)open_value;
    long double dropped = fminl(search->dropped, mip->incumbent->energy - search->own_increment);
    incumbent_bound(mip->incumbent, fminl(open, dropped) - search->margin);
}

static void take_bound(void *context, double value)
{
    report_bound(context, value);
}

int8_t *state_of_point(const chimera_model *model, const double *x)
{
    int8_t *state = allocate((size_t)model->spin_count, 1);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        state[spin] = x[spin] > 0.5 ? 1 : -1;
    return state;
}

chimera_result search_energy_mip(const struct energy_mip *mip)
{
    const struct incumbent *incumbent = mip->incumbent;
    chimera_host *host = incumbent->host;
    double cost_sum = 0;
    for (int32_t column = 0; column < mip->column_count; column++)
        cost_sum += fabs(mip->costs[column]);
    /* What a soft constraint costs in every state is in no column. */
    if (mip->is_relaxation)
        cost_sum = fmax(cost_sum, incumbent->total_weight);
    double margin =
        fmax(RELATIVE_RESOLUTION * cost_sum, MARGIN_IN_STEPS * incumbent->step / mip->scale);
    lp_set_costs(mip->lp, mip->costs, mip->column_count);
    struct search search = {mip, least_increment(incumbent),
                            mip->scale * lp_limit_error(mip->lp, margin), INFINITY};
    /* Without a unit, the allowed gap may still shrink. */
    if (incumbent->step > 0)
        search.own_increment = increment(&search);
    struct tree tree = {mip->branching_weights,
                        mip->has_general_cuts,
                        search.own_increment / mip->scale,
                        incumbent->deadline,
                        &search,
                        cutoff,
                        mip->separate ? separate : NULL,
                        take_solution,
                        take_bound,
                        mip->is_relaxation,
                        mip->has_row_cuts};
    enum coin_status status = tree_search(mip->lp, &tree);
    host->statistic(host, "nodes", tree.node_count);
    if (mip->has_general_cuts)
        host->statistic(host, "general_cuts", tree.general_cut_count);
    else if (mip->has_row_cuts)
        host->statistic(host, "row_cuts", tree.general_cut_count);
    if (status == COIN_FAILED)
        return host->fail(host, "Cbc gave up, on numerical difficulties");
    if (status == COIN_SOLVED)
        report_bound(&search, tree.own_cutoff);
    return CHIMERA_OK;
}
