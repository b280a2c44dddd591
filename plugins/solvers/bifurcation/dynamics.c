#include "dynamics.h"

#include <math.h>
#include <stdlib.h>

/* Time steps for a stiffness of 1. Above 1, a mode can jump from wall to wall for ever, and above
 * the root of 2 it grows even between the walls. */
#define SAFE_TIME_STEP 0.9
#define LONG_TIME_STEP 1.25

static const struct recipe {
    /* The coupling scale, over that at which the softest mode bifurcates in the first step. */
    double gain;
    float control;
    double levels_for_stiffness; /* the top level is at least the stiffness times this */
} recipes[VARIANT_COUNT] = {[VARIANT_GENERALISED] = {1.2, 0.2F, 1.2},
                            [VARIANT_DISCRETE] = {1.3, 0, 0},
                            [VARIANT_BALLISTIC] = {1, 0, 12}};

/* A long step shakes a dense glass out of its local minima. It is only stable if no mode stands out
 * from the spectrum, and if the stiffest lines up few of the couplings, as in no sparse graph. */
static double time_step_of(const struct couplings *couplings, struct spectrum spectrum,
                           double stiffness, double gain)
{
    const double frustration = fmax(1 - spectrum.highest / couplings->mean_scaled_sum, 0);
    const double stability = frustration / (stiffness * stiffness);
    return (SAFE_TIME_STEP + (LONG_TIME_STEP - SAFE_TIME_STEP) * stability) *
           sqrt(2 / (1 + gain * stiffness));
}

struct dynamics dynamics_make(const struct couplings *couplings, struct spectrum spectrum,
                              enum variant variant)
{
    const struct recipe recipe = recipes[variant];
    const bool is_discrete = variant == VARIANT_DISCRETE;
    const double stiffness = fmax(spectrum.highest / -spectrum.lowest, 1);
    /* A stiff mode magnifies the rounding of positions. So it needs finer levels, or else, with
     * signs alone, a shorter step. */
    int32_t top_level = 1;
    while (top_level < recipe.levels_for_stiffness * stiffness &&
           2 * top_level <= couplings->most_level)
        top_level *= 2;
    const double time_step = time_step_of(
        couplings, spectrum, is_discrete ? stiffness * sqrt(stiffness) : stiffness, recipe.gain);

    const double scale = time_step * time_step * recipe.gain / (-spectrum.lowest * top_level);
    float *gains = allocate_by_spin(couplings->matrix.spin_count);
    for (int32_t i = 0; i < couplings->matrix.spin_count; i++)
        gains[i] = (float)(scale / couplings->norms[i]);
    return (struct dynamics){time_step, {gains, is_discrete, top_level, recipe.control}};
}

void dynamics_free(struct dynamics *dynamics)
{
    free(dynamics->step.gains);
}
