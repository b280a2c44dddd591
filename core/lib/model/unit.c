#include "lib/model/unit.h"

#include "lib/base/decimal.h"
#include "lib/base/memory.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define LARGEST_MULTIPLE 0x1p62
/* A weight further than this from the grid was not merely printed rounded. */
#define SNAP_REACH_IN_UNITS 0.25

/* How far from a multiple of the unit a weight may lie, and count as that multiple. The first limit
 * is a few units in a double's last place, and less than any fifteenth digit. The second keeps the
 * digits of a small cost that was added to a large penalty, as in 10000001.000000002. */
#define NOISE_PER_WEIGHT 7e-16
#define NOISE_IN_UNITS 5e-11

int64_t greatest_common_divisor(int64_t first, int64_t second)
{
    while (second != 0 && first != 1) {
        int64_t remainder = first % second;
        first = second;
        second = remainder;
    }
    return imaxabs(first);
}

double unit_times(struct unit unit, __int128_t count)
{
    return decimal_value(count * unit.numerator, unit.exponent) / (double)unit.denominator;
}

struct unit unit_of(const chimera_integers *integers)
{
    return (struct unit){integers->numerator, integers->denominator, integers->exponent};
}

struct unit_scale unit_scale_for(struct unit unit, int64_t largest_count)
{
    double factor =
        (double)unit.numerator * decimal_exact_power(unit.exponent > 0 ? unit.exponent : 0);
    double power = decimal_exact_power(unit.exponent < 0 ? -unit.exponent : 0);
    bool is_exact = factor > 0 && factor * (double)largest_count < EXACT_INTEGER_LIMIT;
    return (struct unit_scale){unit, factor, is_exact ? power : 0, (double)unit.denominator};
}

static bool is_noise(double distance, double multiple)
{
    return fabs(distance) <= NOISE_PER_WEIGHT * fabs(multiple) && fabs(distance) <= NOISE_IN_UNITS;
}

/* With a unit above 1 all weights are whole numbers, and those have no noise. */
static bool is_whole(double weight, int exponent, long double scale, int64_t *multiple)
{
    long double scaled = weight * scale;
    *multiple = llrintl(scaled);
    double distance = (double)(scaled - (long double)*multiple);
    if (fabsl(scaled) < 1e15L)
        return (exponent <= 0 && is_noise(distance, (double)scaled)) ||
               decimal_value(*multiple, exponent) == weight;
    /* Several multiples this large have the same double. */
    struct long_decimal written = long_decimal_of(weight);
    *multiple = (int64_t)long_decimal_in_place(written, exponent);
    return written.exponent >= exponent;
}

/* How many weights, from the first on, are multiples of 1 / power with up to 15 digits. Only small
 * ones may have noise here: for those, the first limit implies the second. */
static size_t count_small_multiples(const chimera_term *terms, size_t count, double power,
                                    int64_t *multiples)
{
    const double rounder = 0x1.8p52, small = NOISE_IN_UNITS / NOISE_PER_WEIGHT;
    for (size_t i = 0; i < count; i++) {
        double scaled = terms[i].weight * power, rounded = scaled + rounder - rounder;
        if (fabs(scaled) < small ? fabs(scaled - rounded) > NOISE_PER_WEIGHT * fabs(scaled)
                                 : fabs(scaled) >= 1e15 || rounded / power != terms[i].weight)
            return i;
        multiples[i] = (int64_t)rounded;
    }
    return count;
}

/* The usual case: a few decimals. The weight that spoilt one try goes first in the next. */
static bool detect_quickly(const chimera_term *terms, size_t count, int *exponent,
                           int64_t *multiples)
{
    const int most_decimals = 9;
    size_t misfit = 0;
    for (*exponent = 0; *exponent >= -most_decimals; --*exponent) {
        double power = decimal_exact_power(-*exponent);
        if (count == 0 || count_small_multiples(terms + misfit, 1, power, multiples) == 1)
            misfit = count_small_multiples(terms, count, power, multiples);
        if (misfit == count)
            return true;
    }
    return false;
}

static bool detect_slowly(const chimera_term *terms, size_t count, int *exponent,
                          int64_t *multiples)
{
    double smallest = INFINITY, largest = 0;
    for (size_t i = 0; i < count; i++) {
        double size = fabs(terms[i].weight);
        smallest = size > 0 && size < smallest ? size : smallest;
        largest = size > largest ? size : largest;
    }
    /* Start no coarser than 1 where doubles hold every digit of a whole number. */
    *exponent = largest > 0 ? (int)ceil(log10(smallest)) : 0;
    if (*exponent > 0 && smallest <= EXACT_INTEGER_LIMIT)
        *exponent = 0;
    for (;; --*exponent) {
        long double scale = powl(10, -*exponent);
        if (largest * scale > LARGEST_MULTIPLE)
            return false;
        size_t whole = 0;
        while (whole < count && is_whole(terms[whole].weight, *exponent, scale, &multiples[whole]))
            whole++;
        if (whole == count)
            return true;
    }
}

bool unit_detect(const chimera_term *terms, size_t count, struct unit *unit, int64_t *multiples)
{
    *unit = (struct unit){1, 1, 0};
    return detect_quickly(terms, count, &unit->exponent, multiples) ||
           detect_slowly(terms, count, &unit->exponent, multiples);
}

bool unit_snap(const chimera_term *terms, size_t count, struct unit unit, int64_t *multiples,
               struct error *error)
{
    double size = unit_times(unit, 1);
    for (size_t i = 0; i < count; i++) {
        double scaled = terms[i].weight / size;
        if (fabs(scaled) > EXACT_INTEGER_LIMIT || fabs(scaled - rint(scaled)) > SNAP_REACH_IN_UNITS)
            return FAIL(error,
                        "the weight %s is not near a multiple of the unit %" PRId64 "/%" PRId64,
                        decimal_text(terms[i].weight).text, unit.numerator, unit.denominator);
        multiples[i] = llrint(scaled);
    }
    return true;
}
