#include "common/formats/pairs.h"

#include "common/formats/long_number.h"
#include "lib/model/pair_sort.h"

#include <math.h>
#include <stdlib.h>

/* Of a long list, about this many terms tell whether most pairs are mirrored. */
enum { SAMPLED_TERMS = 1 << 14 };

/* Two fractions that differ by this share are one weight, rounded in single precision or better. */
static const double ROUNDING_NOISE = 2e-6;

enum mirroring { NOT_MIRRORED, MIRRORED_EXACTLY, MIRRORED_BUT_FOR_ROUNDING };

struct census {
    size_t pairs, mirrored;
    struct pair_conflict conflict;
};

static bool is_pair(chimera_term term)
{
    return term.v != CHIMERA_NONE && term.u != term.v;
}

/* Most files give every pair with u < v, or every pair with u > v. Then none is mirrored. */
static bool has_both_directions(const struct terms *terms)
{
    int32_t ascends = 0, descends = 0; /* in the sign bit, which spares branches */
    for (size_t i = 0; i < terms->count && (ascends & descends) >= 0; i++) {
        const int32_t u = terms->items[i].u, v = terms->items[i].v;
        ascends |= u - v;
        descends |= (v - u) & ~v; /* CHIMERA_NONE is negative */
    }
    return ascends < 0 && descends < 0;
}

static bool differ_by_rounding(double first, double second)
{
    return (first != trunc(first) || second != trunc(second)) &&
           fabs(first - second) <= ROUNDING_NOISE * fabs(first);
}

/* The terms are those of one pair. A long number comes in parts, and so may a repeated line. */
static enum mirroring mirroring_of(const chimera_term *terms, size_t count,
                                   struct pair_conflict *conflict)
{
    if (count == 1 || (count == 2 && terms[0].weight == terms[1].weight))
        return count == 2 && terms[0].u != terms[1].u ? MIRRORED_EXACTLY : NOT_MIRRORED;
    struct long_decimal sums[2] = {0};
    for (size_t i = 0; i < count; i++) {
        struct long_decimal *sum = &sums[terms[i].u > terms[i].v];
        *sum = long_decimal_sum(*sum, long_decimal_of(terms[i].weight));
    }
    if (sums[0].mantissa == 0 || sums[1].mantissa == 0)
        return NOT_MIRRORED;
    if (long_decimal_is_equal(sums[0], sums[1]))
        return MIRRORED_EXACTLY;
    if (!conflict->exists)
        *conflict =
            (struct pair_conflict){true, lower_end(*terms), higher_end(*terms), {sums[0], sums[1]}};
    return differ_by_rounding(long_decimal_value(sums[0]), long_decimal_value(sums[1]))
               ? MIRRORED_BUT_FOR_ROUNDING
               : NOT_MIRRORED;
}

/* Two roundings of one weight give their mean, so that twice the pair is their exact sum. */
static struct census merge(struct terms *terms, struct terms *remainders, int32_t variable_count)
{
    struct census census = {0};
    if (!has_both_directions(terms))
        return census;
    chimera_term *items = terms->items;
    size_t kept = 0;
    /* Linear terms and loops go first, where the sorting leaves them out. */
    for (size_t i = 0; i < terms->count; i++) {
        const chimera_term term = items[i];
        if (!is_pair(term)) {
            items[i] = items[kept];
            items[kept++] = term;
        }
    }
    if (kept < terms->count)
        pair_sort(items + kept, terms->count - kept, variable_count);
    for (size_t next = kept, end = kept; next < terms->count; census.pairs++) {
        while (end < terms->count && pair_key(items[end]) == pair_key(items[next]))
            end++;
        const enum mirroring mirroring = mirroring_of(items + next, end - next, &census.conflict);
        census.mirrored += mirroring != NOT_MIRRORED;
        for (; next < end; next++) {
            if (mirroring == MIRRORED_BUT_FOR_ROUNDING)
                long_number_take(field_of_text(""), 0.5, &items[next], remainders);
            if (mirroring != MIRRORED_EXACTLY || items[next].u < items[next].v)
                items[kept++] = items[next];
        }
    }
    terms->count = kept;
    return census;
}

struct pair_conflict pairs_merge(struct term_file *file, int32_t variable_count)
{
    term_file_take_in_remainders(file);
    return merge(&file->terms, &file->remainders, variable_count).conflict;
}

/* The sample is drawn by a multiplicative hash of the pair, so it has both directions or none. */
static bool are_most_mirrored(const struct terms *terms, int32_t variable_count)
{
    const uint64_t golden_ratio = 0x9E3779B97F4A7C15,
                   highest_hash = UINT64_MAX / (1 + terms->count / SAMPLED_TERMS);
    struct terms sample = {0}, remainders = {0};
    for (const chimera_term *term = terms->items, *end = term + terms->count; term < end; term++)
        if (is_pair(*term) && (uint64_t)pair_key(*term) * golden_ratio <= highest_hash &&
            term->weight != 0)
            terms_add(&sample, term->u, term->v, term->weight);
    const struct census census = merge(&sample, &remainders, variable_count);
    free(remainders.items);
    free(sample.items);
    return 2 * census.mirrored > census.pairs;
}

bool pairs_settle(struct term_file *file, int32_t variable_count, chimera_problem problem)
{
    bool is_in_doubt = false;
    if (file->source->pairs || problem == CHIMERA_MAXCUT) {
        term_file_take_in_remainders(file);
        is_in_doubt = merge(&file->terms, &file->remainders, variable_count).mirrored > 0 &&
                      !file->source->pairs;
    } else if (has_both_directions(&file->terms)) {
        is_in_doubt = are_most_mirrored(&file->terms, variable_count);
    }
    return !is_in_doubt ||
           FAIL(&file->error,
                "%s:1:1: pairs stand in both directions, as (i, j) and (j, i) with the same "
                "weight; give --pairs once if the two are one coupling or edge, or --pairs twice "
                "if they add up",
                file->source->path);
}

void pairs_double_if_asked(struct term_file *file)
{
    if (file->source->pairs != CHIMERA_PAIRS_TWICE)
        return;
    term_file_take_in_remainders(file);
    for (size_t i = 0; i < file->terms.count; i++)
        if (is_pair(file->terms.items[i]))
            long_number_take(field_of_text(""), 2, &file->terms.items[i], &file->remainders);
}
