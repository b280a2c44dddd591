/* A heuristic for any graph: it anneals in SIMD lanes, and grafts the best parts of many states
 * onto one. */
#include "common/parallel/threads.h"
#include "lib/base/bundled.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/base/task_end.h"
#include "rounds.h"

#include <math.h>

enum { DEFAULT_SWEEPS = 10000 };

static const chimera_option options[] = {{"sweeps", CHIMERA_OPTION_INTEGER, NULL,
                                          "stop each thread after about this many sweeps; by "
                                          "default 10000, or until a time_limit or target",
                                          1, 1e15},
                                         {0}};

/* A count of work, not a time, so that the result is the same on any machine. */
static double sweep_limit(chimera_host *host, const chimera_task *task)
{
    const chimera_value *sweeps = host->option(host, "sweeps");
    if (sweeps->is_set)
        return sweeps->real;
    return task_has_end(task) ? INFINITY : (double)DEFAULT_SWEEPS;
}

static void describe(chimera_host *host, const struct population *population, enum simd_level level)
{
    const struct lane_model *lanes = &population->top.annealer.lanes;
    const chimera_integers *integers = population->task->model->integers;
    text_statistic(host, "simd", simd_name(level));
    host->statistic(host, "lanes", lanes->lane_count);
    host->statistic(host, "rounds", (double)population->started_rounds);
    host->statistic(host, "sweeps", ceil(population->sweeps));
    host->statistic(host, "contractions", population->contraction_count);
    host->statistic(host, "temperature",
                    population->reheat_temperature * lanes->unit * (integers ? integers->unit : 1));
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    enum simd_level level = simd_level_in_use();
    float *noise = noise_draw(task->seed);
    struct spin_graph graph = spin_graph_of_model(task->model);
    struct population population = {
        task,
        {graph,
         {host, BUILD_FOR(level, anneal_kernels), lane_model_for_search(&graph, true), noise}},
        sweep_limit(host, task),
        PTHREAD_MUTEX_INITIALIZER};
    population_start(&population);
    host->statistic(host, "threads", run_on_threads(host, task->threads, run_rounds, &population));
    describe(host, &population, level);
    population_free(&population);
    lane_model_free(&population.top.annealer.lanes);
    spin_graph_free(&graph);
    free(noise);
    return CHIMERA_OK;
}

/* A rough guide: a slow core with AVX2. */
static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    const double seconds_per_spin = 8e-9, seconds_per_edge = 4e-9;
    const double spins = task->model->spin_count, edges = task->model->edge_count;
    double sweeps = sweep_limit(host, task);
    if (isfinite(sweeps))
        estimate->seconds = sweeps * (seconds_per_spin * spins + seconds_per_edge * edges);
    const double bytes_per_term = 40, thread_bytes_per_spin = 130;
    estimate->memory_bytes =
        bytes_per_term * (spins + edges) +
        task->threads * (thread_bytes_per_spin * spins + bytes_per_term * edges);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {
    BUNDLED(SOLVER, "graft"),
    .summary =
        "fast heuristic for any graph: anneals in SIMD lanes, and combines their best clusters",
    .options = options,
    .results_revision = 3,
    .solve = solve,
    .estimate = estimate};
