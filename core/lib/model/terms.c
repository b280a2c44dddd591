#include "lib/model/terms.h"

#include "lib/base/extended_sum.h"
#include "lib/base/memory.h"
#include "lib/model/energy.h"
#include "lib/model/limits.h"
#include "lib/model/unit.h"

#include <float.h>
#include <math.h>
#include <string.h>

void terms_add(struct terms *terms, int32_t u, int32_t v, double weight)
{
    *APPEND(terms->items, terms->count) = (chimera_term){u, v, weight};
}

struct long_decimal terms_constant(const struct terms *terms)
{
    const struct long_decimal past_all_doubles = {1, DBL_MAX_10_EXP + 1};
    return isfinite(terms->constant)
               ? long_decimal_sum(long_decimal_of(terms->constant), terms->constant_rest)
               : past_all_doubles;
}

void terms_set_constant(struct terms *terms, struct long_decimal constant)
{
    terms->constant = long_decimal_take_double(&constant);
    terms->constant_rest = constant;
}

void terms_add_constant(struct terms *terms, struct long_decimal constant)
{
    struct long_decimal sum = terms_constant(terms);
    terms->lost_digits |= !long_decimal_add(&sum, constant);
    terms_set_constant(terms, sum);
}

struct long_decimal draft_constant(const chimera_draft *draft)
{
    struct long_decimal constant = long_decimal_of(draft->constant);
    for (size_t i = 0; i < COUNT_OF(draft->constant_rest); i++)
        constant = long_decimal_sum(constant, long_decimal_of(draft->constant_rest[i]));
    return constant;
}

void draft_set_constant(chimera_draft *draft, struct long_decimal constant)
{
    draft->constant = long_decimal_take_double(&constant);
    for (size_t i = 0; i < COUNT_OF(draft->constant_rest); i++)
        draft->constant_rest[i] = long_decimal_take_double(&constant);
}

/* A unit such as 1/75 gives fractions that no decimal holds. */
static void set_objective(struct terms *terms, const chimera_model *model,
                          struct long_decimal exact)
{
    const int64_t denominator = model->integers ? model->integers->denominator : 1;
    if (denominator == 1)
        terms_set_constant(terms, exact);
    else
        terms->constant = long_decimal_value(exact) / (double)denominator;
}

void terms_set_constant_at(struct terms *terms, const chimera_model *model, __int128_t halves)
{
    set_objective(terms, model, exact_objective_at(model, halves));
}

void terms_set_constant_at_equal_spins(struct terms *terms, const chimera_model *model, int spin)
{
    int8_t *state = memset(allocate((size_t)model->spin_count, 1), spin, (size_t)model->spin_count);
    if (model->exact_objective)
        set_objective(terms, model, pairwise_objective(model, state));
    else
        terms->constant = model_objective(model, state);
    free(state);
}

chimera_draft terms_draft(const struct terms *terms, chimera_problem problem,
                          const chimera_model *model)
{
    chimera_draft draft = {.struct_size = sizeof(chimera_draft),
                           .problem = problem,
                           .variable_count = model->spin_count,
                           .labels = model->labels,
                           .term_count = terms->count,
                           .terms = terms->items,
                           .layout = model->layout};
    draft_set_constant(&draft, terms_constant(terms));
    return draft;
}

/* Doubles name a multiple of the unit safely up to about 2^49, and conversions multiply by up to 8.
 */
static bool unit_can_be_snapped_to(const chimera_model *model)
{
    return model->total_weight <= 0x1p46 * model->integers->unit &&
           model->integers->unit >= DBL_MIN &&
           model->integers->numerator <= MODEL_MAX_UNIT_PART / 5;
}

bool unit_can_be_inherited(const chimera_model *model)
{
    /* Whole numbers are never taken for noise, and so need no help. */
    const chimera_integers *integers = model->integers;
    return !integers || unit_can_be_snapped_to(model) ||
           (integers->unit == trunc(integers->unit) && model->total_weight <= EXACT_INTEGER_LIMIT);
}

void draft_inherit_unit(chimera_draft *draft, const chimera_model *model)
{
    draft->has_no_unit = !model->integers;
    if (!model->integers || !unit_can_be_snapped_to(model))
        return;
    draft->unit_numerator = 5 * model->integers->numerator;
    draft->unit_denominator = model->integers->denominator;
    draft->unit_exponent = model->integers->exponent - 1;
}

struct terms terms_of_energy(const chimera_model *model)
{
    struct terms terms = {0};
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        terms_add(&terms, spin, CHIMERA_NONE, model->fields[spin]);
    for (int32_t i = 0; i < model->edge_count; i++)
        terms_add(&terms, model->edges[i].u, model->edges[i].v, model->edges[i].coupling);
    return terms;
}

/* The weight is in units if the model has one. Long doubles hold sums of those exactly, or nearly
 * so where they are no wider than doubles. */
static double in_objective(const chimera_model *model, long double weight)
{
    double energy =
        model->integers ? unit_times(unit_of(model->integers), (__int128_t)weight) : (double)weight;
    return model->objective_scale * energy + 0.0;
}

/* A QUBO's couplings convert both ways exactly, but its linear terms may not. */
static void restore_given_terms(const chimera_model *model, struct terms *terms)
{
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        terms->items[spin].weight = 0;
    for (size_t i = 0; i < model->given_term_count; i++) {
        chimera_term term = model->given_terms[i];
        if (term.v == CHIMERA_NONE || term.v == term.u)
            terms->items[term.u].weight += term.weight;
    }
}

/* With s = 2 x - 1:  h s = 2 h x - h  and  J s t = 4 J x y - 2 J x - 2 J y + J. */
struct terms terms_of_objective(const chimera_model *model, chimera_problem problem)
{
    bool is_qubo = problem == CHIMERA_QUBO;
    struct terms terms = {0};
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        long double weight = field_in_units(model, spin);
        for (int32_t i = model->row_start[spin]; is_qubo && i < model->row_start[spin + 1]; i++)
            weight = extended_sum(weight, -coupling_in_units(model, model->neighbour_edges[i]));
        terms_add(&terms, spin, CHIMERA_NONE, in_objective(model, is_qubo ? 2 * weight : weight));
    }
    for (int32_t edge = 0; edge < model->edge_count; edge++) {
        long double weight = coupling_in_units(model, edge);
        terms_add(&terms, model->edges[edge].u, model->edges[edge].v,
                  in_objective(model, is_qubo ? 4 * weight : weight));
    }
    if (is_qubo)
        terms_set_constant_at_equal_spins(&terms, model, -1);
    else if (model->exact_objective)
        terms_set_constant_at(&terms, model, 0);
    else
        terms.constant = model->offset;
    if (is_qubo && model->problem == CHIMERA_QUBO && model->given_terms && model->spin_count > 0)
        restore_given_terms(model, &terms);
    return terms;
}

struct terms terms_of_cut(const chimera_model *model, double factor)
{
    struct terms ising = terms_of_energy(model), cuts = {0};
    for (size_t i = 0; i < ising.count; i++) {
        chimera_term term = ising.items[i];
        if (term.weight != 0)
            terms_add(&cuts, term.u, term.v == CHIMERA_NONE ? model->spin_count : term.v,
                      factor * term.weight);
    }
    free(ising.items);
    terms_set_constant_at_equal_spins(&cuts, model, 1);
    return cuts;
}

bool term_is_needless(const chimera_model *model, chimera_term term)
{
    return term.weight == 0 && model->row_start[term.u] < model->row_start[term.u + 1];
}
