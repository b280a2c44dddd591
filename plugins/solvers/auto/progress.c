#include "progress.h"

#include "common/search/incumbent.h"
#include "common/search/traits.h"
#include "lib/base/clock.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/model/energy.h"

#include <inttypes.h>
#include <string.h>

/* Rough figures for each term. The exact solvers set up without looking at the clock, and may need
 * much longer for their first good state. */
#define SETUP_SECONDS_PER_TERM 1e-6
#define FIRST_STATE_SECONDS_PER_TERM 1e-4
#define NEGLIGIBLE_SETUP_SECONDS 0.05
#define LONGEST_WAIT_FOR_STATE 10.0
/* As incumbent_run_heuristic counts it: graft's first round, and more than any time limit. */
#define FIRST_ROUND_SPINS 16
#define ENDLESS_EFFORT 1e9
/* Of the time limit: when search gets its share, and a bound so late that it gets it at once. */
#define SEARCH_AFTER 0.5
#define LATE_FIRST_BOUND 0.25
/* So that it gets as far as by itself, whatever the noise of the clock. */
#define SEARCH_MARGIN 1.1

/* In one pass: each spin takes the sign that suits its field and the spins before it. */
static int8_t *greedy_state(const chimera_model *model)
{
    int8_t *state = allocate((size_t)model->spin_count, 1);
    double *fields = duplicate(model->fields, (size_t)model->spin_count, sizeof *fields);
    for (int32_t spin = 0, edge = 0; spin < model->spin_count; spin++) {
        state[spin] = fields[spin] > 0 ? -1 : 1;
        for (; edge < model->edge_count && model->edges[edge].u == spin; edge++)
            fields[model->edges[edge].v] += model->edges[edge].coupling * state[spin];
    }
    free(fields);
    return state;
}

struct progress progress_start(chimera_host *host, const chimera_task *task)
{
    const double share = host->option(host, "search_share")->real;
    /* A part that comes with a state has it from the run on the whole. */
    const bool needs_first_state = (task->is_whole_problem || !task->start) &&
                                   FIRST_STATE_SECONDS_PER_TERM * term_count_of(task->model) >
                                       fmin(task->time_limit, LONGEST_WAIT_FOR_STATE);
    if (needs_first_state && !task->start) { /* even the solvers' estimates may take too long */
        int8_t *greedy = greedy_state(task->model);
        host->report_state(host, greedy);
        free(greedy);
    }
    return (struct progress){host,
                             *task,
                             allocate((size_t)task->model->spin_count, 1),
                             INFINITY,
                             -INFINITY,
                             wall_seconds() + task->time_limit,
                             isfinite(task->time_limit) ? share * task->time_limit : 0,
                             .needs_first_state = needs_first_state};
}

void progress_free(struct progress *progress)
{
    free(progress->state);
}

static void take_state(struct progress *progress, const int8_t *state, double energy)
{
    if (!state || !(energy < progress->energy))
        return;
    progress->energy = energy;
    progress->task.start = memcpy(progress->state, state, (size_t)progress->task.model->spin_count);
}

const chimera_answer *run_step(struct progress *progress, const char *step,
                               const chimera_supervision *supervision)
{
    chimera_host *host = progress->host;
    const chimera_model *model = progress->task.model;
    char *lowest =
        progress->task.lowest > 0 ? format_text(", lowest: %" PRId64, progress->task.lowest) : NULL;
    char *text = format_text("{%s%s%s}", step, lowest ? lowest : "",
                             progress->task.wants_degeneracy ? ", degeneracy: true" : "");
    free(lowest);
    /* The best state may change while the solver waits. */
    int8_t *start =
        progress->task.start ? duplicate(progress->task.start, (size_t)model->spin_count, 1) : NULL;
    const chimera_answer *answer = host->supervise_solver(host, text, model, start, supervision);
    free(start);
    free(text);
    take_state(progress, answer->state, answer->energy);
    progress->bound = fmax(progress->bound, answer->bound);
    progress->is_proved |= answer->is_optimal || answer->bound == INFINITY;
    return answer;
}

/* The greedy state stands if even the heuristic's set-up needs more than the time that is left. */
static void run_heuristic(struct progress *progress, double effort)
{
    chimera_task task = progress->task;
    int8_t *greedy = task.start ? NULL : greedy_state(task.model);
    task.start = greedy ? greedy : task.start;
    struct incumbent incumbent = incumbent_start(progress->host, &task);
    task.start = progress->task.start;
    task.time_limit = INFINITY;
    if (progress->search_turns++ > 0)
        task.seed = random_derive(task.seed, (uint64_t)progress->search_turns) >> 2;
    incumbent_run_heuristic(&incumbent, &task, effort);
    if (incumbent_is_feasible(&incumbent))
        take_state(progress, incumbent.state, model_energy(task.model, incumbent.state));
    incumbent_free(&incumbent);
    free(greedy);
    progress->needs_first_state = false;
}

/* With the run's seed and without a start, it does just what it would do by itself. */
static void run_search_by_itself(struct progress *progress, double seconds)
{
    chimera_host *host = progress->host;
    progress->search_seconds = 0;
    if (host->should_stop(host))
        return;
    char *step = format_text("{use: search, time_limit: %.6g}", fmax(seconds, SHORTEST_TIME_LIMIT));
    const chimera_answer *answer = host->run_solver(host, step, progress->task.model, NULL);
    take_state(progress, answer->state, answer->energy);
    free(step);
}

static void give_share(struct progress *progress)
{
    if (progress->search_seconds > 0)
        run_search_by_itself(progress, SEARCH_MARGIN * progress->search_seconds);
}

void run_search(struct progress *progress, double seconds)
{
    if (isfinite(seconds)) {
        run_heuristic(progress, seconds / heuristic_seconds(progress->task.model, 1));
        return;
    }
    if (!progress->task.start)
        run_heuristic(progress, 0);
    give_share(progress);
    run_heuristic(progress, isfinite(progress->deadline) ? ENDLESS_EFFORT : 1);
}

bool keep_share_of_search(void *context, const chimera_standing *standing)
{
    struct progress *progress = context;
    if (standing)
        take_state(progress, standing->state, standing->energy);
    if (standing && standing->bound >= progress->energy) /* only a census is left */
        progress->search_seconds = 0;
    if (progress->search_seconds > 0 &&
        progress->deadline - wall_seconds() < (1 - SEARCH_AFTER) * progress->task.time_limit)
        give_share(progress);
    return true;
}

static bool has_time_for_setup(const struct progress *progress)
{
    const double seconds_left =
        progress->host->should_stop(progress->host) ? 0 : progress->deadline - wall_seconds();
    return SETUP_SECONDS_PER_TERM * term_count_of(progress->task.model) <=
           fmax(seconds_left, NEGLIGIBLE_SETUP_SECONDS);
}

bool prepare_step(struct progress *progress, double first_bound_seconds)
{
    const double spins = fmin(progress->task.model->spin_count, LONGEST_HEURISTIC_SPINS);
    if (!has_time_for_setup(progress))
        return false;
    if (progress->needs_first_state) {
        text_statistic(progress->host, "chose", "a heuristic");
        run_heuristic(progress, FIRST_ROUND_SPINS / spins);
    }
    if (first_bound_seconds > LATE_FIRST_BOUND * progress->task.time_limit)
        give_share(progress);
    keep_share_of_search(progress, NULL);
    return has_time_for_setup(progress);
}
