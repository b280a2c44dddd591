/* Numbers with more digits than a double holds. doc/units.md gives the rule. */
#ifndef COMMON_LONG_NUMBER_H
#define COMMON_LONG_NUMBER_H

#include "lib/model/terms.h"
#include "lib/text/field.h"

/* Whether the text has digits that were meant, and that `value`, its double, does not keep. */
bool number_is_long(struct field text, double value);

/* Cuts a long number into parts that doubles keep. The term's weight, which was its double, becomes
 * the first part, and the others are added to `remainders` for the same variables. */
void long_number_split(struct field text, chimera_term *term, struct terms *remainders);

#endif
