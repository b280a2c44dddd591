/* A heuristic for dense and constrained problems and for products: tabu search and annealing, on
 * the whole, on windows and on a population. See schedule.h. */
#include "common/parallel/threads.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/base/task_end.h"
#include "schedule.h"

#include <math.h>

#define DEFAULT_SWEEPS 5000

static const chimera_option options[] = {
    {"sweeps", CHIMERA_OPTION_INTEGER, NULL,
     "stop after the work of flipping each variable so often; by default 5000, or no end with a "
     "time limit or target",
     1, 1e15},
    {"method", CHIMERA_OPTION_CHOICE, "all", "how to search",
     .choices = "tabu exchanges chains all"},
    {"windows", CHIMERA_OPTION_BOOLEAN, "true", "also search parts of the best state on their own"},
    {0}};

struct threads {
    struct round_settings settings;
    struct round_counts *counts;
};

static void search_on_thread(void *context, int32_t index)
{
    struct threads *threads = context;
    threads->counts[index] = run_rounds(&threads->settings, index);
}

static void add_statistics(chimera_host *host, const struct round_counts *counts, int32_t count)
{
    static const char *const names[METHOD_COUNT] = {"gains_by_tabu", "gains_by_exchanges",
                                                    "gains_by_chains"};
    struct round_counts total = {0};
    for (int32_t thread = 0; thread < count; thread++) {
        total.rounds += counts[thread].rounds;
        total.window_gains += counts[thread].window_gains;
        total.child_gains += counts[thread].child_gains;
        for (int kind = 0; kind < METHOD_COUNT; kind++)
            total.gains[kind] += counts[thread].gains[kind];
    }
    host->statistic(host, "rounds", (double)total.rounds);
    for (int kind = 0; kind < METHOD_COUNT; kind++)
        host->statistic(host, names[kind], (double)total.gains[kind]);
    host->statistic(host, "gains_in_windows", (double)total.window_gains);
    host->statistic(host, "gains_by_children", (double)total.child_gains);
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    const chimera_value *sweeps = host->option(host, "sweeps");
    const int32_t chosen = host->option(host, "method")->choice;
    struct conversion conversion = convert_model(task->model);
    struct threads threads = {{host, task, &conversion,
                               sweeps->is_set       ? sweeps->real
                               : task_has_end(task) ? INFINITY
                                                    : DEFAULT_SWEEPS,
                               .uses_windows = host->option(host, "windows")->integer},
                              allocate((size_t)task->threads, sizeof *threads.counts)};
    /* Without hard rows, a chain is a single flip or a swap that tabu search makes anyway. */
    for (int method = 0; method < METHOD_COUNT; method++)
        threads.settings.uses[method] = chosen == METHOD_COUNT
                                            ? method != CHAINS || conversion.problem.has_hard_rows
                                            : method == chosen;
    add_statistics(host, threads.counts,
                   run_on_threads(host, task->threads, search_on_thread, &threads));
    host->statistic(host, "conflicts", (double)conversion.problem.conflicts.entry_count);
    free(threads.counts);
    problem_free(&conversion.problem);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "tabu"),
                  .summary =
                      "tabu search and annealing that keep constraints, for dense problems too",
                  .options = options,
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 1,
                  .solve = solve};
