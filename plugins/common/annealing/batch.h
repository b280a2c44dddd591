/* One batch of replicas, as many as there are lanes, and how it is cooled. */
#ifndef ANNEALING_BATCH_H
#define ANNEALING_BATCH_H

#include "common/annealing/lane_model.h"
#include "lib/base/random.h"

#include <chimera/plugin.h>

/* In the lanes' unit. Floats hold it, and its reciprocal. */
#define MOST_TEMPERATURE 1e30

/* What all batches on one graph share. */
struct annealer {
    chimera_host *host;
    const struct anneal_kernels *kernels;
    struct lane_model lanes;
    const float *noise;
};

struct batch {
    const struct annealer *annealer;
    struct random random;
    struct block *state;   /* the result */
    double sweeps_done;    /* of one block */
    int64_t unpolled_work; /* since the host was last asked whether to stop */
};

/* Exponentially distributed, for an annealer. The caller frees it. */
float *noise_draw(uint64_t seed);

/* The same state in every lane, or random ones for NULL. */
void batch_fill(struct batch *batch, const int8_t *start, struct block *state);

struct cooling {
    double hot, cold;
    bool is_linear; /* or else geometric */
    int64_t sweep_count;
    int64_t most_stages; /* a new temperature costs as much as a sweep of a few hundred spins */
};

/* From hot at 0 to cold at 1. */
double temperature_at(struct cooling cooling, double position);
/* Returns false if the host stopped it. */
bool batch_cool(struct batch *batch, struct cooling cooling);

void thresholds_at(const struct annealer *annealer, double temperature, struct thresholds *result);
/* Returns whether to go on. */
bool batch_sweep(struct batch *batch, const struct thresholds *thresholds, struct block *state);
/* A few sweeps at temperature 0. */
void batch_quench(struct batch *batch);

#endif
