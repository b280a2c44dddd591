/* Replaces constraints by penalties. A feasible state keeps its objective at the best setting of
 * the slack bits, so the result is a relaxation at any weight. */
#include "common/penalties/literal_row.h"
#include "common/penalties/restatement.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/limits.h"
#include "transforms/penalize/weight.h"

#include <float.h>
#include <math.h>

enum weight_choice { WEIGHT_SMALL, WEIGHT_SAFE };

static const chimera_option options[] = {
    {"weight", CHIMERA_OPTION_REAL, "auto",
     "what a hard constraint's squared violation costs; auto is small, and safe so large that "
     "breaking one never pays",
     0, INFINITY, .choices = "auto safe"},
    {0}};

/* What one constraint costs. */
struct price {
    struct long_decimal per_square; /* of the violation, in steps of its literal row */
    struct long_decimal per_conflict;
};

/* cost * first * second, where NULL stands for 1. A negated literal is 1 - x. */
static void add_literals(struct restatement *restatement, const struct literal *first,
                         const struct literal *second, struct long_decimal cost)
{
    for (int uses_first = first->is_negated ? 0 : 1; uses_first <= 1; uses_first++) {
        for (int uses_second = second && !second->is_negated; uses_second <= (second != NULL);
             uses_second++) {
            bool is_negative =
                (uses_first && first->is_negated) != (uses_second && second->is_negated);
            restatement_add_cost(
                restatement, uses_first ? first->variable : CHIMERA_NONE,
                uses_second ? second->variable : CHIMERA_NONE,
                (struct long_decimal){is_negative ? -cost.mantissa : cost.mantissa, cost.exponent});
        }
    }
}

static void add_conflicts(struct restatement *restatement, const struct literal_row *row,
                          struct long_decimal cost)
{
    /* All literals of over half the side are in conflict with each other. */
    size_t large_count = 0;
    for (int32_t i = 0; i < row->count; i++)
        large_count +=
            2 * row->literals[i].factor > row->upper && row->literals[i].factor <= row->upper;
    restatement->is_too_large |= large_count * large_count / 2 > MODEL_MAX_TERMS;
    for (int32_t i = 0; i < row->count && !restatement->is_too_large; i++) {
        const struct literal *literal = &row->literals[i];
        if (literal->factor > row->upper) {
            add_literals(restatement, literal, NULL, cost);
            continue;
        }
        for (int32_t k = i - 1; k >= 0 && row->literals[k].factor + literal->factor > row->upper;
             k--)
            add_literals(restatement, literal, &row->literals[k], cost);
    }
}

/* A soft row's conflict must cost just what its violation does. */
static bool add_as_conflicts(struct restatement *restatement, struct literal_row *row, bool is_hard,
                             struct long_decimal cost)
{
    for (int side = 0; side < 2; side++) {
        bool is_exact = is_hard || (row->total - row->upper == 1 && row->count == 2 &&
                                    row->literals[1].factor <= row->upper);
        if (is_exact && literal_row_has_only_conflicts(row)) {
            add_conflicts(restatement, row, cost);
            return true;
        }
        literal_row_mirror(row);
    }
    return false;
}

/* The sum less its lower side. */
static struct linear_form form_of(const struct literal_row *row)
{
    struct linear_form form = {.constant = -row->lower};
    for (int32_t i = 0; i < row->count; i++) {
        const struct literal literal = row->literals[i];
        form_add(&form, literal.variable, literal.is_negated ? -literal.factor : literal.factor);
        form.constant += literal.is_negated ? literal.factor : 0;
    }
    return form;
}

/* Further bits hold the violation on each side, and cost `cost` for each step. Leaving d steps to
 * the square instead costs d^2 times as much, and so never pays. */
