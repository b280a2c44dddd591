/* The unit of which all weights are whole multiples. */
#ifndef LIB_UNIT_H
#define LIB_UNIT_H

#include "lib/base/decimal.h"
#include "lib/base/error.h"

#include <chimera/model.h>

/* numerator / denominator * 10^exponent */
struct unit {
    int64_t numerator, denominator;
    int exponent;
};

/* What the host keeps of a model beside its public doubles. */
struct chimera_exact_objective {
    struct long_decimal constant;

    /* With a unit: objective = constant + part * (offset + scale * H in units). Large penalties
     * make the offset and H nearly cancel, so their doubles would lose the digits that matter. */
    struct unit part;
    __int128_t offset, scale;

    /* Without one: the terms as they were given, and see wide_form.h and energy_rounding. */
    const chimera_term *terms;
    size_t term_count, pairwise_term_count; /* the rest are the products' */
    struct wide_form *_Atomic wide;
    double rounding;
    bool is_whole; /* see energies_differ_by_whole_numbers */

    struct whole_row *rows; /* by constraint */
    int32_t *soft_constraints;
    size_t soft_count;
    /* What the constraints, the rows and the products point into. */
    chimera_entry *entries;
    __int128_t *factors;
    char *names;
    int32_t *product_variables;
};

int64_t greatest_common_divisor(int64_t first, int64_t second);

/* count * unit; correctly rounded for a decimal unit. */
double unit_times(struct unit unit, __int128_t count);
struct unit unit_of(const chimera_integers *integers);

/* unit_times for many counts: a product and two quotients of doubles, where those are as exact. */
struct unit_scale {
    struct unit unit;
    double factor, power, denominator; /* the power is 0 where they are not */
};

struct unit_scale unit_scale_for(struct unit unit, int64_t largest_count);

static inline double unit_scale_times(const struct unit_scale *scale, int64_t count)
{
    if (scale->power == 0)
        return unit_times(scale->unit, count);
    return (double)count * scale->factor / scale->power / scale->denominator;
}

/* Looks for a power of ten that makes all weights whole, printing noise aside, and puts the whole
 * numbers into `multiples`. */
bool unit_detect(const chimera_term *terms, size_t count, struct unit *unit, int64_t *multiples);

/* Rounds the weights to multiples of a given unit. Fails if one is not near its multiple. */
bool unit_snap(const chimera_term *terms, size_t count, struct unit unit, int64_t *multiples,
               struct error *error);

#endif
