#include "lib/model/gap.h"

#include "lib/model/energy.h"
#include "lib/model/unit.h"

#include <math.h>

/* Of the total weight. The solvers' bounds get this near with ease. */
#define WIDEST_DEFAULT_TOLERANCE 1e-11
/* Leaves room for a few transforms, each of which rounds the weights again. */
enum { LEAST_TOLERANCE_IN_ROUNDINGS = 8 };

double resolvable_gap(const chimera_model *model)
{
    return model->integers ? 0
                           : fmax(WIDEST_DEFAULT_TOLERANCE * model->total_weight,
                                  LEAST_TOLERANCE_IN_ROUNDINGS * energy_rounding(model));
}

double tolerance_at(const chimera_model *model, double given, double objective)
{
    if (!isnan(given))
        return given;
    if (model->integers || model->exact_objective->is_whole)
        return 0;
    return fmin(resolvable_gap(model),
                TOLERANCE_PER_OBJECTIVE * fabs(objective / model->objective_scale));
}

double distance_to_bound(const chimera_model *model, double bound, double energy)
{
    if (!isfinite(bound) || !isfinite(energy))
        return INFINITY;
    const chimera_integers *integers = model->integers;
    if (!integers)
        return energy - bound + energy_rounding(model);
    if (integers->step == 0)
        return 0;
    /* A bound that is one step short, but was rounded up, must not close the gap. */
    double margin = 1e-6 * integers->unit + 1e-15 * model->total_weight;
    double gap = fmin(energy - bound, 0x1p60 * integers->unit) + margin;
    double steps = floor(gap / (integers->unit * (double)integers->step));
    return unit_times(unit_of(integers), (__int128_t)steps * integers->step);
}

double proven_gap(const chimera_model *model, double bound, double energy)
{
    return bound >= energy && isfinite(bound) && isfinite(energy)
               ? energy_rounding(model)
               : distance_to_bound(model, bound, energy);
}

double tighten_bound(const chimera_model *model, double bound, double energy)
{
    if (!isfinite(bound) || !isfinite(energy))
        return bound;
    return model->integers ? decimal_sum(energy, -proven_gap(model, bound, energy))
                           : fmin(bound, energy);
}

bool gap_is_lost_in_rounding(const chimera_model *model, double gap)
{
    return gap <= 10 * WIDEST_DEFAULT_TOLERANCE * model->total_weight +
                      LEAST_TOLERANCE_IN_ROUNDINGS * energy_rounding(model);
}

/* How far a solver's floating-point arithmetic may have moved an energy. */
static double rounding_slack(const chimera_model *model)
{
    if (!model->integers)
        return 1e-13 * model->total_weight + energy_rounding(model);
    return fmin(1e-6 * model->integers->unit + 1e-13 * model->total_weight,
                0.5 * model->integers->unit);
}

bool bound_is_refuted(const chimera_model *model, double bound, double energy)
{
    return bound - energy > rounding_slack(model);
}

bool bound_leaves_no_state(const chimera_model *model, double bound)
{
    return model->hard_constraint_count > 0 && bound_is_refuted(model, bound, model->total_weight);
}

bool reaches_target(const chimera_model *model, double energy, double target, double tolerance)
{
    return energy - target <=
           tolerance + (model->integers ? rounding_slack(model) : -energy_rounding(model));
}