static void add_violation_bits(struct restatement *restatement, const struct literal_row *row,
                               struct linear_form *form, const char *name, struct long_decimal cost)
{
    const size_t first = form->count;
    /* The square itself pays for the first step. */
    form_subtract_slack(restatement, form, wide_max(row->total - row->upper - 1, 0), 1, name);
    form_subtract_slack(restatement, form, wide_min(1 - row->lower, 0), 1, name);
    for (size_t i = first; i < form->count; i++)
        restatement_add_cost(restatement, form->terms[i].variable, CHIMERA_NONE,
                             long_decimal_times(cost, wide_size(form->terms[i].factor)));
}

static void add_penalty(struct restatement *restatement, const chimera_constraint *constraint,
                        struct literal_row *row, struct price price)
{
    const bool is_hard = constraint->softness == CHIMERA_HARD;
    if (row->lower > row->upper) {
        restatement_add_cost(restatement, CHIMERA_NONE, CHIMERA_NONE, price.per_conflict);
        return;
    }
    if (add_as_conflicts(restatement, row, is_hard, price.per_conflict))
        return;
    struct linear_form form = form_of(row);
    if (is_hard && row->upper - row->lower == 1) {
        restatement_add_two_valued(restatement, &form, price.per_square);
    } else {
        form_subtract_slack(restatement, &form, row->upper - row->lower, 1, constraint->name);
        if (constraint->softness == CHIMERA_SOFT_LINEAR)
            add_violation_bits(restatement, row, &form, constraint->name, price.per_square);
        restatement_add_square(restatement, &form, price.per_square);
    }
    restatement_end_form(restatement, &form);
}

static struct price price_of(const chimera_model *model, const chimera_constraint *constraint,
                             const struct literal_row *row, const chimera_value *option,
                             const struct gains *gains, double weight)
{
    if (constraint->softness != CHIMERA_HARD) {
        const struct long_decimal cost = constraint_penalty(constraint, row->step);
        return (struct price){cost, cost};
    }
    if (option->choice == CHIMERA_NONE) {
        const chimera_constraint soft = {.softness = CHIMERA_SOFT_QUADRATIC, .weight = weight};
        return (struct price){constraint_penalty(&soft, row->step), long_decimal_of(weight)};
    }
    const struct row_weights weights = option->choice == WEIGHT_SMALL
                                           ? small_weights(gains, row)
                                           : (struct row_weights){weight, weight};
    return (struct price){round_weight_up(model, fmax(weights.per_square, DBL_MIN)),
                          round_weight_up(model, weights.per_conflict)};
}

static chimera_result apply(chimera_host *host, const chimera_model *input,
                            chimera_mapping *mapping)
{
    const chimera_value *option = host->option(host, "weight");
    const struct gains gains = option->choice == WEIGHT_SMALL ? gains_of(input) : (struct gains){0};
    const double weight = option->choice == WEIGHT_SAFE    ? safe_weight(input)
                          : option->choice == WEIGHT_SMALL ? gains.most
                                                           : option->real;
    struct restatement restatement;
    restatement_start(&restatement, input, "slack", mapping);
    restatement.is_exact = input->constraint_count == 0;
    for (int32_t i = 0; i < input->product_count; i++)
        restatement_keep_product(&restatement, i);
    for (int32_t i = 0; i < input->constraint_count; i++) {
        const chimera_constraint *constraint = &input->constraints[i];
        struct literal_row row = literal_row_of(input, i, option->choice != WEIGHT_SAFE);
        if (!literal_row_always_holds(&row))
            add_penalty(&restatement, constraint, &row,
                        price_of(input, constraint, &row, option, &gains, weight));
        free(row.literals);
    }
    free(gains.variables);
    if (input->hard_constraint_count > 0)
        host->statistic(host, "weight",
                        option->choice == CHIMERA_NONE
                            ? weight
                            : long_decimal_value(round_weight_up(input, weight)));
    return restatement_emit(&restatement, host, mapping);
}

CHIMERA_PLUGIN = {BUNDLED(TRANSFORM, "penalize"),
                  .summary = "replaces constraints by penalties",
                  .options = options,
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 1,
                  .apply = apply,
                  .restore = restatement_restore,
                  .project = restatement_project,
                  .release = restatement_release};
