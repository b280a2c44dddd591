/* Variable elimination: exact for any terms and short constraints, in time 2^width. */
#include "common/elimination/elimination.h"
#include "common/parallel/memory_room.h"
#include "common/search/traits.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/text/quantity_text.h"

/* For the order: what an estimate may take, and what a run may. */
#define QUICK_PLANNING_SECONDS 1e-3
#define MOST_PLANNING_SECONDS 5.0
/* No memory_limit is lower, and reading the cgroup's would slow a small run. */
#define NEGLIGIBLE_BYTES 0x1p19
/* What the rest of the process may need. */
#define OTHER_BYTES 0x1p24
#define HEURISTIC_SHARE_OF_TIME 0.1

static const chimera_option options[] = {
    {"heuristic", CHIMERA_OPTION_BOOLEAN, "true",
     "begin a long run with search, whose state may spare further passes"},
    {"table_memory", CHIMERA_OPTION_SIZE, NULL,
     "condition on variables until the tables fit this; by default, what the memory allows",
     1 << 10, INFINITY},
    {0}};

struct run {
    chimera_host *host;
    const chimera_task *task;
    struct view view;
    struct census census;
    struct elimination plan;
    bool is_complete;
};

static double view_bytes(const chimera_model *model)
{
    const double bytes_per_term = 300;
    return bytes_per_term * term_count_of(model);
}

/* In wide units. It is far below the usual tolerance, and leaves entries of 64 bits. */
static wide_t allowed_error(const chimera_model *model)
{
    const double share_of_total_weight = 1e-15;
    const double error =
        share_of_total_weight * model->total_weight / unit_times(wide_unit(model), 1);
    return model->integers || !(error < 0x1p100) ? 0 : (wide_t)error;
}

static chimera_result make_plan(struct run *run, double planning_seconds, wide_t error)
{
    chimera_host *host = run->host;
    const chimera_model *model = run->task->model;
    const chimera_value *table_memory = host->option(host, "table_memory");
    census_start(&run->census, run->task);
    if (check_census_is_exact(host, run->task) != CHIMERA_OK)
        return CHIMERA_SKIPPED;
    /* A graph of width w has fewer than w edges for each node. */
    if (model->edge_count >= (int64_t)MOST_WIDTH * model->spin_count)
        return host->skip(host, "the problem's width is more than %d", MOST_WIDTH);
    if (view_bytes(model) > NEGLIGIBLE_BYTES &&
        view_bytes(model) > memory_room_of(run->task).bytes / 2)
        return host->skip(host, "the problem itself would take most of the memory");
    run->view = view_of(model, NULL, 0);
    run->plan = elimination_plan(&run->view, &run->census,
                                 (struct elimination_limits){MOST_WIDTH, planning_seconds, error});
    if (!run->plan.buckets.items && isinf(run->plan.seconds))
        return host->skip(host, "it finds no order whose width is at most %d", MOST_WIDTH);
    if (run->plan.memory_bytes <= NEGLIGIBLE_BYTES && !table_memory->is_set)
        return CHIMERA_OK;
    const struct memory_room room = memory_room_of(run->task);
    const double needed = run->plan.memory_bytes;
    elimination_fit(&run->plan,
                    fmin(fmax(room.bytes - OTHER_BYTES - view_bytes(model), room.bytes / 2),
                         table_memory->is_set ? table_memory->real : INFINITY));
    return isfinite(run->plan.seconds)
               ? CHIMERA_OK
               : host->skip(host, "a width of %d needs %s of memory, and %s %s",
                            run->plan.buckets.width, size_text(needed).text, room.source,
                            size_text(room.bytes).text);
}

static void run_free(struct run *run)
{
    elimination_free(&run->plan);
    view_free(&run->view);
    census_free(&run->census);
}

static void lead(struct team *team, void *context)
{
    struct run *run = context;
    run->is_complete = elimination_run(&run->plan, run->host, team);
}

/* A run that is cut off has no state of its own. */
static void find_first_state(struct run *run, struct incumbent *incumbent)
{
    const chimera_task *task = run->task;
    if (run->host->option(run->host, "heuristic")->integer &&
        (run->plan.may_repeat || run->plan.seconds > task->time_limit / 4))
        incumbent_run_heuristic(
            incumbent, task,
            fmin(HEURISTIC_SHARE_OF_TIME * run->plan.seconds, MOST_PLANNING_SECONDS) /
                heuristic_seconds(task->model, 1));
    census_exchange(&run->census, incumbent);
}

static void conclude(struct run *run)
{
    const wide_t least = census_least(&run->census);
    if (run->plan.scale.error > 0 && least < NO_ENERGY)
        run->host->report_gap(run->host,
                              unit_times(wide_unit(run->task->model), least - run->plan.bound + 1) +
                                  2 * wide_error(run->task->model));
    else
        census_report(&run->census, run->host, run->task);
}

/* `was_rounded` says whether it has had to use the error. */
static chimera_result attempt(chimera_host *host, const chimera_task *task, wide_t error,
                              bool *was_rounded)
{
    struct run run = {host, task};
    const chimera_result result = make_plan(
        &run, fmin(MOST_PLANNING_SECONDS, HEURISTIC_SHARE_OF_TIME * task->time_limit), error);
    if (result == CHIMERA_OK) {
        struct incumbent incumbent = incumbent_start(host, task);
        find_first_state(&run, &incumbent);
        host->statistic(host, "width", run.plan.buckets.width);
        host->statistic(host, "conditions", run.plan.condition_count);
        host->statistic(host, "entry_bytes", run.plan.scale.entry_bytes);
        host->statistic(host, "memory_bytes", run.plan.memory_bytes);
        host->statistic(host, "threads", team_run(host, task->threads, lead, &run));
        census_exchange(&run.census, &incumbent);
        if (run.census.state_count > 0) /* the incumbent goes by doubles */
            host->report_state(host, run.census.states[0].spins);
        if (run.is_complete)
            conclude(&run);
        *was_rounded = run.plan.scale.error > 0;
        incumbent_free(&incumbent);
    }
    run_free(&run);
    return result;
}

/* Large penalties, or an optimum near 0, can leave less tolerance than the rounding has taken. */
static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    bool was_rounded = false;
    const chimera_result result = attempt(host, task, allowed_error(task->model), &was_rounded);
    if (was_rounded && !host->should_stop(host))
        attempt(host, task, 0, &was_rounded);
    return result;
}

static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    struct run run = {host, task};
    const chimera_result result =
        make_plan(&run, QUICK_PLANNING_SECONDS, allowed_error(task->model));
    if (result == CHIMERA_OK) {
        estimate->seconds = fmax(run.plan.seconds, SECONDS_PER_BUCKET);
        estimate->memory_bytes = run.plan.memory_bytes + view_bytes(task->model);
    }
    run_free(&run);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "eliminate"),
                  .summary =
                      "exact on any problem of small width; counts and lists its lowest states",
                  .options = options,
                  .flags = CHIMERA_EXACT | CHIMERA_COUNTS_WORK | CHIMERA_TAKES_CENSUS |
                           CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 1,
                  .solve = solve,
                  .estimate = estimate};
