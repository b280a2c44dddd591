#include "exact.h"

#include "lib/base/memory.h"
#include "lib/model/energy.h"

#include <math.h>

/* Relative. It covers a few roundings of a long double. */
#define MARGIN 0x1p-60L
/* More than any gap. */
#define WIDE_LIMIT 0x1p120L

static wide_t common_divisor(wide_t first, wide_t second)
{
    return second == 0 ? wide_size(first) : common_divisor(second, first % second);
}

static void add_weight(struct exact_weights *weights, wide_t exact, double rounded)
{
    weights->total += wide_size(exact);
    if (!weights->model->integers)
        weights->error +=
            fabsl((long double)exact * weights->unit - rounded) + MARGIN * fabs(rounded);
}

/* Negating a set of spins changes the energy of all spins up by -2 * (the sums of their rows) + 4 *
 * (the couplings among them). That gives the step. */
struct exact_weights exact_weights_of(const chimera_model *model)
{
    const struct unit unit = wide_unit(model);
    struct exact_weights weights = {model,
                                    unit.numerator * powl(10, unit.exponent) / unit.denominator};
    wide_t *row_sums = allocate((size_t)model->spin_count, sizeof *row_sums);
    for (int32_t i = 0; i < model->edge_count; i++) {
        wide_t coupling = wide_coupling(model, i);
        add_weight(&weights, coupling, model->edges[i].coupling);
        row_sums[model->edges[i].u] += coupling;
        row_sums[model->edges[i].v] += coupling;
        weights.step = common_divisor(4 * coupling, weights.step);
    }
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        add_weight(&weights, wide_field(model, spin), model->fields[spin]);
        weights.step = common_divisor(2 * (wide_field(model, spin) + row_sums[spin]), weights.step);
    }
    free(row_sums);
    /* Once for each end of a gap, and once for the energy from which it is taken. */
    weights.doubt = 3 * (wide_t)ceill(wide_error(model) / weights.unit * (1 + MARGIN));
    return weights;
}

wide_t exact_energy(const chimera_model *model, const int8_t *state)
{
    wide_t energy = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        energy += wide_field(model, spin) * state[spin];
    for (int32_t i = 0; i < model->edge_count; i++)
        energy += wide_coupling(model, i) * state[model->edges[i].u] * state[model->edges[i].v];
    return energy;
}

wide_t exact_gap(const struct exact_weights *weights, wide_t energy, long double distance)
{
    if (!weights->model->integers)
        distance = (distance + 2 * weights->error) / weights->unit * (1 + MARGIN);
    wide_t gap = wide_min((wide_t)fminl(fmaxl(distance, 0), WIDE_LIMIT), energy + weights->total);
    return (weights->step > 0 ? gap - gap % weights->step : 0) + weights->doubt;
}

double gap_as_energy(const chimera_model *model, wide_t gap)
{
    double nearest = unit_times(wide_unit(model), gap);
    return model->integers || gap == 0 ? nearest : nextafter(nearest, INFINITY);
}

struct exact_objective objective_at(const chimera_model *model, wide_t energy)
{
    struct long_decimal numerator = exact_objective_at(model, 2 * energy);
    return (struct exact_objective){numerator, long_decimal_value(numerator) /
                                                   (double)wide_unit(model).denominator};
}

int compare_objective(const chimera_model *model, struct long_decimal number,
                      struct long_decimal numerator)
{
    number = long_decimal_times(number, wide_unit(model).denominator);
    wide_t excess = long_decimal_difference(numerator, number).mantissa;
    return excess == 0 ? 0 : (excess > 0) == (model->objective_scale > 0) ? -1 : 1;
}
