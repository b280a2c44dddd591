/* Simulated bifurcation on any graph, as a sampler. */
#include "common/annealing/read_plan.h"
#include "common/parallel/threads.h"
#include "lib/base/bundled.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/model/descent.h"
#include "trajectory.h"

#include <stdatomic.h>
#include <string.h>

enum { FIRST_GROWING_STEPS = 32, DENSE_DEGREE = 500, LEAST_RESTART_STEPS = 500 };
#define STEP_GROWTH 1.1

/* What the ever longer reads do, in turn. One long trajectory tends to end in the same valley each
 * time, so on dense problems a chain of short ones finds the optimum sooner. */
static const struct turn {
    enum variant variant;
    int shortening;  /* divides the steps, for what costs much and gains little from length */
    double restarts; /* over the root of the read's steps; fewer below DENSE_DEGREE */
} turns[] = {{VARIANT_GENERALISED, 1, 0.25}, {VARIANT_DISCRETE, 1, 0.25},
             {VARIANT_DISCRETE, 1, 0.02},    {VARIANT_GENERALISED, 1, 0.25},
             {VARIANT_DISCRETE, 1, 0.25},    {VARIANT_BALLISTIC, 4, 0.25}};

static const chimera_option options[] = {
    {"variant", CHIMERA_OPTION_CHOICE, NULL,
     "the equations of motion; by default generalised, or all in turn if the reads get ever longer",
     .choices = "generalised discrete ballistic"},
    READS_OPTION,
    {"steps", CHIMERA_OPTION_INTEGER, NULL,
     "for each read; by default 1000, or ever more if reads has no limit", 1, MAX_READ_LENGTH},
    {0}};

struct run {
    chimera_host *host;
    const chimera_task *task;
    struct read_plan reads;
    struct couplings couplings;
    struct dynamics dynamics[VARIANT_COUNT];
    atomic_int_fast64_t next_read, steps_done, changes_done;
};

static struct turn turn_of_read(const struct run *run, int64_t read)
{
    const chimera_value *variant = run->host->option(run->host, "variant");
    struct turn turn = run->reads.length ? (struct turn){VARIANT_GENERALISED, 1, 0}
                                         : turns[(size_t)read % COUNT_OF(turns)];
    if (variant->is_set)
        turn.variant = (enum variant)variant->choice;
    return turn;
}

static struct course course_of_read(const struct run *run, int64_t read)
{
    const chimera_model *model = run->task->model;
    const struct turn turn = turn_of_read(run, read);
    const double degree = 2.0 * model->edge_count / model->spin_count;
    /* The host's time to score a read grows with the degree, and must stay a small part. */
    const int64_t steps =
        read_length(run->reads, FIRST_GROWING_STEPS + degree, STEP_GROWTH, read) / turn.shortening;
    const double wanted = 1 + turn.restarts * sqrt((double)steps * fmin(degree / DENSE_DEGREE, 1));
    const int64_t count = (int64_t)fmax(fmin(wanted, (double)steps / LEAST_RESTART_STEPS), 1);
    return (struct course){&run->dynamics[turn.variant], count, steps / count,
                           random_derive(run->task->seed, (uint64_t)read), run->task->start};
}

/* A read depends on its number alone, so the threads change none. One that was cut short is no
 * sample, but its state counts. */
static void run_reads(void *context, int32_t thread)
{
    struct run *run = context;
    chimera_host *host = run->host;
    const chimera_task *task = run->task;
    struct trajectory trajectory = trajectory_make(host, &run->couplings);
    int8_t *state = allocate((size_t)task->model->spin_count, 1);
    for (bool is_first = thread == 0; is_first || !host->should_stop(host); is_first = false) {
        const int64_t read = run->next_read++;
        if (read >= run->reads.limit)
            break;
        host->progress(host, (double)read / (double)run->reads.limit);
        if (!trajectory_run(&trajectory, course_of_read(run, read), state)) {
            host->report_state(host, state);
            break;
        }
        if (run->couplings.is_rounded)
            descend(task->model, state);
        host->report_sample(host, state, 1);
    }
    run->steps_done += trajectory.steps_done;
    run->changes_done += trajectory.changes_done;
    free(state);
    trajectory_free(&trajectory);
}

static void sample(struct run *run)
{
    chimera_host *host = run->host;
    const struct spectrum spectrum = spectrum_of(host, &run->couplings);
    for (enum variant variant = 0; variant < VARIANT_COUNT; variant++)
        run->dynamics[variant] = dynamics_make(&run->couplings, spectrum, variant);
    host->statistic(host, "threads", run_on_threads(host, run->task->threads, run_reads, run));
    host->statistic(host, "lowest_eigenvalue", spectrum.lowest);
    host->statistic(host, "highest_eigenvalue", spectrum.highest);
    host->statistic(host, "time_step", run->dynamics[turn_of_read(run, 0).variant].time_step);
    host->statistic(host, "steps", (double)run->steps_done);
    host->statistic(host, "rows_added", (double)run->changes_done);
    for (int i = 0; i < VARIANT_COUNT; i++)
        dynamics_free(&run->dynamics[i]);
}

static void report_any_state(chimera_host *host, const chimera_task *task)
{
    const size_t count = (size_t)task->model->spin_count;
    int8_t *ones = memset(allocate(count, 1), 1, count);
    host->report_state(host, task->start ? task->start : ones);
    free(ones);
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    const enum simd_level level = simd_level_in_use();
    const struct couplings_plan plan = couplings_plan(task->model);
    struct run run = {host, task, read_plan_of(host, task, "steps")};
    text_statistic(host, "simd", simd_name(level));
    text_statistic(host, "rounded_weights", plan.is_rounded ? "rounded" : "exact");
    text_statistic(host, "matrix", plan.is_dense ? "dense" : "sparse");
    host->statistic(host, "matrix_bytes", couplings_bytes(task->model, plan));
    if (couplings_make(host, task->model, plan, BUILD_FOR(level, motion_kernels), &run.couplings))
        sample(&run);
    else
        report_any_state(host, task);
    couplings_free(&run.couplings);
    return CHIMERA_OK;
}

/* A rough guide: a slow core with AVX2, and a tenth of the rows added in each step. */
static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    const double seconds_per_spin = 1.5e-9, seconds_to_score_an_edge = 2e-9;
    const double shared_bytes_per_spin = 64, own_bytes_per_spin = 40;
    const chimera_model *model = task->model;
    const struct couplings_plan plan = couplings_plan(model);
    const struct read_plan reads = read_plan_of(host, task, "steps");
    const double bytes = couplings_bytes(model, plan);
    const double seconds_per_byte = plan.is_dense ? 5e-12 : 5e-11;
    if (reads.limit < INT64_MAX)
        estimate->seconds = ceil((double)reads.limit / task->threads) *
                            ((double)reads.length *
                                 (seconds_per_spin * model->spin_count + seconds_per_byte * bytes) +
                             seconds_to_score_an_edge * model->edge_count);
    estimate->memory_bytes =
        bytes + (shared_bytes_per_spin + own_bytes_per_spin * task->threads) * model->spin_count;
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "bifurcation"),
                  .summary = "sampler for any graph, and best on dense ones: simulated bifurcation",
                  .options = options,
                  .flags = CHIMERA_SAMPLER,
                  .results_revision = 1,
                  .solve = solve,
                  .estimate = estimate};
