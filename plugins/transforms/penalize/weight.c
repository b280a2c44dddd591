#include "transforms/penalize/weight.h"

#include "lib/base/memory.h"
#include "lib/model/constraints.h"

#include <math.h>

/* How many standard deviations above its mean the gain of a flip is taken to be. An equation can be
 * mended by any of its variables, so less is enough there. */
#define GAIN_DEVIATIONS 2
#define GAIN_DEVIATIONS_IN_EQUATION 1
/* Unequal factors leave gaps, so a step past a side can gain more than it does with fractions. */
#define GAP_ALLOWANCE 2
/* In such a row a flip costs its squared factor until the slack follows, and that barrier freezes a
 * local search. So it is capped, in multiples of what the flip gains. A short row gets a higher
 * cap, since a search there finds even a slight violation that pays. */
#define BARRIER_TIMES_LENGTH 512.0
#define LEAST_BARRIER 10
/* A variable must meet its other rows before it freezes in that one. */
#define STIFFNESS_MARGIN 2
/* No doubt about rounding can take this much off a weight. */
#define WEIGHT_MARGIN 1.01

/* The variables are taken to be independent, each as often 1 as its tightest constraint allows. */
struct variable_gain {
    double chance;     /* that it is 1 */
    bool can_break[2]; /* a hard row, by going to 0 and to 1 */
    int32_t equation_count;
    double gain;      /* of a flip, in terms of the objective */
    double stiffness; /* the most that a flip costs in a row with unequal factors */
    /* Of the field on it, which is half of what a flip changes H by. */
    double mean, variance, largest;
};

double safe_weight(const chimera_model *model)
{
    return model->total_weight > 0 ? 2 * model->total_weight * fabs(model->objective_scale) : 1;
}

static void add_row(struct variable_gain *variables, const struct literal_row *row)
{
    const double total = (double)row->total,
                 chance = fmin(fmax(0.5, (double)row->lower / total), (double)row->upper / total);
    for (int32_t i = 0; i < row->count && !literal_row_always_holds(row); i++) {
        struct variable_gain *variable = &variables[row->literals[i].variable];
        variable->can_break[row->literals[i].is_negated] |= row->lower > 0;
        variable->can_break[!row->literals[i].is_negated] |= row->upper < row->total;
        variable->equation_count += row->lower == row->upper;
        if (fabs(chance - 0.5) > fabs(variable->chance - 0.5) && chance >= 0 && chance <= 1)
            variable->chance = row->literals[i].is_negated ? 1 - chance : chance;
    }
}

/* The field gains `weight` times something that lies within 1 of 0. */
static void add_to_field(struct variable_gain *variable, double weight, double mean,
                         double variance)
{
    variable->mean += weight * mean;
    variable->variance += weight * weight * variance;
    variable->largest += fabs(weight);
}

static void add_couplings(struct variable_gain *variables, const chimera_model *model)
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

static void add_product(struct variable_gain *variables, chimera_product product, bool is_in_spins)
{
    double all_ones = 1;
    for (int32_t i = 0; i < product.degree; i++)
        all_ones *= variables[product.variables[i]].chance;
    for (int32_t i = 0; i < product.degree; i++) {
        struct variable_gain *variable = &variables[product.variables[i]];
        double others = variable->chance > 0 ? all_ones / variable->chance : 1;
        if (is_in_spins)
            add_to_field(variable, product.weight, 0, 1);
        else
            add_to_field(variable, product.weight / 2, others, others * (1 - others));
    }
}

/* As if the flip were what breaks it, by its factor or by as much as any state does. */
static void add_soft_constraint(struct variable_gain *variables, const chimera_model *model,
                                int32_t index)
{
    const chimera_constraint *constraint = &model->constraints[index];
    const double worst = long_decimal_value(constraint_worst_violation(model, index));
    for (int32_t i = 0; i < constraint->entry_count; i++) {
        const double violation = fmin(fabs(constraint->entries[i].factor), worst),
                     cost = constraint->weight * violation *
                            (constraint->softness == CHIMERA_SOFT_QUADRATIC ? violation : 1);
        add_to_field(&variables[constraint->entries[i].variable],
                     cost / fabs(2 * model->objective_scale), 0, 1);
    }
}

static struct variable_gain *estimate_fields(const chimera_model *model)
{
    struct variable_gain *variables = allocate((size_t)model->spin_count, sizeof *variables);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        variables[spin].chance = 0.5;
    for (int32_t i = 0; i < model->constraint_count; i++) {
        if (model->constraints[i].softness != CHIMERA_HARD) {
            add_soft_constraint(variables, model, i);
            continue;
        }
        struct literal_row row = literal_row_of(model, i, false);
        add_row(variables, &row);
        free(row.literals);
    }
    add_couplings(variables, model);
    for (int32_t i = 0; i < model->product_count; i++)
        add_product(variables, model->products[i], model->problem == CHIMERA_ISING);
    return variables;
}

static bool has_unequal_factors(const struct literal_row *row)
{
    return row->count > 0 && row->literals[0].factor != row->literals[row->count - 1].factor;
}

struct item {
    double ratio; /* gain over factor */
    wide_t factor;
};

