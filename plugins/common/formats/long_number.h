/* Numbers with more digits than a double holds. doc/units.md gives the rule. */
#ifndef COMMON_LONG_NUMBER_H
#define COMMON_LONG_NUMBER_H

#include "lib/model/terms.h"
#include "lib/text/field.h"

#include <float.h>

/* In characters. A double keeps all digits of a shorter text. */
enum { SHORTEST_LONG_NUMBER = DBL_DIG + 1 };

/* Whether the text has digits that were meant, and that `value`, its double, does not keep. */
bool number_is_long(struct field text, double value);

/* Cuts a long number into parts that doubles keep. The term's weight, which was its double, becomes
 * the first part, and the others are added to `remainders` for the same variables. */
void long_number_split(struct field text, chimera_term *term, struct terms *remainders);

/* Multiplies the term's weight, and puts what a double cannot hold of that into `remainders`. */
void long_number_multiply(chimera_term *term, struct long_decimal factor, struct terms *remainders);

/* For a term whose weight is the text's double, or its negative: splits it if it is long, and
 * multiplies all parts by 0, 1/2, 1 or 2. The text may be empty. */
void long_number_take(struct field text, double factor, chimera_term *term,
                      struct terms *remainders);

/* The number that the text counts as, to 36 digits, with the sign of `value`, which is finite. */
struct long_decimal long_number_value(struct field text, double value);

/* Adds it to the constant. False, with the message below, if that has then lost whole digits. */
bool long_number_add_constant(struct terms *terms, struct field text, double value);
#define CONSTANT_TOO_LONG "a constant can have at most 36 significant digits"

bool long_number_is_double(struct long_decimal number);
/* Rounded to a double if its digits would be, in a list of terms. */
struct long_decimal long_number_as_listed(struct long_decimal number);
/* Times 1/2, 1 or 2, so that long_number_take undoes it. A small double stays one. */
struct long_decimal long_number_scaled(struct long_decimal number, double factor);

/* A text that is read back as this very number. `is_plain` forbids an exponent. */
struct number_text long_number_text(struct long_decimal number, bool is_plain);

#endif
