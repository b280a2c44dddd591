#include "common/formats/written_terms.h"

#include "common/formats/long_number.h"
#include "lib/base/memory.h"
#include "lib/model/exact_terms.h"
#include "lib/model/pair_sort.h"
#include "lib/model/term_shares.h"

/* Sums of up to 8 times this many last places have 15 digits, even when they are halved. */
#define MOST_PLACES_IN_DOUBLES 1e13

/* A unit such as 1/75 gives fractions that no decimal holds. A copy of a model that shows its plain
 * energy, as exec writes, has only its doubles. */
static bool doubles_suffice(const chimera_model *model)
{
    const chimera_integers *integers = model->integers;
    if (!model->exact_objective)
        return true;
    return integers && (integers->denominator != 1 ||
                        model->total_weight / integers->unit * (double)integers->numerator <
                            MOST_PLACES_IN_DOUBLES);
}

struct summation {
    const chimera_model *model;
    struct long_decimal *weights;
    bool lost_digits;
};

static void add_to(struct summation *summation, struct long_decimal *sum, struct long_decimal part)
{
    summation->lost_digits |= !long_decimal_add(sum, part);
}

/* A pair whose terms cancel in doubles has no edge, and so no place for what is left of them. */
static void add_pairs(struct summation *summation, chimera_term *pairs, size_t count)
{
    const chimera_model *model = summation->model;
    pair_sort(pairs, count, model->spin_count);
    int32_t edge = 0;
    for (size_t next = 0; next < count;) {
        const chimera_term pair = pairs[next];
        struct long_decimal sum = {0};
        for (; next < count && pair_key(pairs[next]) == pair_key(pair); next++)
            add_to(summation, &sum, long_decimal_of(pairs[next].weight));
        if (edge < model->edge_count && model->edges[edge].u == lower_end(pair) &&
            model->edges[edge].v == higher_end(pair))
            summation->weights[model->spin_count + edge++] = sum;
        else
            summation->lost_digits |= sum.mantissa != 0;
    }
}

/* Of the model's own problem. Loops that are constants, or never cut, are left out. */
static void add_parts(struct summation *summation, const chimera_term *parts, size_t count)
{
    chimera_term *pairs = reallocate(NULL, count, sizeof *pairs);
    size_t pair_count = 0;
    for (const chimera_term *part = parts; part < parts + count; part++) {
        if (kind_of(*part) == PAIR)
            pairs[pair_count++] = (chimera_term){lower_end(*part), higher_end(*part), part->weight};
        else if (shares_by_problem[summation->model->problem][kind_of(*part)].field != 0)
            add_to(summation, &summation->weights[part->u], long_decimal_of(part->weight));
    }
    add_pairs(summation, pairs, pair_count);
    free(pairs);
}

/* With s = 2 x - 1:  h s = 2 h x - h  and  J s t = 4 J x y - 2 J x - 2 J y + J.
 * An edge is cut by x + y - 2 x y. */
static void convert_to_qubo(struct summation *summation)
{
    const chimera_model *model = summation->model;
    const __int128_t share = model->problem == CHIMERA_MAXCUT ? 1 : -2;
    struct long_decimal *linear = summation->weights, *quadratic = linear + model->spin_count;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        linear[spin] = long_decimal_times(linear[spin], 2);
    for (int32_t edge = 0; edge < model->edge_count; edge++) {
        add_to(summation, &linear[model->edges[edge].u],
               long_decimal_times(quadratic[edge], share));
        add_to(summation, &linear[model->edges[edge].v],
               long_decimal_times(quadratic[edge], share));
        quadratic[edge] = long_decimal_times(quadratic[edge], -2 * share);
    }
}

static bool sum_weights(const chimera_model *model, chimera_problem problem,
                        struct written_terms *terms)
{
    terms->weights = allocate(terms->count, sizeof *terms->weights);
    struct summation summation = {model, terms->weights};
    if (model->integers) {
        struct terms parts = terms_of_wide_form(model, model->problem, true);
        add_parts(&summation, parts.items, parts.count);
        free(parts.items);
    } else {
        add_parts(&summation, model->exact_objective->terms,
                  model->exact_objective->pairwise_term_count);
    }
    if (problem != model->problem)
        convert_to_qubo(&summation);
    for (size_t i = 0; i < terms->count; i++) {
        terms->weights[i] = long_number_as_listed(terms->weights[i]);
        terms->items[i].weight = long_decimal_value(terms->weights[i]);
    }
    return !summation.lost_digits;
}

static bool sum_products(const chimera_model *model, struct written_terms *terms)
{
    const struct chimera_exact_objective *exact = model->exact_objective;
    terms->products = allocate((size_t)model->product_count, sizeof *terms->products);
    struct summation summation = {model, terms->products};
    for (int32_t i = 0; model->integers && i < model->product_count; i++) {
        const struct long_decimal unit = {model->integers->numerator, model->integers->exponent};
        terms->products[i] = long_decimal_times(
            long_decimal_times(unit, model->integers->products[i]), (int)model->objective_scale);
    }
    if (!model->integers && model->product_count > 0)
        for (size_t i = exact->pairwise_term_count; i < exact->term_count; i++)
            if (exact->terms[i].u < model->spin_count + model->product_count)
                add_to(&summation, &terms->products[exact->terms[i].u - model->spin_count],
                       long_decimal_of(exact->terms[i].weight));
    for (int32_t i = 0; i < model->product_count; i++)
        terms->products[i] = long_number_as_listed(terms->products[i]);
    return !summation.lost_digits;
}

chimera_result written_terms_of(chimera_host *host, const chimera_model *model,
                                chimera_problem problem, const char *format,
                                struct written_terms *terms)
{
    if (model->problem == CHIMERA_ISING && problem == CHIMERA_QUBO)
        host->log(host, CHIMERA_LOG_WARNING,
                  "the format %s has no spins; the variables become x = (1 + s) / 2", format);
    const bool is_cut = problem == CHIMERA_MAXCUT;
    struct terms nearest = terms_of_objective(model, is_cut ? CHIMERA_ISING : problem);
    if (is_cut) { /* J s t = J - 2 J cut */
        for (size_t i = 0; i < nearest.count; i++)
            nearest.items[i].weight *= -2;
        terms_set_constant_at_equal_spins(&nearest, model, 1);
    }
    *terms = (struct written_terms){nearest.items, nearest.count, NULL,
                                    long_number_as_listed(terms_constant(&nearest))};
    if ((doubles_suffice(model) || sum_weights(model, problem, terms)) &&
        sum_products(model, terms))
        return CHIMERA_OK;
    written_terms_free(terms);
    return host->fail(host, "the format %s would lose digits, since the weights span too many",
                      format);
}

void written_terms_free(struct written_terms *terms)
{
    free(terms->items);
    free(terms->weights);
    free(terms->products);
}

struct number_text written_weight(const struct written_terms *terms, size_t index, double factor,
                                  bool is_plain)
{
    if (terms->weights)
        return long_number_text(long_number_scaled(terms->weights[index], factor), is_plain);
    const double weight = factor * terms->items[index].weight;
    return is_plain ? decimal_plain_text(weight) : decimal_text(weight);
}

struct number_text written_constant(const struct written_terms *terms)
{
    return long_number_text(terms->constant, false);
}

bool written_weights_are_doubles(const struct written_terms *terms)
{
    for (size_t i = 0; terms->weights && i < terms->count; i++)
        if (!long_number_is_double(terms->weights[i]))
            return false;
    return true;
}
