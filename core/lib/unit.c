#include "lib/unit.h"

#include "lib/decimal.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define LARGEST_MULTIPLE 0x1p62
#define RELATIVE_NOISE 1e-12
/* Noise must also be small beside the unit: the half in 1000000000000.5 is meant. */
#define NOISE_IN_UNITS 1e-3
/* A weight further than this from the grid was not merely printed rounded. */
#define SNAP_REACH_IN_UNITS 0.25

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

static bool is_whole(double weight, int exponent, long double scale, int64_t *multiple)
{
    long double scaled = weight * scale;
    *multiple = llrintl(scaled);
    double noise = fabs((double)(scaled - (long double)*multiple));
    return (noise <= RELATIVE_NOISE * fabs((double)scaled) && noise <= NOISE_IN_UNITS) ||
           decimal_value(*multiple, exponent) == weight;
}

bool unit_detect(const chimera_term *terms, size_t count, struct unit *unit, int64_t *multiples)
{
    double smallest = INFINITY, largest = 0;
    for (size_t i = 0; i < count; i++) {
        double size = fabs(terms[i].weight);
        smallest = size > 0 && size < smallest ? size : smallest;
        largest = size > largest ? size : largest;
    }
    /* Start no coarser than 1 where doubles hold every digit of a whole number. */
    int exponent = largest > 0 ? (int)ceil(log10(smallest)) : 0;
    if (exponent > 0 && smallest <= EXACT_INTEGER_LIMIT)
        exponent = 0;
    for (;; exponent--) {
        long double scale = powl(10, -exponent);
        if (largest * scale > LARGEST_MULTIPLE)
            return false;
        size_t whole = 0;
        while (whole < count && is_whole(terms[whole].weight, exponent, scale, &multiples[whole]))
            whole++;
        if (whole == count)
            break;
    }
    *unit = (struct unit){1, 1, exponent};
    return true;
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
