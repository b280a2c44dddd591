#include "lib/model/exact_terms.h"

bool needs_exact_terms(const chimera_model *model)
{
    return !model->integers || (!unit_can_be_inherited(model) && model->integers->denominator == 1);
}

void terms_add_in_parts(struct terms *terms, int32_t u, int32_t v, struct long_decimal weight)
{
    for (double part = 0; (part = long_decimal_take_double(&weight)) != 0;)
        terms_add(terms, u, v, part);
    terms->lost_digits |= weight.mantissa != 0;
}

void terms_add_exactly(struct terms *terms, int32_t u, int32_t v, wide_t count, struct unit unit,
                       double factor)
{
    for (; factor != (int)factor; unit.exponent--)
        factor *= 10;
    terms_add_in_parts(terms, u, v,
                       (struct long_decimal){count * unit.numerator * (int)factor, unit.exponent});
}

/* With s = 2 x - 1:  h s = 2 h x - h  and  J s t = 4 J x y - 2 J x - 2 J y + J.
 * As a cut:  J s t = J - 2 J cut. */
struct terms terms_of_wide_form(const chimera_model *model, chimera_problem problem,
                                bool keeps_objective)
{
    const bool is_qubo = problem == CHIMERA_QUBO, is_cut = problem == CHIMERA_MAXCUT;
    const double factor = keeps_objective ? model->objective_scale * (is_cut ? -2 : 1) : 1;
    const struct unit unit = wide_unit(model);
    struct terms terms = {0};
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        wide_t weight = wide_field(model, spin);
        for (int32_t i = model->row_start[spin]; is_qubo && i < model->row_start[spin + 1]; i++)
            weight -= wide_coupling(model, model->neighbour_edges[i]);
        if (is_cut && !model->has_fields)
            terms.lost_digits |= weight != 0;
        else
            terms_add_exactly(&terms, spin, is_cut ? model->spin_count : CHIMERA_NONE, weight, unit,
                              is_qubo ? 2 * factor : factor);
    }
    for (int32_t edge = 0; edge < model->edge_count; edge++)
        terms_add_exactly(&terms, model->edges[edge].u, model->edges[edge].v,
                          wide_coupling(model, edge), unit, is_qubo ? 4 * factor : factor);
    if (keeps_objective && problem == CHIMERA_ISING)
        terms_set_constant_at(&terms, model, 0);
    else if (keeps_objective)
        terms_set_constant_at_equal_spins(&terms, model, is_qubo ? -1 : 1);
    return terms;
}
