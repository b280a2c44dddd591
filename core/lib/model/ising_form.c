#include "lib/model/ising_form.h"

#include "lib/base/decimal.h"
#include "lib/base/extended_sum.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/energy.h"
#include "lib/model/pair_sort.h"
#include "lib/model/summed_cut.h"
#include "lib/model/term_shares.h"
#include "lib/model/terms.h"
#include "lib/model/unit.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

struct conversion {
    const chimera_draft *draft;
    const struct shares *shares; /* by kind of term */
    int sign;                    /* -1 if the sense is not the problem's usual one */
    /* The model's edges later take their place, which spares memory and page faults. Likewise
     * `whole` holds the terms' multiples, and then the fields and couplings. */
    chimera_term *pairs;
    size_t pair_count;
    int64_t *whole;
    /* In reals: the sizes of all weights, and of all sums on the way to a field or a coupling. */
    long double given_total, summed_total;
};

static bool is_same_pair(chimera_term first, chimera_term second)
{
    return first.v == second.v && first.u == second.u;
}

static void store_edge(chimera_term *place, chimera_term pair, double coupling)
{
    chimera_edge edge = {pair.u, pair.v, coupling};
    memcpy(place, &edge, sizeof edge);
}

/* In integers, a pair holds the bits of its multiple in place of its weight. */
static int64_t multiple_of(const chimera_term *pair)
{
    int64_t multiple = 0;
    memcpy(&multiple, &pair->weight, sizeof multiple);
    return multiple;
}

static void set_multiple(chimera_term *pair, int64_t multiple)
{
    memcpy(&pair->weight, &multiple, sizeof multiple);
}

/* False if a sum overflows. */
static bool merge_whole_pairs(struct conversion *conversion)
{
    chimera_term *pairs = conversion->pairs, *last = pairs;
    pair_sort(pairs, conversion->pair_count, conversion->draft->variable_count);
    for (size_t i = 1, count = conversion->pair_count; i < count; i++) {
        int64_t sum = 0;
        if (!is_same_pair(pairs[i], *last))
            *++last = pairs[i];
        else if (__builtin_add_overflow(multiple_of(last), multiple_of(&pairs[i]), &sum))
            return false;
        else
            set_multiple(last, sum);
    }
    conversion->pair_count = (size_t)(last - pairs) + 1;
    return true;
}

/* Adds up the fields and the constant of all but the pairs, in quarters of the unit. Lists each
 * pair once, in whole units. */
static bool split_whole_terms(struct conversion *conversion, __int128_t *fields,
                              __int128_t *constant)
{
    const int64_t *multiple = conversion->whole;
    chimera_term *next = conversion->pairs;
    int64_t last_key = 0;
    bool ascends = true;
    for (size_t i = 0, count = conversion->draft->term_count; i < count; i++) {
        chimera_term term = conversion->draft->terms[i];
        if (kind_of(term) != PAIR) {
            *constant += (__int128_t)multiple[i] * conversion->shares[kind_of(term)].constant;
            fields[term.u] += (__int128_t)multiple[i] * conversion->shares[kind_of(term)].field;
            continue;
        }
        next->u = lower_end(term);
        next->v = higher_end(term);
        set_multiple(next++, multiple[i]);
        ascends &= pair_key(term) > last_key;
        last_key = pair_key(term);
    }
    conversion->pair_count = (size_t)(next - conversion->pairs);
    return ascends || merge_whole_pairs(conversion);
}

static void add_shares_of_pairs(const struct conversion *conversion, __int128_t *fields,
                                __int128_t *constant)
{
    const struct shares shares = conversion->shares[PAIR];
    const chimera_term *pairs = conversion->pairs, *end = pairs + conversion->pair_count;
    for (const chimera_term *pair = pairs; shares.field != 0 && pair < end; pair++) {
        __int128_t share = (__int128_t)multiple_of(pair) * shares.field;
        fields[pair->u] += share;
        fields[pair->v] += share;
    }
    __int128_t sum = 0;
    for (const chimera_term *pair = pairs; shares.constant != 0 && pair < end; pair++)
        sum += multiple_of(pair);
    *constant += sum * shares.constant;
}

/* Spares the division where the divisor is a power of two, as it mostly is. */
static inline int64_t divisor_with(int64_t divisor, int64_t number)
{
    bool divides = ((divisor | number) & (divisor - 1)) == 0;
    return divides ? divisor : greatest_common_divisor(divisor, number);
}

/* Of all fields and couplings, in quarters of the unit. */
struct whole_sizes {
    __int128_t total;
    int64_t divisor;
};

