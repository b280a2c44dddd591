#include "lib/model/energy.h"

#include "lib/base/decimal.h"
#include "lib/model/constraints.h"
#include "lib/model/wide_form.h"

#include <float.h>
#include <math.h>
#include <string.h>

int32_t first_invalid_spin(const chimera_model *model, const int8_t *state)
{
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        if (state[spin] * state[spin] != 1)
            return spin;
    return CHIMERA_NONE;
}

static struct long_decimal soft_penalty(const chimera_model *model, int32_t rank,
                                        const int8_t *state)
{
    int32_t index = model->exact_objective->soft_constraints[rank];
    return constraint_penalty(&model->constraints[index],
                              constraint_violation(model, index, state));
}

wide_t soft_constraint_energy(const chimera_model *model, int32_t rank, wide_t violation)
{
    const int32_t index = model->exact_objective->soft_constraints[rank];
    const chimera_constraint *constraint = &model->constraints[index];
    if (model->integers)
        return violation * (constraint->softness == CHIMERA_SOFT_QUADRATIC ? violation : 1) *
               model->integers->products[model->product_count + rank];
    const int quarters = (int)(4 / fabs(model->objective_scale));
    const struct long_decimal size = {violation, whole_row_of(model, index)->place};
    return quarters * long_decimal_in_place(constraint_penalty(constraint, size),
                                            wide_unit(model).exponent + 2);
}

/* The part of H that the products and the soft constraints make, in the model's wide unit. */
static wide_t extra_energy(const chimera_model *model, const int8_t *state)
{
    wide_t energy = 0;
    for (int32_t i = 0; i < model->product_count; i++)
        energy += wide_product_weight(model, i) * product_value(model, i, state);
    for (int32_t rank = 0; rank < soft_constraint_count(model); rank++) {
        const int32_t index = model->exact_objective->soft_constraints[rank];
        energy +=
            soft_constraint_energy(model, rank, constraint_violation(model, index, state).mantissa);
    }
    return energy;
}

static int64_t pairwise_integer_energy(const chimera_model *model, const int8_t *state)
{
    const chimera_integers *integers = model->integers;
    int64_t energy = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        energy += integers->fields[spin] * state[spin];
    for (int32_t i = 0; i < model->edge_count; i++)
        energy += integers->couplings[i] * state[model->edges[i].u] * state[model->edges[i].v];
    return energy;
}

int64_t integer_energy(const chimera_model *model, const int8_t *state)
{
    return pairwise_integer_energy(model, state) + (int64_t)extra_energy(model, state);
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
    for (int32_t i = 0; i < model->product_count; i++)
        add(&energy, model->products[i].weight * product_value(model, i, state));
    for (int32_t rank = 0; rank < soft_constraint_count(model); rank++)
        add(&energy,
            long_decimal_value(soft_penalty(model, rank, state)) / fabs(model->objective_scale));
    return energy.sum + energy.lost;
}

static wide_t pairwise_wide_energy(const chimera_model *model, const int8_t *state)
{
    if (model->integers)
        return pairwise_integer_energy(model, state);
    const wide_t *fields = wide_form_of(model)->weights, *couplings = fields + model->spin_count;
    wide_t energy = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        energy += fields[spin] * state[spin];
    for (int32_t i = 0; i < model->edge_count; i++)
        energy +=
            state[model->edges[i].u] == state[model->edges[i].v] ? couplings[i] : -couplings[i];
    return energy;
}

wide_t wide_energy(const chimera_model *model, const int8_t *state)
{
    return pairwise_wide_energy(model, state) + extra_energy(model, state);
}

static struct long_decimal times_denominator(const chimera_model *model, struct long_decimal number)
{
    return long_decimal_times(number, wide_unit(model).denominator);
}

struct long_decimal exact_objective_at(const chimera_model *model, __int128_t halves)
{
    const struct chimera_exact_objective *exact = model->exact_objective;
    struct long_decimal constant = times_denominator(model, exact->constant), rest;
    if (model->integers) {
        rest = (struct long_decimal){(2 * exact->offset + exact->scale * halves) * 5 *
                                         exact->part.numerator,
                                     exact->part.exponent - 1};
    } else {
        const struct wide_form *form = wide_form_of(model);
        wide_t quarters = 4 * form->offset + (int)(2 * model->objective_scale) * halves;
        rest = (struct long_decimal){quarters * 25 * form->unit.numerator, form->unit.exponent - 2};
    }
    return long_decimal_sum(constant, rest);
}

static double nearest_double(const chimera_model *model, struct long_decimal objective)
{
    return long_decimal_value(objective) / (double)wide_unit(model).denominator;
}

double energy_over_objective(const chimera_model *model, struct long_decimal exact,
                             struct long_decimal objective)
{
    exact = long_decimal_difference(exact, times_denominator(model, objective));
    return nearest_double(model, exact) / model->objective_scale;
}

static int term_value(const chimera_model *model, chimera_term term, const int8_t *state)
{
    if (term.u >= model->spin_count)
        return product_value(model, term.u - model->spin_count, state);
    bool first = state[term.u] > 0, second = term.v == CHIMERA_NONE || state[term.v] > 0;
    return model->problem == CHIMERA_ISING    ? (first == second ? 1 : -1)
           : model->problem == CHIMERA_MAXCUT ? first != second
                                              : first && second;
}

