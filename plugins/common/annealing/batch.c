#include "common/annealing/batch.h"

#include "lib/base/memory.h"

#include <math.h>
#include <string.h>

enum { WORK_BETWEEN_POLLS = 1 << 17, QUENCH_SWEEPS = 2 };

/* The quantiles of the distribution, shuffled: no small pool has a truer tail. */
float *noise_draw(uint64_t seed)
{
    struct random random = random_seeded(seed);
    float *noise = allocate(NOISE_COUNT + MAX_LANES, sizeof *noise);
    for (uint32_t i = 0; i < NOISE_COUNT; i++) {
        uint32_t other = random_below(&random, i + 1);
        noise[i] = noise[other];
        noise[other] = -logf(((float)i + 0.5F) / NOISE_COUNT);
    }
    memcpy(noise + NOISE_COUNT, noise, MAX_LANES * sizeof *noise);
    return noise;
}

void batch_fill(struct batch *batch, const int8_t *start, struct block *state)
{
    const struct lane_graph *graph = &batch->annealer->lanes.graph;
    const unsigned shift = (unsigned)graph->lane_bytes / 2, size = (unsigned)graph->block_bytes;
    uint8_t *block = (uint8_t *)state;
    for (int32_t spin = 0; start && spin < graph->spin_count; spin++, block += size)
        memset(block, start[spin] < 0 ? 0xff : 0, size);
    for (int32_t spin = 0; !start && spin < graph->spin_count; spin++, block += size) {
        uint64_t bits = random_bits(&batch->random);
        for (unsigned byte = 0; byte < size; byte++)
            block[byte] = (uint8_t) - (bits >> (byte >> shift) & 1);
    }
}

double temperature_at(struct cooling cooling, double position)
{
    return cooling.is_linear ? cooling.hot + (cooling.cold - cooling.hot) * position
                             : cooling.hot * pow(cooling.cold / cooling.hot, position);
}

/* exp(-2 cost / T) is the chance that cost <= noise * T / 2. */
void thresholds_at(const struct annealer *annealer, double temperature, struct thresholds *result)
{
    annealer->kernels->scale_noise(annealer->lanes.graph.lane_bytes, annealer->noise,
                                   (float)fmin(temperature / 2, MOST_TEMPERATURE), result);
}

bool batch_sweep(struct batch *batch, const struct thresholds *thresholds, struct block *state)
{
    const struct annealer *annealer = batch->annealer;
    const struct lane_graph *graph = &annealer->lanes.graph;
    (graph->block_bytes == BLOCK_BYTES ? annealer->kernels->sweep
                                       : annealer->kernels->sweep_half_blocks)(
        graph, thresholds, random_bits(&batch->random), state);
    batch->sweeps_done++;
    batch->unpolled_work += graph->spin_count + graph->spins[graph->spin_count - 1].term_end / 2;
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

bool batch_cool(struct batch *batch, struct cooling cooling)
{
    struct thresholds thresholds;
    int64_t stage_count =
        cooling.sweep_count < cooling.most_stages ? cooling.sweep_count : cooling.most_stages;
    bool goes_on = true;
    for (int64_t stage = 0, sweep = 0; goes_on && stage < stage_count; stage++) {
        double position = ((double)stage + 0.5) / (double)stage_count;
        thresholds_at(batch->annealer, temperature_at(cooling, position), &thresholds);
        for (; goes_on && sweep < cooling.sweep_count * (stage + 1) / stage_count; sweep++)
            goes_on = batch_sweep(batch, &thresholds, batch->state);
    }
    return goes_on;
}