/* Also puts the fields into `whole`. False if a weight is too large. */
static bool measure_whole_weights(struct conversion *conversion, const __int128_t *fields,
                                  struct whole_sizes *sizes)
{
    const int64_t quarters = conversion->shares[PAIR].coupling;
    __uint128_t total = 0;
    uint64_t all_bits = 0;
    int64_t divisor = 0;
    for (size_t i = 0, count = conversion->pair_count; i < count; i++) {
        int64_t multiple = multiple_of(&conversion->pairs[i]);
        uint64_t size = multiple < 0 ? -(uint64_t)multiple : (uint64_t)multiple;
        total += size;
        all_bits |= size;
        if (divisor != 1)
            divisor = divisor_with(divisor, (int64_t)(size & INT64_MAX));
    }
    if (all_bits > (uint64_t)(INT64_MAX / quarters))
        return false;
    *sizes = (struct whole_sizes){(__int128_t)total * quarters, divisor * quarters};
    for (int32_t spin = 0; spin < conversion->draft->variable_count; spin++) {
        int64_t field = conversion->whole[spin] = (int64_t)fields[spin];
        if (field != fields[spin] || field == INT64_MIN)
            return false;
        sizes->total += imaxabs(field);
        sizes->divisor = divisor_with(sizes->divisor, field);
    }
    sizes->divisor = sizes->divisor ? sizes->divisor : 4;
    return true;
}

/* A soft constraint's field counts once for each step of its worst violation, or of the square. */
static bool add_worst_penalties(const struct conversion *conversion, const chimera_model *model,
                                struct whole_sizes *sizes)
{
    const int64_t *fields = conversion->whole + model->spin_count + model->product_count;
    for (int32_t i = 0; i < soft_constraint_count(model); i++) {
        int32_t index = model->exact_objective->soft_constraints[i];
        double steps = (double)constraint_worst_violation(model, index).mantissa;
        steps *= model->constraints[index].softness == CHIMERA_SOFT_QUADRATIC ? steps : 1;
        if (steps > EXACT_INTEGER_LIMIT || sizes->total / sizes->divisor > INT64_MAX)
            return false;
        sizes->total += (__int128_t)imaxabs(fields[i]) * (int64_t)fmax(steps - 1, 0);
    }
    return true;
}

/* Moves the common divisor into the unit. False if doubles cannot hold its multiples exactly. */
static bool enlarge_unit(struct unit *unit, struct whole_sizes sizes)
{
    __int128_t numerator = (__int128_t)unit->numerator * sizes.divisor;
    for (; numerator % 10 == 0; unit->exponent++)
        numerator /= 10;
    unit->numerator = (int64_t)numerator;
    return sizes.total / sizes.divisor <= (int64_t)EXACT_INTEGER_LIMIT && numerator <= INT64_MAX &&
           unit_times(*unit, 1) >= 4 * DBL_MIN;
}

static inline int64_t exact_quotient(int64_t number, int64_t divisor)
{
    bool is_power_of_two = (divisor & (divisor - 1)) == 0;
    return is_power_of_two ? number >> __builtin_ctzll((uint64_t)divisor) : number / divisor;
}

/* Divides the sums, and drops couplings that came to zero. */
static void store_whole_weights(struct conversion *conversion, struct unit unit,
                                struct whole_sizes sizes, chimera_model *model)
{
    const int64_t total = (int64_t)(sizes.total / sizes.divisor), sign = conversion->sign;
    const struct unit_scale scale = unit_scale_for(unit, total);
    const int32_t field_count = conversion->draft->variable_count;
    double *fields = allocate((size_t)field_count, sizeof *fields);
    int64_t *whole = conversion->whole, *couplings = whole + field_count;
    for (int32_t spin = 0; spin < field_count; spin++) {
        whole[spin] = sign * exact_quotient(whole[spin], sizes.divisor);
        fields[spin] = unit_scale_times(&scale, whole[spin]) + 0.0;
        model->has_fields |= fields[spin] != 0 && spin < model->spin_count;
    }
    const int64_t factor = sign * conversion->shares[PAIR].coupling;
    chimera_term *pairs = conversion->pairs;
    size_t kept = 0;
    for (size_t i = 0, count = conversion->pair_count; i < count; i++) {
        int64_t multiple = exact_quotient(factor * multiple_of(&pairs[i]), sizes.divisor);
        double coupling = unit_scale_times(&scale, multiple);
        store_edge(&pairs[kept], pairs[i], coupling);
        couplings[kept] = multiple;
        kept += coupling != 0;
    }
    model->total_weight = unit_times(unit, total);
    model->fields = fields;
    model->edge_count = (int32_t)kept;
}

