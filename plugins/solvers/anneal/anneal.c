/* Simulated annealing and parallel tempering on any graph, as a sampler. */
#include "common/annealing/read_plan.h"
#include "common/parallel/threads.h"
#include "lib/base/bundled.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/model/descent.h"
#include "tempering.h"

#include <math.h>
#include <stdatomic.h>

enum { FIRST_GROWING_SWEEPS = 12, MAX_STAGES = 256 };
enum method { METHOD_ANNEALING, METHOD_TEMPERING };
#define SWEEP_GROWTH 1.5

static const chimera_option options[] = {
    {"method", CHIMERA_OPTION_CHOICE, "annealing", "simulated annealing, or parallel tempering",
     .choices = "annealing tempering"},
    READS_OPTION,
    {"sweeps", CHIMERA_OPTION_INTEGER, NULL,
     "for each read and temperature; by default 1000, or ever more if reads has no limit", 1,
     MAX_READ_LENGTH},
    {"hot", CHIMERA_OPTION_REAL, NULL,
     "the highest temperature, as an Ising energy; by default it suits the problem", 1e-300, 1e300},
    {"cold", CHIMERA_OPTION_REAL, NULL,
     "the lowest temperature, as an Ising energy; by default it suits the problem", 1e-300, 1e300},
    {"temperatures", CHIMERA_OPTION_INTEGER, "16", "for tempering: how many there are", 2, 1024},
    {0}};

struct run {
    const chimera_task *task;
    struct annealer annealer;
    struct read_plan reads;
    atomic_int_fast64_t next_batch, sweeps_done;
};

static bool is_tempering(chimera_host *host)
{
    return host->option(host, "method")->choice == METHOD_TEMPERING;
}

static int best_lane(const struct batch *batch, int lane_count)
{
    int64_t energies[MAX_LANES];
    batch->annealer->kernels->energies(&batch->annealer->lanes.graph, batch->state, energies);
    int best = 0;
    for (int lane = 1; lane < lane_count; lane++)
        best = energies[lane] < energies[best] ? lane : best;
    return best;
}

/* The best lane goes first. A batch that was cut short is no sample, but its best state counts. */
static void report_batch(const struct batch *batch, const chimera_model *model, int lane_count,
                         bool is_whole)
{
    const struct annealer *annealer = batch->annealer;
    chimera_host *host = annealer->host;
    int8_t *spins = allocate((size_t)model->spin_count, 1);
    int best = best_lane(batch, lane_count);
    for (int i = 0; i < (is_whole ? lane_count : 1); i++) {
        read_lane(&annealer->lanes, batch->state, (best + i) % lane_count, spins);
        if (annealer->lanes.is_rounded)
            descend(model, spins);
        if (is_whole)
            host->report_sample(host, spins, 1);
        else
            host->report_state(host, spins);
    }
    free(spins);
}

/* Returns false if the host stopped it, and still leaves a state. */
static bool sample_batch(struct batch *batch, const int8_t *start, int64_t sweep_count)
{
    const struct annealer *annealer = batch->annealer;
    struct cooling cooling = {annealer->lanes.hot, annealer->lanes.cold, false, sweep_count,
                              MAX_STAGES};
    if (is_tempering(annealer->host)) {
        cooling.most_stages = annealer->host->option(annealer->host, "temperatures")->integer;
        return temper_batch(batch, start, cooling);
    }
    batch_fill(batch, start, batch->state);
    bool is_whole = batch_cool(batch, cooling);
    batch_quench(batch);
    return is_whole;
}

