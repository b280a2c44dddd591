/* The unit of which all weights are whole multiples. */
#ifndef LIB_UNIT_H
#define LIB_UNIT_H

#include "lib/error.h"

#include <chimera/model.h>

/* numerator / denominator * 10^exponent */
struct unit {
    int64_t numerator, denominator;
    int exponent;
};

int64_t greatest_common_divisor(int64_t first, int64_t second);

/* count * unit; correctly rounded for a decimal unit. */
double unit_times(struct unit unit, __int128_t count);
struct unit unit_of(const chimera_integers *integers);

/* Looks for a power of ten that makes all weights whole, printing noise aside, and puts the whole
 * numbers into `multiples`. */
bool unit_detect(const chimera_term *terms, size_t count, struct unit *unit, int64_t *multiples);

/* Rounds the weights to multiples of a given unit. Fails if one is not near its multiple. */
bool unit_snap(const chimera_term *terms, size_t count, struct unit unit, int64_t *multiples,
               struct error *error);

#endif