/* step = 2 gcd(all 2 J_ij, all h_i + sum_j J_ij) */
static int64_t energy_step(const chimera_model *model, const chimera_integers *integers)
{
    int64_t divisor = 0;
    for (int32_t edge = 0; edge < model->edge_count && divisor != 2; edge++)
        divisor = divisor_with(divisor, 2 * integers->couplings[edge]);
    int64_t *row_sums = duplicate(integers->fields, (size_t)model->spin_count, sizeof *row_sums);
    int32_t edge = 0;
    /* The edges are sorted, so a spin's sum is complete once its own have been added. */
    for (int32_t spin = 0; spin < model->spin_count && divisor != 1; spin++) {
        int64_t sum = row_sums[spin];
        for (; edge < model->edge_count && model->edges[edge].u == spin; edge++) {
            sum += integers->couplings[edge];
            row_sums[model->edges[edge].v] += integers->couplings[edge];
        }
        divisor = divisor_with(divisor, sum);
    }
    free(row_sums);
    /* A product of spins changes by twice its weight, and the other extra terms by theirs. */
    int64_t step = 2 * divisor;
    for (int32_t i = 0; i < model->product_count + soft_constraint_count(model); i++) {
        bool is_in_spins = i < model->product_count && model->problem == CHIMERA_ISING;
        step = greatest_common_divisor(step, (is_in_spins ? 2 : 1) * integers->products[i]);
    }
    return step;
}

static bool convert_in_integers(struct conversion *conversion, struct unit unit,
                                chimera_model *model, struct exact_form *exact)
{
    chimera_integers *integers = &exact->integers;
    const struct unit quarter = {25 * unit.numerator, unit.denominator, unit.exponent - 2};
    const int32_t field_count = conversion->draft->variable_count;
    __int128_t *fields = allocate((size_t)field_count, sizeof *fields);
    __int128_t constant = 0;
    struct whole_sizes sizes;
    unit = quarter;
    bool is_exact = split_whole_terms(conversion, fields, &constant);
    if (is_exact)
        add_shares_of_pairs(conversion, fields, &constant);
    is_exact = is_exact && measure_whole_weights(conversion, fields, &sizes) &&
               add_worst_penalties(conversion, model, &sizes) && enlarge_unit(&unit, sizes);
    free(fields);
    if (!is_exact)
        return false;
    store_whole_weights(conversion, unit, sizes, model);
    model->offset = unit_times(quarter, constant);
    *integers = (chimera_integers){.struct_size = sizeof *integers,
                                   .unit = unit_times(unit, 1),
                                   .numerator = unit.numerator,
                                   .denominator = unit.denominator,
                                   .exponent = unit.exponent,
                                   .fields = conversion->whole,
                                   .couplings = conversion->whole + field_count,
                                   .products = conversion->whole + model->spin_count};
    integers->step = energy_step(model, integers);
    model->integers = integers;
    exact->objective.part =
        (struct unit){5 * quarter.numerator, quarter.denominator, quarter.exponent - 1};
    exact->objective.offset = 2 * constant;
    exact->objective.scale = (__int128_t)(2 * model->objective_scale) * sizes.divisor;
    return true;
}

static void add_real(struct conversion *conversion, long double *sum, long double term)
{
    *sum = extended_sum(*sum, term);
    conversion->summed_total = extended_sum(conversion->summed_total, fabsl(*sum));
}

/* Adds up the fields and returns the constant, in quarters. Lists the pairs. */
static long double split_real_terms(struct conversion *conversion, long double *fields)
{
    long double constant = 0;
    conversion->pair_count = 0;
    for (size_t i = 0; i < conversion->draft->term_count; i++) {
        chimera_term term = conversion->draft->terms[i];
        struct shares shares = conversion->shares[kind_of(term)];
        constant = extended_sum(constant, (long double)term.weight * shares.constant);
        if (shares.field + shares.coupling > 0)
            conversion->given_total = extended_sum(conversion->given_total, fabs(term.weight));
        if (shares.field != 0)
            add_real(conversion, &fields[term.u], (long double)term.weight * shares.field);
        if (shares.coupling == 0)
            continue;
        if (shares.field != 0)
            add_real(conversion, &fields[term.v], (long double)term.weight * shares.field);
        conversion->pairs[conversion->pair_count++] =
            (chimera_term){lower_end(term), higher_end(term), term.weight};
    }
    pair_sort(conversion->pairs, conversion->pair_count, conversion->draft->variable_count);
    return constant;
}

