#include "lib/model/extra_terms.h"

#include "lib/model/constraints.h"
#include "lib/model/limits.h"
#include "lib/model/products.h"
#include "lib/model/term_shares.h"

#include <math.h>
#include <stdlib.h>

/* A penalty with a decimal weight is no multiple of a unit such as 1/75. */
static bool make_unit_decimal(chimera_draft *draft, struct error *error)
{
    while (draft->unit_numerator > 0 && draft->unit_denominator > 1) {
        int64_t common = greatest_common_divisor(draft->unit_denominator, 10);
        draft->unit_numerator *= 10 / common;
        draft->unit_denominator /= common;
        draft->unit_exponent--;
        if (common == 1 || draft->unit_numerator > MODEL_MAX_UNIT_PART)
            return FAIL(error, "with constraints or products, the unit must be a short decimal");
    }
    return true;
}

/* Whether the given unit divides the cost. Snapping would change what the constraint means. */
static bool fits_given_unit(const chimera_draft *draft, struct long_decimal cost)
{
    enum { MOST_PLACES = 18 };
    if (draft->unit_numerator <= 0 || draft->unit_denominator <= 0)
        return true;
    if (abs(cost.exponent - draft->unit_exponent) > MOST_PLACES)
        return false;
    __int128_t whole = long_decimal_in_place(cost, draft->unit_exponent);
    return whole % draft->unit_numerator == 0 &&
           long_decimal_is_equal(cost, (struct long_decimal){whole, draft->unit_exponent});
}

/* A soft constraint's term is what a violation by one of its last place costs. */
static bool add_soft_terms(const chimera_model *model, chimera_draft *draft, struct terms *terms,
                           struct error *error)
{
    double total = 0;
    for (int32_t i = 0; i < soft_constraint_count(model); i++) {
        const int32_t index = model->exact_objective->soft_constraints[i];
        const chimera_constraint *constraint = &model->constraints[index];
        struct long_decimal worst = constraint_worst_violation(model, index),
                            cost = constraint_penalty(constraint,
                                                      (struct long_decimal){1, worst.exponent});
        if (!fits_given_unit(draft, cost))
            return FAIL(error, "what the constraint '%s' costs is no multiple of the unit",
                        constraint->name);
        double weight = long_decimal_take_double(&cost);
        /* The term's weight counts even if no state breaks the constraint. */
        total += fmax(weight, long_decimal_value(constraint_penalty(constraint, worst)));
        draft->has_no_unit |= cost.mantissa != 0;
        terms_add(terms, draft->variable_count++, EXTRA_TERM,
                  model->sense == CHIMERA_MAXIMISE ? -weight : weight);
    }
    return total <= MODEL_MAX_TOTAL_WEIGHT || FAIL(error, MODEL_TOO_HEAVY, MODEL_MAX_TOTAL_WEIGHT);
}

/* The weights as the conversion has left them, which may have taken printing noise off. */
static void take_weights(chimera_model *model)
{
    for (int32_t i = 0; i < model->product_count; i++)
        ((chimera_product *)model->products)[i].weight = model->fields[model->spin_count + i];
    for (int32_t i = 0; model->integers && i < soft_constraint_count(model); i++) {
        const int32_t index = model->exact_objective->soft_constraints[i];
        chimera_constraint *constraint = (chimera_constraint *)&model->constraints[index];
        struct unit unit = unit_of(model->integers);
        unit.exponent -= whole_row_of(model, index)->place *
                         (constraint->softness == CHIMERA_SOFT_QUADRATIC ? 2 : 1);
        constraint->weight = fabs(model->objective_scale) *
                             unit_times(unit, model->integers->products[model->product_count + i]);
    }
}

bool extra_terms_compute(const chimera_draft *draft, chimera_model *model, struct exact_form *exact,
                         struct error *error)
{
    struct terms terms = {0};
    for (size_t i = 0; i < draft->term_count; i++)
        terms_add(&terms, draft->terms[i].u, draft->terms[i].v, draft->terms[i].weight);
    terms_set_constant(&terms, draft_constant(draft));
    chimera_draft extended = *draft;
    bool is_computed = make_unit_decimal(&extended, error) &&
                       constraints_build(draft, model, &exact->objective, error) &&
                       products_build(draft, model, &exact->objective, &terms, error);
    extended.variable_count += model->product_count;
    is_computed = is_computed && add_soft_terms(model, &extended, &terms, error);
    extended.terms = terms.items;
    extended.term_count = terms.count;
    draft_set_constant(&extended, terms_constant(&terms));
    is_computed = is_computed && ising_form_compute(&extended, model, exact, error);
    if (is_computed)
        take_weights(model);
    free(terms.items);
    return is_computed;
}
