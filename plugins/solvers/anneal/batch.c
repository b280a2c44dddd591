#include "batch.h"

#include "lib/memory.h"

#include <math.h>
#include <string.h>

enum { WORK_BETWEEN_POLLS = 1 << 17, QUENCH_SWEEPS = 2, MAX_STAGES = 256 };

/* The quantiles of the distribution, shuffled: no small pool has a truer tail. */
void annealer_draw_noise(struct annealer *annealer)
{
    struct random random = random_seeded(annealer->task->seed);
    float *noise = annealer->noise;
    for (uint32_t i = 0; i < NOISE_COUNT; i++) {
        uint32_t other = random_below(&random, i + 1);
        noise[i] = noise[other];
        noise[other] = -logf(((float)i + 0.5F) / NOISE_COUNT);
    }
    memcpy(noise + NOISE_COUNT, noise, MAX_LANES * sizeof *noise);
}

void batch_fill(struct batch *batch, struct block *state)
{
    const struct lane_graph *graph = &batch->annealer->lanes.graph;
    const int8_t *start = batch->annealer->task->start;
    unsigned shift = (unsigned)graph->lane_bytes / 2;
    for (int32_t spin = 0; spin < graph->spin_count; spin++) {
        uint64_t bits = start ? -(uint64_t)(start[spin] < 0) : random_bits(&batch->random);
        for (unsigned byte = 0; byte < BLOCK_BYTES; byte++)
            state[spin].bytes[byte] = (uint8_t) - (bits >> (byte >> shift) & 1);
    }
}

double temperature_at(const struct annealer *annealer, double position)
{
    return annealer->lanes.hot * pow(annealer->lanes.cold / annealer->lanes.hot, position);
}

/* exp(-2 cost / T) is the chance that cost <= noise * T / 2. */
void thresholds_at(const struct annealer *annealer, double temperature, struct thresholds *result)
{
    annealer->kernels->scale_noise(annealer->lanes.graph.lane_bytes, annealer->noise,
                                   (float)fmin(temperature / 2, 1e30), result);
}

bool batch_sweep(struct batch *batch, const struct thresholds *thresholds, struct block *state)
{
    const struct annealer *annealer = batch->annealer;
    annealer->kernels->sweep(&annealer->lanes.graph, thresholds, random_bits(&batch->random),
                             state);
    batch->sweeps_done++;
    batch->unpolled_work += annealer->task->model->spin_count + annealer->task->model->edge_count;
    if (batch->unpolled_work < WORK_BETWEEN_POLLS)
        return true;
    batch->unpolled_work = 0;
    return !annealer->host->should_stop(annealer->host);
}

void batch_quench(struct batch *batch)
{
    struct thresholds none;
    thresholds_at(batch->annealer, 0, &none);
    for (int sweep = 0; sweep < QUENCH_SWEEPS; sweep++)
        batch_sweep(batch, &none, batch->state);
}

/* The temperature falls in stages, since scaling the noise costs as much as a small sweep. */
bool anneal_batch(struct batch *batch)
{
    struct thresholds thresholds;
    int64_t stage_count = batch->sweep_count < MAX_STAGES ? batch->sweep_count : MAX_STAGES;
    bool goes_on = true;
    batch_fill(batch, batch->state);
    for (int64_t stage = 0, sweep = 0; goes_on && stage < stage_count; stage++) {
        double position = ((double)stage + 0.5) / (double)stage_count;
        thresholds_at(batch->annealer, temperature_at(batch->annealer, position), &thresholds);
        for (; goes_on && sweep < batch->sweep_count * (stage + 1) / stage_count; sweep++)
            goes_on = batch_sweep(batch, &thresholds, batch->state);
    }
    batch_quench(batch);
    return goes_on;
}
