#include "common/penalties/carrying.h"

#include "common/penalties/restatement.h"
#include "lib/model/constraints.h"
#include "lib/model/energy.h"

#include <math.h>
#include <stdlib.h>

void terms_reverse_spins(struct terms *terms, const int8_t *signs)
{
    for (size_t i = 0; i < terms->count; i++) {
        chimera_term *term = &terms->items[i];
        term->weight *= signs[term->u] * (term->v == CHIMERA_NONE ? 1 : signs[term->v]);
    }
}

static void carry_products(struct product_list *list, const chimera_model *input, int sign,
                           const int8_t *signs)
{
    for (int32_t i = 0; i < input->product_count; i++) {
        const chimera_product *product = &input->products[i];
        struct long_decimal weight = product_cost(input, i);
        weight.mantissa *= signs ? sign * product_value(input, i, signs) : sign;
        product_list_add_exactly(list, product->variables, product->degree, weight);
    }
}

/* Negating a spin turns a x into a - a x. The result's objective is `scale` times the input's. */
static void carry_constraint(struct constraint_list *list, const chimera_model *input,
                             int32_t index, double scale, const int8_t *signs)
{
    chimera_constraint heading = input->constraints[index];
    const struct whole_row *row = whole_row_of(input, index);
    wide_t constant = 0;
    for (int32_t i = 0; i < heading.entry_count; i++) {
        const int32_t variable = heading.entries[i].variable, sign = signs ? signs[variable] : 1;
        constant += sign < 0 ? row->factors[i] : 0;
        constraint_list_add_exactly(list, variable,
                                    (struct long_decimal){sign * row->factors[i], row->place});
    }
    constraint_list_add_exactly(list, CHIMERA_NONE, (struct long_decimal){constant, row->place});
    if (heading.softness != CHIMERA_HARD)
        heading.weight = decimal_product(heading.weight, scale);
    constraint_list_end_exactly(list, heading, (struct long_decimal){row->lower, row->place},
                                (struct long_decimal){row->upper, row->place});
}

/* A soft constraint's weight is one double, which may not hold twice or half of another. */
static bool keeps_soft_weights(const struct constraint_list *list, const chimera_model *input,
                               double scale)
{
    for (int32_t i = 0; i < input->constraint_count; i++)
        if (input->constraints[i].softness != CHIMERA_HARD &&
            !long_decimal_is_equal(
                long_decimal_of(list->items[i].weight),
                long_decimal_product(long_decimal_of(input->constraints[i].weight),
                                     long_decimal_of(scale))))
            return false;
    return true;
}

chimera_result emit_with_constraints_and_products(chimera_host *host, const chimera_model *input,
                                                  chimera_problem problem, bool keeps_objective,
                                                  const int8_t *signs, chimera_mapping *mapping)
{
    if (input->product_count > 0 && problem != input->problem)
        return host->skip(host, "terms of higher order cannot change their kind of variable, so "
                                "put the transform quadratize before this one");
    if (problem == CHIMERA_MAXCUT && input->has_fields)
        return host->skip(host, "MaxCut has no place for linear terms beside constraints, so put "
                                "the transform penalize before this one");
    struct terms terms = terms_of_wide_form(input, problem, keeps_objective);
    if (signs)
        terms_reverse_spins(&terms, signs);
    chimera_draft draft = terms_draft(&terms, problem, input);
    draft.sense = keeps_objective ? input->sense : CHIMERA_SENSE_UNSTATED;
    draft.has_exact_weights = true;
    const double ratio = fabs(objective_per_energy(problem, draft.sense) / input->objective_scale),
                 objective_factor = keeps_objective ? 1 : ratio;
    struct product_list products = {0};
    struct constraint_list constraints = {0};
    carry_products(&products, input, draft.sense == CHIMERA_MAXIMISE ? -1 : 1, signs);
    for (int32_t i = 0; i < input->constraint_count; i++)
        carry_constraint(&constraints, input, i, objective_factor, signs);
    draft_set_products(&draft, &products);
    draft_set_constraints(&draft, &constraints);
    mapping->keeps_optimum = true;
    mapping->keeps_every_digit = !terms.lost_digits && !products.lost_digits &&
                                 keeps_soft_weights(&constraints, input, objective_factor);
    mapping->energy_scale = keeps_objective ? ratio : 1;
    const chimera_result result =
        constraints.lost_digits ? host->fail(host, BOUNDS_TOO_LONG) : host->emit(host, &draft);
    free(terms.items);
    product_list_free(&products);
    constraint_list_free(&constraints);
    return result;
}