/* For weights that span more digits than the wide form holds. The terms with the finest digits are
 * summed apart, and meet the others only after those have cancelled. */
static struct long_decimal sum_given_terms(const chimera_model *model, const int8_t *state,
                                           bool is_pairwise)
{
    const struct chimera_exact_objective *given = model->exact_objective;
    const size_t count =
        is_pairwise ? given->pairwise_term_count : given->term_count + given->soft_count;
    const int last_place = wide_unit(model).exponent + 2;
    struct long_decimal coarse = {0}, fine = {0};
    for (size_t i = 0; i < count; i++) {
        bool is_soft = i >= given->term_count;
        struct long_decimal weight =
            is_soft ? soft_penalty(model, (int32_t)(i - given->term_count), state)
                    : long_decimal_of(given->terms[i].weight *
                                      term_value(model, given->terms[i], state));
        weight.mantissa *= is_soft && model->sense == CHIMERA_MAXIMISE ? -1 : 1;
        struct long_decimal *sum = weight.exponent < last_place ? &fine : &coarse;
        *sum = long_decimal_sum(*sum, weight);
    }
    return long_decimal_sum(long_decimal_sum(coarse, given->constant), fine);
}

struct long_decimal pairwise_objective(const chimera_model *model, const int8_t *state)
{
    return wide_error(model) > 0
               ? sum_given_terms(model, state, true)
               : exact_objective_at(model, 2 * pairwise_wide_energy(model, state));
}

struct score model_score(const chimera_model *model, const int8_t *state)
{
    wide_t units = wide_energy(model, state);
    struct score score = {.exact = wide_error(model) > 0 ? sum_given_terms(model, state, false)
                                                         : exact_objective_at(model, 2 * units)};
    score.objective = nearest_double(model, score.exact);
    score.energy =
        model->integers ? unit_times(unit_of(model->integers), units) : model_energy(model, state);
    return score;
}

double model_objective(const chimera_model *model, const int8_t *state)
{
    return model->exact_objective ? model_score(model, state).objective
                                  : objective_of_energy(model, model_energy(model, state));
}

double objective_below(const chimera_model *model, struct score score, double gap)
{
    if (gap == 0 || !isfinite(gap))
        return score.objective - model->objective_scale * gap;
    struct long_decimal change = long_decimal_of(gap);
    if (model->integers) /* the gap is a multiple of it */
        change = (struct long_decimal){(wide_t)llrintl((long double)gap / model->integers->unit) *
                                           model->integers->numerator,
                                       model->integers->exponent};
    change.mantissa *= (int)(-10 * model->objective_scale);
    change.exponent--;
    return nearest_double(model, long_decimal_sum(score.exact, change));
}

double energy_rounding(const chimera_model *model)
{
    return model->integers ? 0 : model->exact_objective->rounding;
}

double energy_saved(const chimera_model *model, const int8_t *from, const int8_t *to)
{
    wide_t units = wide_energy(model, from) - wide_energy(model, to);
    double saved = unit_times(wide_unit(model), units);
    if (wide_error(model) > 0 && fabs(saved) <= 2 * wide_error(model))
        return (model_objective(model, from) - model_objective(model, to)) / model->objective_scale;
    return saved == 0 && units > 0 ? DBL_TRUE_MIN : saved;
}

bool state_is_better(const chimera_model *model, const int8_t *state, double energy,
                     const int8_t *other, double other_energy)
{
    /* Doubles name multiples of a unit safely only a little short of 2^53. */
    double doubt = model->integers ? DBL_EPSILON * model->total_weight : energy_rounding(model);
    bool is_clear = model->integers && doubt < 0.25 * model->integers->unit;
    if (!other || is_clear || fabs(energy - other_energy) > doubt)
        return energy < other_energy;
    return memcmp(state, other, (size_t)model->spin_count) != 0 &&
           energy_saved(model, other, state) > 0;
}

double energy_above(struct score score, struct score other, double objective_scale)
{
    if (fabs(other.objective / objective_scale) < fabs(other.energy))
        return decimal_sum(score.objective, -other.objective) / objective_scale;
    return score.energy - other.energy;
}

double objective_per_energy(chimera_problem problem, chimera_sense sense)
{
    return (sense == CHIMERA_MAXIMISE ? -1 : 1) * (problem == CHIMERA_MAXCUT ? 0.5 : 1);
}

double objective_of_energy(const chimera_model *model, double energy)
{
    if (model->integers && model->exact_objective && fabs(energy) <= model->total_weight) {
        int64_t units = llrintl((long double)energy / model->integers->unit);
        if (unit_times(unit_of(model->integers), units) == energy)
            return nearest_double(model, exact_objective_at(model, 2 * (wide_t)units));
    }
    return decimal_sum(model->offset, model->objective_scale * energy);
}

double energy_of_objective(const chimera_model *model, double objective)
{
    if (model->integers && model->exact_objective && isfinite(objective))
        return 0 - energy_over_objective(model, exact_objective_at(model, 0),
                                         long_decimal_of(objective));
    return decimal_sum(objective, -model->offset) / model->objective_scale;
}
