/* Cliques go in batches, so that no clique's long chain of arithmetic holds up the next. */
#ifndef SDP_KERNELS_BATCH_H
#define SDP_KERNELS_BATCH_H

#include "lagrangian.h"
#include "lanes.h"

#include <string.h>

enum { BATCH = 2 * CHUNK };

struct batch {
    _Alignas(64) float squares[BATCH], multipliers[BATCH], penalties[BATCH], clique_duals[BATCH];
    float values[BATCH]; /* summed over all batches */
    struct clique *cliques;
    int count;
};

/* The caller then fills in the squares. */
INLINE void batch_start(struct batch *batch, const struct lagrangian *lagrangian,
                        struct range range)
{
    batch->cliques = lagrangian->cliques->cliques + range.first;
    batch->count = range.end - range.first < BATCH ? (int)(range.end - range.first) : BATCH;
    for (int index = batch->count; index < BATCH; index++) {
        batch->squares[index] = batch->penalties[index] = 1;
        batch->multipliers[index] = 0;
    }
}

INLINE struct clique batch_take(struct batch *batch, ptrdiff_t index)
{
    const struct clique clique = batch->cliques[index];
    assert(clique.multiplier >= 0 && clique.penalty > 0 && clique.size >= TRIANGLE);
    batch->multipliers[index] = clique.multiplier;
    batch->penalties[index] = clique.penalty;
    return clique;
}

/* Sets the duals and moves the multipliers. Returns a bit for each clique whose dual is not 0. */
INLINE uint32_t batch_finish(struct batch *batch, const struct lagrangian *lagrangian,
                             float multiplier_rate)
{
    for (int i = 0; i < BATCH; i++) {
        float before = batch->multipliers[i], rise = batch->penalties[i] * (1 - batch->squares[i]);
        float dual = batch->clique_duals[i] = positive_part(before + rise);
        batch->multipliers[i] = positive_part(before + multiplier_rate * rise);
        batch->values[i] += (dual - before) * (dual + before) / batch->penalties[i];
    }
    for (int index = 0; index < batch->count; index++)
        batch->cliques[index].multiplier = batch->multipliers[index];
    memcpy(lagrangian->clique_duals + (batch->cliques - lagrangian->cliques->cliques),
           batch->clique_duals, (size_t)batch->count * sizeof(float));
    uint32_t active = 0;
    for (int i = 0; i < BATCH / LANE_COUNT; i++)
        active |= bits_of_lesser_floats((lanes){0}, ((const lanes *)batch->clique_duals)[i])
                  << i * LANE_COUNT;
    return active;
}

INLINE double batch_value(const struct batch *batch)
{
    double value = 0;
    for (int i = 0; i < BATCH; i++)
        value += batch->values[i];
    return value / 2;
}

#endif
