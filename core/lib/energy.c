#include "lib/energy.h"

#include "lib/decimal.h"
#include "lib/unit.h"

#include <math.h>

/* Of the total weight, where there is no unit. */
#define RELATIVE_TOLERANCE 1e-11

int32_t first_invalid_spin(const chimera_model *model, const int8_t *state)
{
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        if (state[spin] * state[spin] != 1)
            return spin;
    return CHIMERA_NONE;
}

int64_t integer_energy(const chimera_model *model, const int8_t *state)
{
    const chimera_integers *integers = model->integers;
    int64_t energy = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        energy += integers->fields[spin] * state[spin];
    for (int32_t i = 0; i < model->edge_count; i++)
        energy += integers->couplings[i] * state[model->edges[i].u] * state[model->edges[i].v];
    return energy;
}

/* Keeps what each addition rounds away, so that huge weights that cancel hide no small ones. */
struct compensated_sum {
    double sum, lost;
};

static void add(struct compensated_sum *total, double term)
{
    double sum = total->sum + term, added = sum - total->sum;
    total->lost += (total->sum - (sum - added)) + (term - added);
    total->sum = sum;
}

double model_energy(const chimera_model *model, const int8_t *state)
{
    if (model->integers)
        return unit_times(unit_of(model->integers), integer_energy(model, state));
    struct compensated_sum energy = {0, 0};
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        add(&energy, model->fields[spin] * state[spin]);
    for (int32_t i = 0; i < model->edge_count; i++) {
        chimera_edge edge = model->edges[i];
        add(&energy, edge.coupling * (state[edge.u] * state[edge.v]));
    }
    return energy.sum + energy.lost;
}

static double objective_of_units(const chimera_model *model, int64_t units)
{
    const struct chimera_exact_objective *exact = model->exact_objective;
    return decimal_sum(exact->constant,
                       unit_times(exact->part, exact->offset + exact->scale * units));
}

double model_objective(const chimera_model *model, const int8_t *state)
{
    if (model->exact_objective)
        return objective_of_units(model, integer_energy(model, state));
    if (!model->given_terms)
        return objective_of_energy(model, model_energy(model, state));
    struct compensated_sum objective = {model->given_constant, 0};
    for (size_t i = 0; i < model->given_term_count; i++) {
        chimera_term term = model->given_terms[i];
        bool first = state[term.u] > 0, second = term.v == CHIMERA_NONE || state[term.v] > 0;
        if (model->problem == CHIMERA_MAXCUT ? first != second : first && second)
            add(&objective, term.weight);
    }
    return objective.sum + objective.lost;
}

double objective_per_energy(chimera_problem problem, chimera_sense sense)
{
    return (sense == CHIMERA_MAXIMISE ? -1 : 1) * (problem == CHIMERA_MAXCUT ? 0.5 : 1);
}

double objective_of_energy(const chimera_model *model, double energy)
{
    if (model->exact_objective && fabs(energy) <= model->total_weight) {
        int64_t units = llrintl((long double)energy / model->integers->unit);
        if (unit_times(unit_of(model->integers), units) == energy)
            return objective_of_units(model, units);
    }
    return decimal_sum(model->offset, model->objective_scale * energy);
}

double energy_of_objective(const chimera_model *model, double objective)
{
    return decimal_sum(objective, -model->offset) / model->objective_scale;
}

double default_tolerance(const chimera_model *model)
{
    return model->integers ? 0 : RELATIVE_TOLERANCE * model->total_weight;
}

double least_tolerance(const chimera_model *model)
{
    return model->integers ? 0 : 1e-15 * model->total_weight;
}

/* How far floating-point arithmetic may have moved an energy that should lie on the unit's grid. */
static double rounding_slack(const chimera_model *model)
{
    if (!model->integers)
        return 1e-13 * model->total_weight;
    return fmin(1e-6 * model->integers->unit + 1e-13 * model->total_weight,
                0.5 * model->integers->unit);
}

bool reaches_target(const chimera_model *model, double energy, double target, double tolerance)
{
    return energy - target <= tolerance + (model->integers ? rounding_slack(model) : 0);
}

double tighten_bound(const chimera_model *model, double bound, double energy)
{
    if (!isfinite(bound) || !isfinite(energy))
        return bound;
    if (bound >= energy || (model->integers && model->integers->step == 0))
        return energy;
    if (!model->integers)
        return bound;
    /* A bound that is one step short, but was rounded up, must not close the gap. */
    const chimera_integers *integers = model->integers;
    double margin = 1e-6 * integers->unit + 1e-15 * model->total_weight;
    double steps = floor((energy - bound + margin) / (integers->unit * (double)integers->step));
    if (steps * (double)integers->step > EXACT_INTEGER_LIMIT)
        return bound;
    double gap = unit_times(unit_of(integers), (__int128_t)steps * integers->step);
    return decimal_sum(energy, -gap);
}

bool gap_is_closed(const chimera_model *model, double bound, double energy, double tolerance)
{
    return isfinite(energy) && energy - tighten_bound(model, bound, energy) <= tolerance;
}

bool bound_is_refuted(const chimera_model *model, double bound, double energy)
{
    return bound - energy > rounding_slack(model);
}
