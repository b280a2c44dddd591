/* Selby's subgraph sampling on Chimera graphs, as published and in a fast variant. */
#include "common/parallel/threads.h"
#include "fast.h"
#include "lib/base/bundled.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/base/task_end.h"
#include "lib/layout/layout.h"
#include "paper.h"

#include <math.h>
#include <string.h>

/* In the order of their choices. */
enum variant { VARIANT_FAST, VARIANT_PAPER };
enum restart { RESTART_PERTURB, RESTART_FRESH };

static const chimera_option options[] = {
    {"variant", CHIMERA_OPTION_CHOICE, "fast",
     "32 replicas in SIMD lanes, or the algorithm as published", .choices = "fast paper"},
    {"rounds", CHIMERA_OPTION_INTEGER, NULL,
     "stop each thread after this many rounds; with no rounds, time_limit or target, about a "
     "second's worth on C16",
     1, 1e15},
    {"width", CHIMERA_OPTION_INTEGER, "3",
     "for the variant paper: the subgraphs have treewidth 4 * width", 1, MAX_WIDTH},
    {"restart", CHIMERA_OPTION_CHOICE, "perturb",
     "for the variant paper: between rounds, perturb the state or draw a fresh one",
     .choices = "perturb fresh"},
    {"perturbation", CHIMERA_OPTION_REAL, "0.2",
     "for the variant paper: the share of cells that are perturbed", 0, 1},
    {0}};

struct thread {
    struct search search;
    const struct rounding *rounding; /* NULL for the variant paper */
    struct paper_settings settings;
};

static bool is_fast(chimera_host *host)
{
    return host->option(host, "variant")->choice == VARIANT_FAST;
}

static int width_of(chimera_host *host)
{
    return (int)host->option(host, "width")->integer;
}

/* A count of work, not a time, so that the result is the same on any machine. */
static int64_t round_limit(chimera_host *host, const chimera_task *task, struct grid_shape shape)
{
    static const int64_t paper_rounds[MAX_WIDTH] = {400, 140, 18};
    const chimera_value *rounds = host->option(host, "rounds");
    if (rounds->is_set)
        return rounds->integer;
    if (task_has_end(task))
        return INT64_MAX;
    if (!is_fast(host))
        return paper_rounds[width_of(host) - 1];
    const double base_rounds = 100, rounds_per_cell = 6, most_rounds = 1400;
    return (int64_t)fmin(base_rounds + rounds_per_cell * shape.rows * shape.columns, most_rounds);
}

/* Threads search independently; thread t takes the seed + t. */
static void run_thread(void *context, int32_t index)
{
    struct thread *thread = (struct thread *)context + index;
    /* On this thread's stack, where its counters share no cache line with another's. */
    struct search search = thread->search;
    search.seed += (uint64_t)index;
    if (thread->rounding)
        fast_search(&search, thread->rounding);
    else
        paper_search(&search, thread->settings);
    thread->search = search;
}

static void run_threads(chimera_host *host, struct thread first, int32_t count)
{
    struct thread *threads = allocate((size_t)count, sizeof *threads);
    for (int32_t i = 0; i < count; i++)
        threads[i] = first;
    int32_t started = run_on_threads(host, count, run_thread, threads);
    double rounds = 0, sweeps = 0;
    for (int32_t i = 0; i < started; i++) {
        rounds += (double)threads[i].search.rounds;
        sweeps += threads[i].search.sweeps;
    }
    host->statistic(host, "threads", started);
    host->statistic(host, "rounds", rounds);
    host->statistic(host, first.rounding ? "sweeps" : "subgraphs", sweeps);
    free(threads);
}

static void describe_kernels(chimera_host *host, enum simd_level level, enum fidelity fidelity)
{
    static const char *const fidelities[] = {"exact", "rounded", "poor"};
    text_statistic(host, "simd", simd_name(level));
    text_statistic(host, "rounded_weights", fidelities[fidelity]);
}

/* On a large graph the set-up alone can outlast a short time limit. */
static void report_fallback_state(chimera_host *host, const chimera_model *model)
{
    enum { LARGE_GRAPH_SPINS = 1 << 15 };
    if (model->spin_count < LARGE_GRAPH_SPINS)
        return;
    int8_t *state = allocate((size_t)model->spin_count, 1);
    host->report_state(host, memset(state, 1, (size_t)model->spin_count));
    free(state);
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    struct error error;
    enum simd_level level = simd_level_in_use();
    if (!layout_is_chimera(task->model, &error))
        return host->skip(host, "%s", error.message);
    report_fallback_state(host, task->model);
    struct cell_grid grid = cell_grid_make(task->model);
    uint8_t *start = task->start ? allocate(half_cell_count(grid.shape), 1) : NULL;
    if (start)
        cell_grid_from_spins(&grid, task->start, start);
    bool restarts_afresh = host->option(host, "restart")->choice == RESTART_FRESH;
    struct thread first = {
        {host, &grid, task->seed, start, round_limit(host, task, grid.shape)},
        .settings = {width_of(host),
                     restarts_afresh ? 1 : host->option(host, "perturbation")->real}};
    struct rounding rounding = {0};
    if (is_fast(host)) {
        rounding = rounding_make(&grid, BUILD_FOR(level, selby_kernels));
        first.rounding = &rounding;
    }
    run_threads(host, first, task->threads);
    if (first.rounding)
        describe_kernels(host, level, rounding.fidelity);
    rounding_free(&rounding);
    cell_grid_free(&grid);
    free(start);
    return CHIMERA_OK;
}

/* A rough guide: a round on one cell, on a slow core with AVX2. */
static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    static const double paper_seconds[MAX_WIDTH] = {10e-6, 28e-6, 210e-6};
    const double fast_seconds = 2.5e-6, fast_bytes = 4096;
    struct error error;
    if (!layout_is_chimera(task->model, &error))
        return host->skip(host, "%s", error.message);
    struct cell_grid grid = cell_grid_make(task->model);
    int64_t rounds = round_limit(host, task, grid.shape);
    double cells = (double)grid.shape.rows * grid.shape.columns;
    if (rounds < INT64_MAX)
        estimate->seconds = (double)rounds * cells *
                            (is_fast(host) ? fast_seconds : paper_seconds[width_of(host) - 1]);
    estimate->memory_bytes =
        task->threads * (is_fast(host) ? fast_bytes * grid.shape.cell_count
                                       : (double)subgraph_solver_bytes(grid.shape, width_of(host)));
    cell_grid_free(&grid);
    return CHIMERA_OK;
}

static chimera_result check_options(chimera_host *host)
{
    static const char *const for_paper[] = {"width", "restart", "perturbation"};
    for (size_t i = 0; is_fast(host) && i < COUNT_OF(for_paper); i++)
        warn_if_given(host, for_paper[i], "variant: paper");
    if (host->option(host, "restart")->choice == RESTART_FRESH)
        warn_if_given(host, "perturbation", "restart: perturb");
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "selby"),
                  .summary =
                      "heuristic for Chimera graphs that optimises subgraphs of low treewidth",
                  .options = options,
                  .results_revision = 2,
                  .solve = solve,
                  .estimate = estimate,
                  .check_options = check_options};
