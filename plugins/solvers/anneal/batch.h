/* One batch of reads: as many as a block has lanes. */
#ifndef ANNEAL_BATCH_H
#define ANNEAL_BATCH_H

#include "lane_model.h"
#include "lib/random.h"

#include <chimera/plugin.h>

/* What all batches of a run share. */
struct annealer {
    chimera_host *host;
    const chimera_task *task;
    const struct anneal_kernels *kernels;
    struct lane_model lanes;
    int32_t temperature_count;            /* for parallel tempering */
    float noise[NOISE_COUNT + MAX_LANES]; /* exponentially distributed */
};

struct batch {
    const struct annealer *annealer;
    struct random random;
    int64_t sweep_count;
    struct block *state;   /* the result */
    double sweeps_done;    /* of one block */
    int64_t unpolled_work; /* since the host was last asked whether to stop */
};

void annealer_draw_noise(struct annealer *annealer);

/* These return false if the host stopped them, and still leave a state. */
bool anneal_batch(struct batch *batch);
bool temper_batch(struct batch *batch);

/* For both methods. */

/* The start state in every lane, or else random ones. */
void batch_fill(struct batch *batch, struct block *state);
/* From hot at 0 to cold at 1. */
double temperature_at(const struct annealer *annealer, double position);
void thresholds_at(const struct annealer *annealer, double temperature, struct thresholds *result);
/* Returns whether to go on. */
bool batch_sweep(struct batch *batch, const struct thresholds *thresholds, struct block *state);
/* A few sweeps at temperature 0. */
void batch_quench(struct batch *batch);

#endif
