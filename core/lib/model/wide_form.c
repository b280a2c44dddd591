#include "lib/model/wide_form.h"

#include "lib/base/decimal.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/pair_sort.h"
#include "lib/model/term_shares.h"

#include <limits.h>
#include <math.h>
#include <stdatomic.h>

/* Of the sum of the given weights' sizes, in the last decimal place that is kept. */
#define LARGEST_TOTAL 0x1p113L

struct builder {
    const chimera_model *model;
    struct wide_form *form;
    int exponent; /* of that place; the form counts quarters of it */
    int sign;
    wide_t dropped; /* in quarters */
};

/* The finest place in which the cost of a soft constraint can have a digit. */
static int place_of_penalty(const chimera_model *model, int32_t constraint)
{
    struct long_decimal least = {1, whole_row_of(model, constraint)->place};
    return constraint_penalty(&model->constraints[constraint], least).exponent;
}

/* The finest place that has a digit, or else the finest that leaves room. */
static int last_place(const chimera_model *model)
{
    const struct chimera_exact_objective *given = model->exact_objective;
    int finest = INT_MAX;
    long double total = 0;
    for (size_t i = 0; i < given->term_count; i++) {
        double weight = given->terms[i].weight;
        int exponent = weight != 0 ? long_decimal_of(weight).exponent : INT_MAX;
        finest = exponent < finest ? exponent : finest;
        total += fabs(weight);
    }
    for (size_t i = 0; i < given->soft_count; i++) {
        const int32_t index = given->soft_constraints[i];
        int exponent = place_of_penalty(model, index);
        finest = exponent < finest ? exponent : finest;
        total += 2 * long_decimal_value(constraint_penalty(
                         &model->constraints[index], constraint_worst_violation(model, index)));
    }
    int with_room = total > 0 ? (int)ceill(log10l(total) - log10l(LARGEST_TOTAL)) : 0;
    return total > 0 && finest > with_room ? finest : with_room;
}

/* Returns the term's share of its coupling. */
static wide_t add_term(struct builder *builder, chimera_term term)
{
    struct shares shares = shares_by_problem[builder->model->problem][kind_of(term)];
    struct long_decimal weight = long_decimal_of(term.weight);
    wide_t whole = long_decimal_in_place(weight, builder->exponent);
    builder->dropped += weight.mantissa != 0 && weight.exponent < builder->exponent ? 4 : 0;
    builder->form->offset += whole * shares.constant;
    int32_t place = term.u + (kind_of(term) == EXTRA ? builder->model->edge_count : 0);
    builder->form->weights[place] += whole * shares.field * builder->sign;
    if (kind_of(term) == PAIR)
        builder->form->weights[term.v] += whole * shares.field * builder->sign;
    return whole * shares.coupling * builder->sign;
}

/* A pair whose terms cancel in doubles has no edge. */
static void add_pairs(struct builder *builder, chimera_term *pairs, size_t count)
{
    const chimera_model *model = builder->model;
    pair_sort(pairs, count, model->spin_count);
    int32_t edge = 0;
    for (size_t next = 0; next < count;) {
        chimera_term pair = pairs[next];
        wide_t coupling = 0;
        while (next < count && pair_key(pairs[next]) == pair_key(pair))
            coupling += add_term(builder, pairs[next++]);
        if (edge < model->edge_count && model->edges[edge].u == lower_end(pair) &&
            model->edges[edge].v == higher_end(pair))
            builder->form->weights[model->spin_count + edge++] = coupling;
        else
            builder->dropped += wide_size(coupling);
    }
}