static int by_falling_ratio(const void *first, const void *second)
{
    const struct item *left = first, *right = second;
    return (left->ratio < right->ratio) - (left->ratio > right->ratio);
}

/* Each side is a knapsack, filled by falling ratio. The first item that does not fit says what a
 * step past that side gains: it is the multiplier of the knapsack's linear relaxation. */
static double critical_ratio(const struct gains *gains, const struct literal_row *row)
{
    struct item *items = allocate((size_t)row->count, sizeof *items);
    for (int32_t i = 0; i < row->count; i++) {
        const struct literal literal = row->literals[i];
        items[i] = (struct item){gains->variables[literal.variable].gain / (double)literal.factor,
                                 literal.factor};
    }
    qsort(items, (size_t)row->count, sizeof *items, by_falling_ratio);
    wide_t room = wide_min(row->upper, row->total - row->lower);
    int32_t critical = 0;
    while (critical < row->count - 1 && (room -= items[critical].factor) >= 0)
        critical++;
    const double ratio = items[critical].ratio;
    free(items);
    return ratio;
}

static double weight_with_unequal_factors(const struct gains *gains, const struct literal_row *row)
{
    const wide_t median = row->literals[row->count / 2].factor;
    /* Few states lie in so narrow a range, so the last step must still count. */
    if (row->lower > 0 && row->upper < row->total && row->upper - row->lower < median)
        return gains->most / (double)row->literals[0].factor;
    const double barrier = fmax(BARRIER_TIMES_LENGTH / row->count, LEAST_BARRIER);
    return fmin(critical_ratio(gains, row) * fmin(GAP_ALLOWANCE, barrier / (double)median),
                gains->most);
}

struct row_weights small_weights(const struct gains *gains, const struct literal_row *row)
{
    if (has_unequal_factors(row))
        return (struct row_weights){weight_with_unequal_factors(gains, row), gains->most};
    double weight = row->count > 0 ? critical_ratio(gains, row) : gains->most;
    for (int32_t i = 0; i < row->count; i++)
        weight =
            fmax(weight, STIFFNESS_MARGIN * gains->variables[row->literals[i].variable].stiffness);
    return (struct row_weights){weight, weight};
}

/* May leave the row mirrored. */
static bool is_squared(struct literal_row *row)
{
    if (literal_row_always_holds(row) || literal_row_has_only_conflicts(row))
        return false;
    literal_row_mirror(row);
    return !literal_row_has_only_conflicts(row);
}

static void add_stiffness(const struct gains *gains, const struct literal_row *row)
{
    const double weight = small_weights(gains, row).per_square;
    for (int32_t i = 0; i < row->count; i++) {
        const double factor = (double)row->literals[i].factor;
        struct variable_gain *variable = &gains->variables[row->literals[i].variable];
        variable->stiffness = fmax(variable->stiffness, weight * factor * factor);
    }
}

struct gains gains_of(const chimera_model *model)
{
    struct gains gains = {.variables = estimate_fields(model)};
    const struct variable_gain *end = gains.variables + model->spin_count;
    for (struct variable_gain *at = gains.variables; at < end; at++) {
        const double deviations =
                         at->equation_count > 0 ? GAIN_DEVIATIONS_IN_EQUATION : GAIN_DEVIATIONS,
                     field = fmin(fabs(at->mean) + deviations * sqrt(at->variance), at->largest);
        /* A flip breaks all of its variable's equations, so they share the work. */
        at->gain = 2 * field * fabs(model->objective_scale) / fmax(at->equation_count, 1);
        if (at->can_break[0] || at->can_break[1])
            gains.most = fmax(gains.most, at->gain);
    }
    gains.most = gains.most > 0 ? gains.most : safe_weight(model) / 2;
    /* Where mending one row can break another, any variable may have to give way. */
    for (struct variable_gain *at = gains.variables; at < end; at++)
        if (at->gain == 0 || (at->can_break[0] && at->can_break[1]))
            at->gain = gains.most;
    for (int32_t i = 0; i < model->constraint_count; i++) {
        if (model->constraints[i].softness != CHIMERA_HARD)
            continue;
        struct literal_row row = literal_row_of(model, i, true);
        if (has_unequal_factors(&row) && is_squared(&row))
            add_stiffness(&gains, &row);
        free(row.literals);
    }
    return gains;
}

struct long_decimal round_weight_up(const chimera_model *model, double weight)
{
    enum { MOST_ROUNDING_FACTOR = 4 };
    weight *= WEIGHT_MARGIN;
    const chimera_integers *integers = model->integers;
    const double step =
        integers ? integers->unit * (double)integers->step * fabs(model->objective_scale) : 0;
    /* With a multiple of the step, objectives still differ by no less than that. */
    if (integers && step > 0 && step < MOST_ROUNDING_FACTOR * weight) {
        const wide_t halves = (wide_t)(2 * fabs(model->objective_scale)) * integers->step;
        return long_decimal_product(
            (struct long_decimal){(wide_t)integers->numerator * 5, integers->exponent - 1},
            (struct long_decimal){halves * (wide_t)ceil(weight / step)});
    }
    const int place = (int)floor(log10(weight)) - 1; /* of the second digit */
    return (struct long_decimal){(wide_t)ceil(weight / decimal_value(1, place)), place};
}
