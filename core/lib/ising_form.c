#include "lib/ising_form.h"

#include "lib/decimal.h"
#include "lib/memory.h"
#include "lib/unit.h"

#include <inttypes.h>
#include <math.h>

/* A sum of weights, kept both ways until it is known whether the unit holds. */
struct sum {
    __int128_t whole;
    long double real;
};

/* How many quarters of a term's weight go where. */
struct shares {
    int coupling, field, constant;
};

struct accumulator {
    const chimera_draft *draft;
    int64_t *multiples; /* by term */
    chimera_edge *edges;
    struct sum *weights; /* the fields by spin, then the couplings by edge */
    size_t weight_count;
    struct sum constant;
};

/* With x = (1 + s) / 2:  x = 1/2 + s/2  and  x y = (1 + s + t + s t) / 4.
 * An edge is cut by (1 - s t) / 2; its coupling is the whole weight and the scale is -1/2. */
static struct shares shares_of(chimera_problem problem, chimera_term term)
{
    bool is_linear = term.v == CHIMERA_NONE, is_loop = term.v == term.u;
    if (problem == CHIMERA_QUBO)
        return is_linear || is_loop ? (struct shares){0, 2, 2} : (struct shares){1, 1, 1};
    if (problem == CHIMERA_MAXCUT)
        return is_loop ? (struct shares){0, 0, 0} : (struct shares){4, 0, 2};
    if (is_linear || is_loop)
        return is_linear ? (struct shares){0, 4, 0} : (struct shares){0, 0, 4};
    return (struct shares){4, 0, 0};
}

static void add_share(const struct accumulator *sums, struct sum *sum, size_t term, int quarters)
{
    if (quarters == 0)
        return;
    sum->whole += (__int128_t)sums->multiples[term] * quarters;
    sum->real += (long double)sums->draft->terms[term].weight * quarters;
}

static int32_t end_of(chimera_term term, bool lower)
{
    return (term.u < term.v) == lower ? term.u : term.v;
}