static struct wide_form *build(const chimera_model *model)
{
    const struct chimera_exact_objective *given = model->exact_objective;
    size_t weight_count =
               (size_t)model->spin_count + (size_t)model->edge_count + (size_t)model->product_count,
           pair_count = 0;
    struct wide_form *form = allocate(1, sizeof *form + weight_count * sizeof(wide_t));
    bool is_usual_sense = (model->sense == CHIMERA_MAXIMISE) == (model->problem == CHIMERA_MAXCUT);
    struct builder builder = {model, form, last_place(model), is_usual_sense ? 1 : -1};
    chimera_term *pairs = reallocate(NULL, given->term_count, sizeof *pairs);
    for (const chimera_term *term = given->terms; term < given->terms + given->term_count; term++) {
        if (kind_of(*term) == PAIR)
            pairs[pair_count++] = (chimera_term){lower_end(*term), higher_end(*term), term->weight};
        else
            add_term(&builder, *term);
    }
    add_pairs(&builder, pairs, pair_count);
    free(pairs);
    for (size_t i = 0; i < given->soft_count; i++)
        builder.dropped +=
            place_of_penalty(model, given->soft_constraints[i]) < builder.exponent ? 8 : 0;
    form->unit = (struct unit){25, 1, builder.exponent - 2};
    if (builder.dropped > 0)
        form->error = nextafter(unit_times(form->unit, 3 * builder.dropped), INFINITY);
    return form;
}

const struct wide_form *wide_form_of(const chimera_model *model)
{
    struct chimera_exact_objective *exact = (void *)model->exact_objective;
    struct wide_form *known = exact->wide;
    if (known)
        return known;
    struct wide_form *built = build(model);
    if (atomic_compare_exchange_strong(&exact->wide, &known, built))
        return built;
    free(built);
    return known;
}

static bool may_be_in_quarters(const chimera_model *model, double weight)
{
    return fabs(weight - rint(4 * weight) / 4) <= model->exact_objective->rounding;
}

/* A flip changes H by 2 (h + sum of J), and by 4 J more for each neighbour that is flipped too. */
bool energies_differ_by_whole_numbers(const chimera_model *model)
{
    enum { FINEST_PLACE = -36 };
    const struct chimera_exact_objective *given = model->exact_objective;
    for (size_t i = 0; i < given->soft_count; i++)
        if (place_of_penalty(model, given->soft_constraints[i]) < 0)
            return false;
    for (size_t i = given->pairwise_term_count; i < given->term_count; i++)
        if (given->terms[i].weight != trunc(given->terms[i].weight))
            return false;
    size_t whole_count = 0;
    while (whole_count < given->term_count &&
           given->terms[whole_count].weight == trunc(given->terms[whole_count].weight))
        whole_count++;
    if (whole_count == given->term_count)
        return true;
    /* This spares real weights the time that the wide form takes. */
    for (int32_t i = 0; i < model->spin_count + model->edge_count; i++)
        if (!may_be_in_quarters(model, i < model->spin_count
                                           ? model->fields[i]
                                           : model->edges[i - model->spin_count].coupling))
            return false;
    const struct wide_form *form = wide_form_of(model);
    const int place = form->unit.exponent + 2;
    if (form->error > 0 || place < FINEST_PLACE)
        return false;
    const wide_t quarter = long_decimal_in_place((struct long_decimal){1, 0}, place);
    bool is_whole = true;
    for (int32_t spin = 0; spin < model->spin_count && is_whole; spin++) {
        wide_t sum = form->weights[spin];
        for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++) {
            wide_t coupling = form->weights[model->spin_count + model->neighbour_edges[i]];
            is_whole &= coupling % quarter == 0;
            sum += coupling;
        }
        is_whole &= sum % (2 * quarter) == 0;
    }
    return is_whole;
}

wide_t *wide_linear_costs(const chimera_model *model)
{
    wide_t *costs = allocate((size_t)model->spin_count, sizeof *costs);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        costs[spin] = 2 * wide_field(model, spin);
    for (int32_t i = 0; i < model->edge_count; i++) {
        costs[model->edges[i].u] -= 2 * wide_coupling(model, i);
        costs[model->edges[i].v] -= 2 * wide_coupling(model, i);
    }
    return costs;
}