static void convert_in_reals(struct conversion *conversion, chimera_model *model)
{
    const int32_t field_count = conversion->draft->variable_count;
    long double *field_sums = allocate((size_t)field_count, sizeof *field_sums);
    double *fields = allocate((size_t)field_count, sizeof *fields);
    model->offset = (double)(split_real_terms(conversion, field_sums) / 4);
    long double total = 0, sum = 0;
    for (int32_t spin = 0; spin < field_count; spin++) {
        fields[spin] = conversion->sign * (double)(field_sums[spin] / 4) + 0.0;
        model->has_fields |= fields[spin] != 0 && spin < model->spin_count;
        total = extended_sum(total, fabs(fields[spin]));
    }
    chimera_term *pairs = conversion->pairs;
    const double factor = conversion->sign * conversion->shares[PAIR].coupling / 4.0;
    for (size_t i = 0; i < conversion->pair_count; i++) {
        add_real(conversion, &sum, pairs[i].weight);
        if (i + 1 < conversion->pair_count && is_same_pair(pairs[i], pairs[i + 1]))
            continue;
        double coupling = (double)(sum * factor);
        if (coupling != 0)
            store_edge(&pairs[model->edge_count++], pairs[i], coupling);
        total = extended_sum(total, fabs(coupling));
        sum = 0;
    }
    for (int32_t i = 0; i < soft_constraint_count(model); i++) {
        int32_t index = model->exact_objective->soft_constraints[i];
        struct long_decimal worst = constraint_penalty(&model->constraints[index],
                                                       constraint_worst_violation(model, index));
        total = extended_sum(total, long_decimal_value(worst) / fabs(model->objective_scale));
    }
    model->total_weight = (double)total;
    model->fields = fields;
    free(field_sums);
}

/* Half an epsilon each for reading a weight, for adding it up, for storing the sum, and for the
 * energy's own rounding; all twice, since a gap has two ends. A term or a soft constraint's cost
 * can also be too small for any double. */
static double rounding_in_reals(const struct conversion *conversion, const chimera_model *model)
{
    const size_t term_count = conversion->given_total > 0 ? conversion->draft->term_count : 0;
    return (double)(DBL_EPSILON * (conversion->given_total + 3 * model->total_weight) +
                    EXTENDED_EPSILON * conversion->summed_total +
                    DBL_TRUE_MIN * 4 * ((double)term_count + soft_constraint_count(model)));
}

static bool detect_unit(const chimera_draft *draft, const chimera_model *model, struct unit *unit,
                        int64_t *multiples)
{
    enum { FINEST_PLAIN_PLACE = -9 };
    bool has_unit = unit_detect(draft->terms, draft->term_count, unit, multiples);
    for (size_t i = 0; draft->has_exact_weights && has_unit && i < draft->term_count; i++)
        has_unit = unit_times(*unit, multiples[i]) == draft->terms[i].weight;
    bool may_be_noisy = !draft->has_exact_weights && draft->problem == CHIMERA_QUBO &&
                        draft->variable_count == model->spin_count &&
                        (!has_unit || unit->exponent < FINEST_PLAIN_PLACE);
    return (may_be_noisy && unit_of_summed_cut(draft, unit, multiples)) || has_unit;
}

bool ising_form_compute(const chimera_draft *draft, chimera_model *model, struct exact_form *exact,
                        struct error *error)
{
    int64_t *whole =
        reallocate(NULL, (size_t)draft->variable_count + draft->term_count, sizeof *whole);
    struct unit unit = {draft->unit_numerator, draft->unit_denominator, draft->unit_exponent};
    bool is_given = unit.numerator > 0 && unit.denominator > 0;
    if (is_given && !unit_snap(draft->terms, draft->term_count, unit, whole, error)) {
        free(whole);
        return false;
    }
    bool has_unit = is_given || (!draft->has_no_unit && detect_unit(draft, model, &unit, whole));
    bool is_usual_sense = (model->sense == CHIMERA_MAXIMISE) == (model->problem == CHIMERA_MAXCUT);
    struct conversion conversion = {
        draft, shares_by_problem[draft->problem], is_usual_sense ? 1 : -1,
        reallocate(NULL, draft->term_count, sizeof(chimera_term)), .whole = whole};
    model->edges = (const void *)conversion.pairs;
    model->objective_scale = objective_per_energy(model->problem, model->sense);
    exact->objective.constant = draft_constant(draft);
    if (!has_unit || !convert_in_integers(&conversion, unit, model, exact)) {
        free(whole);
        /* Without a unit, what the soft constraints cost is computed from their rows. */
        chimera_draft real = *draft;
        real.term_count -= exact->objective.soft_count;
        conversion.draft = &real;
        convert_in_reals(&conversion, model);
        exact->objective.terms = duplicate(real.terms, real.term_count, sizeof *real.terms);
        exact->objective.term_count = real.term_count;
        exact->objective.rounding = rounding_in_reals(&conversion, model);
    }
    model->offset =
        decimal_sum(decimal_sum(draft->constant, model->offset), draft->constant_rest[0]);
    return true;
}