/* A stable counting sort of term indices by one end. Frees its input. */
static int32_t *sort_by_end(const chimera_draft *draft, int32_t *order, size_t count, bool lower)
{
    size_t *next = allocate((size_t)draft->variable_count + 1, sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[end_of(draft->terms[order[i]], lower) + 1]++;
    for (int32_t spin = 0; spin < draft->variable_count; spin++)
        next[spin + 1] += next[spin];
    int32_t *sorted = allocate(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        sorted[next[end_of(draft->terms[order[i]], lower)]++] = order[i];
    free(next);
    free(order);
    return sorted;
}

/* Adds up the terms. Sums are in quarters. */
static void accumulate(struct accumulator *sums)
{
    const chimera_draft *draft = sums->draft;
    size_t spin_count = (size_t)draft->variable_count, pair_count = 0;
    int32_t *pairs = allocate(draft->term_count, sizeof *pairs);
    sums->weights = allocate(spin_count + draft->term_count, sizeof *sums->weights);
    for (size_t i = 0; i < draft->term_count; i++) {
        chimera_term term = draft->terms[i];
        struct shares shares = shares_of(draft->problem, term);
        add_share(sums, &sums->constant, i, shares.constant);
        add_share(sums, &sums->weights[term.u], i, shares.field);
        if (shares.coupling != 0) {
            add_share(sums, &sums->weights[term.v], i, shares.field);
            pairs[pair_count++] = (int32_t)i;
        }
    }
    pairs = sort_by_end(draft, sort_by_end(draft, pairs, pair_count, false), pair_count, true);
    sums->edges = allocate(pair_count, sizeof *sums->edges);
    size_t edge_count = 0;
    for (size_t i = 0; i < pair_count; i++) {
        chimera_term term = draft->terms[pairs[i]];
        chimera_edge edge = {end_of(term, true), end_of(term, false), 0};
        if (edge_count == 0 || sums->edges[edge_count - 1].u != edge.u ||
            sums->edges[edge_count - 1].v != edge.v)
            sums->edges[edge_count++] = edge;
        add_share(sums, &sums->weights[spin_count + edge_count - 1], (size_t)pairs[i],
                  shares_of(draft->problem, term).coupling);
    }
    sums->weight_count = spin_count + edge_count;
    free(pairs);
}

/* The whole sums divided by their greatest common divisor, which goes into the unit.
 * NULL if they are too large for exact energies. */
static int64_t *reduced_weights(const struct accumulator *sums, struct unit *unit)
{
    const __int128_t limit = INT64_MAX;
    int64_t divisor = 0;
    __int128_t total = 0;
    for (size_t i = 0; i < sums->weight_count; i++) {
        __int128_t size = sums->weights[i].whole;
        size = size < 0 ? -size : size;
        if (size > limit)
            return NULL;
        total += size;
        if (size != divisor)
            divisor = greatest_common_divisor(divisor, (int64_t)size);
    }
    divisor = divisor ? divisor : 4;
    __int128_t numerator = (__int128_t)unit->numerator * divisor;
    for (; numerator % 10 == 0; unit->exponent++)
        numerator /= 10;
    if (total / divisor > (int64_t)EXACT_INTEGER_LIMIT || numerator > limit)
        return NULL;
    unit->numerator = (int64_t)numerator;
    int64_t *whole = allocate(sums->weight_count, sizeof *whole);
    for (size_t i = 0; i < sums->weight_count; i++)
        whole[i] = (int64_t)sums->weights[i].whole / divisor;
    return whole;
}

/* Moves the sums into the model, times `sign`, and drops couplings that came to zero.
 * `whole`, if there is one, is compacted alike. */
static void store_weights(struct accumulator *sums, int64_t *whole, struct unit unit, int sign,
                          chimera_model *model)
{
    size_t spin_count = (size_t)model->spin_count, kept = 0;
    double *fields = allocate(spin_count, sizeof *fields);
    int64_t whole_total = 0;
    long double total = 0;
    for (size_t i = 0; i < sums->weight_count; i++) {
        double weight = whole ? unit_times(unit, whole[i]) : (double)(sums->weights[i].real / 4);
        if (i < spin_count) {
            fields[i] = sign * weight + 0.0;
            model->has_fields |= weight != 0;
        } else if (weight != 0) {
            chimera_edge edge = sums->edges[i - spin_count];
            sums->edges[kept - spin_count] = (chimera_edge){edge.u, edge.v, sign * weight};
        } else {
            continue;
        }
        if (whole) {
            whole_total += imaxabs(whole[i]);
            whole[kept] = sign * whole[i];
        }
        total += fabs(weight);
        kept++;
    }
    model->total_weight = whole ? unit_times(unit, whole_total) : (double)total;
    model->fields = fields;
    model->edges = sums->edges;
    model->edge_count = (int32_t)(kept - spin_count);
}

/* step = 2 gcd(all 2 J_ij, all h_i + sum_j J_ij) */
static int64_t energy_step(const chimera_model *model, const chimera_integers *integers)
{
    int64_t *row_sums = duplicate(integers->fields, (size_t)model->spin_count, sizeof *row_sums);
    int64_t divisor = 0;
    for (int32_t edge = 0; edge < model->edge_count; edge++) {
        row_sums[model->edges[edge].u] += integers->couplings[edge];
        row_sums[model->edges[edge].v] += integers->couplings[edge];
        if (divisor != 2)
            divisor = greatest_common_divisor(divisor, 2 * integers->couplings[edge]);
    }
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        divisor = greatest_common_divisor(divisor, row_sums[spin]);
    free(row_sums);
    return 2 * divisor;
}

static void store_integers(chimera_model *model, chimera_integers *integers, const int64_t *whole,
                           struct unit unit)
{
    *integers = (chimera_integers){.struct_size = sizeof *integers,
                                   .unit = unit_times(unit, 1),
                                   .numerator = unit.numerator,
                                   .denominator = unit.denominator,
                                   .exponent = unit.exponent,
                                   .fields = whole,
                                   .couplings = whole + model->spin_count};
    integers->step = energy_step(model, integers);
    model->integers = integers;
}

bool ising_form_compute(const chimera_draft *draft, chimera_model *model,
                        chimera_integers *integers, struct error *error)
{
    struct accumulator sums = {draft, .multiples = allocate(draft->term_count, sizeof(int64_t))};
    struct unit unit = {draft->unit_numerator, draft->unit_denominator, draft->unit_exponent};
    bool is_given = unit.numerator > 0 && unit.denominator > 0;
    if (is_given && !unit_snap(draft->terms, draft->term_count, unit, sums.multiples, error)) {
        free(sums.multiples);
        return false;
    }
    bool has_unit = is_given || unit_detect(draft->terms, draft->term_count, &unit, sums.multiples);
    accumulate(&sums);

    struct unit quarter = {25 * unit.numerator, unit.denominator, unit.exponent - 2};
    unit = quarter;
    int64_t *whole = has_unit ? reduced_weights(&sums, &unit) : NULL;
    bool is_usual_sense = (model->sense == CHIMERA_MAXIMISE) == (model->problem == CHIMERA_MAXCUT);
    int sign = is_usual_sense ? 1 : -1;
    store_weights(&sums, whole, unit, sign, model);
    if (whole)
        store_integers(model, integers, whole, unit);
    model->objective_scale = sign * (model->problem == CHIMERA_MAXCUT ? -0.5 : 1.0);
    model->offset = decimal_sum(draft->constant, whole ? unit_times(quarter, sums.constant.whole)
                                                       : (double)(sums.constant.real / 4));
    free(sums.multiples);
    free(sums.weights);
    return true;
}
