/* Exhaustive searches in wide integers, which lose no digit of any weight. */
#include "backtracking.h"
#include "common/elimination/census.h"
#include "common/search/traits.h"
#include "lib/base/bundled.h"
#include "lib/model/model.h"
#include "russian_dolls.h"

/* Up to the first, a search ends before the heuristic would. Up to the second it surely ends. */
enum { QUICKLY_ENUMERATED_SPINS = 20, SURELY_ENUMERATED_SPINS = 32 };
#define SECONDS_PER_STATE 4e-9
/* Its bounds rule out most states of some problems, which shows within this time. */
#define TRIAL_SECONDS 2.5e-4

static const chimera_option options[] = {HEURISTIC_OPTION, {0}};

static chimera_result check_size(chimera_host *host, const chimera_task *task)
{
    const chimera_model *model = task->model;
    if (check_census_is_exact(host, task) != CHIMERA_OK)
        return CHIMERA_SKIPPED;
    return model_is_plain(model) && model->spin_count > MOST_DOLL_SPINS
               ? host->skip(host, "without constraints or products it takes at most %d spins",
                            MOST_DOLL_SPINS)
               : CHIMERA_OK;
}

static bool uses_heuristic(chimera_host *host, const chimera_model *model)
{
    return model->spin_count > QUICKLY_ENUMERATED_SPINS && host->option(host, "heuristic")->integer;
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    if (check_size(host, task) != CHIMERA_OK)
        return CHIMERA_SKIPPED;
    struct incumbent incumbent = incumbent_start(host, task);
    if (uses_heuristic(host, task->model))
        incumbent_run_heuristic(&incumbent, task, 1);
    if (model_is_plain(task->model) && !task_wants_census(task))
        search_russian_dolls(&incumbent);
    else
        backtrack(&incumbent, task);
    incumbent_free(&incumbent);
    return CHIMERA_OK;
}

static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    const chimera_model *model = task->model;
    const double for_all = ldexp(SECONDS_PER_STATE, (int)fmin(model->spin_count, MOST_DOLL_SPINS)),
                 first = uses_heuristic(host, model) ? heuristic_seconds(model, 1) : 0;
    estimate->seconds = model->spin_count <= SURELY_ENUMERATED_SPINS ? first + for_all : 0;
    /* Other solvers are slow with many digits. Constraints and penalties rule out most states. */
    const bool is_promising = !model_is_plain(model) || has_many_digits(model);
    estimate->first_bound_seconds = first + (is_promising ? fmin(for_all, TRIAL_SECONDS) : for_all);
    if (!model_is_plain(model) && model->spin_count <= QUICKLY_ENUMERATED_SPINS)
        estimate->advantage = INFINITY;
    return check_size(host, task);
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "enumeration"),
                  .summary = "exact on all digits, for small or tightly constrained problems",
                  .options = options,
                  .flags = CHIMERA_EXACT | CHIMERA_COUNTS_WORK | CHIMERA_TAKES_CENSUS |
                           CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 1,
                  .solve = solve,
                  .estimate = estimate};