/* A batch depends on its number alone, so the threads change no read. */
static void run_batches(void *context, int32_t thread)
{
    struct run *run = context;
    const struct annealer *annealer = &run->annealer;
    chimera_host *host = annealer->host;
    struct block *state = blocks_allocate((size_t)annealer->lanes.graph.spin_count);
    for (bool is_first = thread == 0; is_first || !host->should_stop(host); is_first = false) {
        int64_t index = run->next_batch++, lane_count = annealer->lanes.lane_count;
        int64_t reads_left = run->reads.limit - index * lane_count;
        if (reads_left <= 0)
            break;
        host->progress(host, 1 - (double)reads_left / (double)run->reads.limit);
        struct batch batch = {
            annealer, random_seeded(random_derive(run->task->seed, (uint64_t)index)), state};
        bool is_whole =
            sample_batch(&batch, run->task->start,
                         read_length(run->reads, FIRST_GROWING_SWEEPS, SWEEP_GROWTH, index));
        report_batch(&batch, run->task->model,
                     (int)(reads_left < lane_count ? reads_left : lane_count), is_whole);
        run->sweeps_done += (int64_t)batch.sweeps_done;
    }
    free(state);
}

static void take_temperatures(chimera_host *host, struct lane_model *lanes)
{
    const chimera_value *hot = host->option(host, "hot"), *cold = host->option(host, "cold");
    if (hot->is_set)
        lanes->hot = fmin(fmax(hot->real / lanes->unit, 1 / MOST_TEMPERATURE), MOST_TEMPERATURE);
    if (cold->is_set)
        lanes->cold = fmin(fmax(cold->real / lanes->unit, 1 / MOST_TEMPERATURE), MOST_TEMPERATURE);
    if (lanes->cold > lanes->hot && hot->is_set)
        lanes->cold = lanes->hot;
    lanes->hot = fmax(lanes->hot, lanes->cold);
}

static void describe(chimera_host *host, const struct run *run, enum simd_level level)
{
    const struct lane_model *lanes = &run->annealer.lanes;
    text_statistic(host, "simd", simd_name(level));
    host->statistic(host, "lanes", lanes->lane_count);
    text_statistic(host, "rounded_weights", lanes->is_rounded ? "rounded" : "exact");
    host->statistic(host, "hot", lanes->hot * lanes->unit);
    host->statistic(host, "cold", lanes->cold * lanes->unit);
    host->statistic(host, "spin_updates",
                    (double)run->sweeps_done * lanes->lane_count * lanes->graph.spin_count);
}

static chimera_result check_options(chimera_host *host)
{
    if (!is_tempering(host))
        warn_if_given(host, "temperatures", "method: tempering");
    const chimera_value *hot = host->option(host, "hot"), *cold = host->option(host, "cold");
    if (hot->is_set && cold->is_set && cold->real > hot->real)
        return host->fail(host, "hot (%s) must not be below cold (%s); both are temperatures",
                          hot->text, cold->text);
    return CHIMERA_OK;
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    enum simd_level level = simd_level_in_use();
    float *noise = noise_draw(task->seed);
    struct run run = {
        task,
        {host, BUILD_FOR(level, anneal_kernels), lane_model_make(task->model, true), noise},
        read_plan_of(host, task, "sweeps")};
    take_temperatures(host, &run.annealer.lanes);
    host->statistic(host, "threads", run_on_threads(host, task->threads, run_batches, &run));
    describe(host, &run, level);
    lane_model_free(&run.annealer.lanes);
    free(noise);
    return CHIMERA_OK;
}

/* A rough guide: a slow core with AVX2. */
static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    const double seconds_per_spin = 6e-9, seconds_per_edge = 4e-9;
    const chimera_model *model = task->model;
    struct lane_model lanes = lane_model_make(model, false);
    struct read_plan reads = read_plan_of(host, task, "sweeps");
    double blocks = is_tempering(host) ? (double)host->option(host, "temperatures")->integer : 1;
    if (reads.limit < INT64_MAX)
        estimate->seconds =
            ceil((double)reads.limit / lanes.lane_count / task->threads) * blocks *
            (double)reads.length *
            (seconds_per_spin * model->spin_count + seconds_per_edge * model->edge_count);
    estimate->memory_bytes = task->threads * (blocks + 1) * BLOCK_BYTES * model->spin_count;
    lane_model_free(&lanes);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {
    BUNDLED(SOLVER, "anneal"),
    .summary = "sampler for any graph: simulated annealing or parallel tempering in SIMD lanes",
    .options = options,
    .flags = CHIMERA_SAMPLER,
    .results_revision = 2,
    .solve = solve,
    .estimate = estimate,
    .check_options = check_options};
