#include "transforms/penalize/weight.h"

#include "common/penalties/literal_row.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"

#include <math.h>

/* How many standard deviations above its mean the gain of a flip is taken to be. */
#define GAIN_DEVIATIONS 2
/* No doubt about rounding can take this much off a weight. */
#define WEIGHT_MARGIN 1.01

/* The variables are taken to be independent, each as often 1 as its tightest constraint allows. */
struct variable {
    double chance;     /* that it is 1 */
    int32_t row_count; /* of hard ones that can be broken */
    int32_t equation_count;
    /* Of the field on it, which is half of what a flip changes H by. */
    double mean, variance, largest;
};

double safe_weight(const chimera_model *model)
{
    return model->total_weight > 0 ? 2 * model->total_weight * fabs(model->objective_scale) : 1;
}

static void add_row(struct variable *variables, const struct literal_row *row)
{
    const double total = (double)row->total,
                 chance = fmin(fmax(0.5, (double)row->lower / total), (double)row->upper / total);
    for (int32_t i = 0; i < row->count && !literal_row_always_holds(row); i++) {
        struct variable *variable = &variables[row->literals[i].variable];
        variable->row_count++;
        variable->equation_count += row->lower == row->upper;
        if (fabs(chance - 0.5) > fabs(variable->chance - 0.5) && chance >= 0 && chance <= 1)
            variable->chance = row->literals[i].is_negated ? 1 - chance : chance;
    }
}

/* The field gains `weight` times something that lies within 1 of 0. */
static void add_to_field(struct variable *variable, double weight, double mean, double variance)
{
    variable->mean += weight * mean;
    variable->variance += weight * weight * variance;
    variable->largest += fabs(weight);
}

static void add_couplings(struct variable *variables, const chimera_model *model)
{
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        add_to_field(&variables[spin], model->fields[spin], 1, 0);
        for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++) {
            double mean = 2 * variables[model->neighbours[i]].chance - 1;
            add_to_field(&variables[spin], model->edges[model->neighbour_edges[i]].coupling, mean,
                         1 - mean * mean);
        }
    }
}

static void add_product(struct variable *variables, chimera_product product, bool is_in_spins)
{
    double all_ones = 1;
    for (int32_t i = 0; i < product.degree; i++)
        all_ones *= variables[product.variables[i]].chance;
    for (int32_t i = 0; i < product.degree; i++) {
        struct variable *variable = &variables[product.variables[i]];
        double others = variable->chance > 0 ? all_ones / variable->chance : 1;
        if (is_in_spins)
            add_to_field(variable, product.weight, 0, 1);
        else
            add_to_field(variable, product.weight / 2, others, others * (1 - others));
    }
}

/* As if the flip were what breaks it. */
static void add_soft_constraint(struct variable *variables, const chimera_constraint *constraint,
                                double objective_scale)
{
    for (int32_t i = 0; i < constraint->entry_count; i++) {
        const double factor = fabs(constraint->entries[i].factor),
                     cost = constraint->weight * factor *
                            (constraint->softness == CHIMERA_SOFT_QUADRATIC ? factor : 1);
        add_to_field(&variables[constraint->entries[i].variable], cost / fabs(2 * objective_scale),
                     0, 1);
    }
}

double small_weight(const chimera_model *model)
{
    struct variable *variables = allocate((size_t)model->spin_count, sizeof *variables);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        variables[spin].chance = 0.5;
    for (int32_t i = 0; i < model->constraint_count; i++) {
        if (model->constraints[i].softness != CHIMERA_HARD) {
            add_soft_constraint(variables, &model->constraints[i], model->objective_scale);
            continue;
        }
        struct literal_row row = literal_row_of(model, i, false);
        add_row(variables, &row);
        free(row.literals);
    }
    add_couplings(variables, model);
    for (int32_t i = 0; i < model->product_count; i++)
        add_product(variables, model->products[i], model->problem == CHIMERA_ISING);
    double most = 0;
    for (const struct variable *at = variables; at < variables + model->spin_count; at++) {
        double field = fmin(fabs(at->mean) + GAIN_DEVIATIONS * sqrt(at->variance), at->largest);
        /* A flip breaks all of its variable's equations, so they share the work. */
        if (at->row_count > 0)
            most = fmax(most, 2 * field / fmax(at->equation_count, 1));
    }
    free(variables);
    return most > 0 ? most * fabs(model->objective_scale) : safe_weight(model) / 2;
}

struct long_decimal round_weight_up(const chimera_model *model, double weight)
{
    enum { MOST_ROUNDING_FACTOR = 4 };
    weight *= WEIGHT_MARGIN;
    const chimera_integers *integers = model->integers;
    const double step =
        integers ? integers->unit * (double)integers->step * fabs(model->objective_scale) : 0;
    /* With a multiple of the step, objectives still differ by no less than that. */
    if (step > 0 && step < MOST_ROUNDING_FACTOR * weight) {
        const wide_t halves = (wide_t)(2 * fabs(model->objective_scale)) * integers->step;
        return long_decimal_product(
            (struct long_decimal){(wide_t)integers->numerator * 5, integers->exponent - 1},
            (struct long_decimal){halves * (wide_t)ceil(weight / step)});
    }
    const int place = (int)floor(log10(weight)) - 1; /* of the second digit */
    return (struct long_decimal){(wide_t)ceil(weight / decimal_value(1, place)), place};
}
