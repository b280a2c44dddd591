/* Doubles treated as the decimals that people wrote. */
#ifndef LIB_DECIMAL_H
#define LIB_DECIMAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Every whole number up to this is a double. */
#define EXACT_INTEGER_LIMIT 9007199254740992.0

/* mantissa * 10^exponent, with room for 36 digits. */
struct long_decimal {
    __int128_t mantissa;
    int exponent;
};

/* The number that was most likely written: the shortest, or else a whole one with all its digits.
 */
struct long_decimal long_decimal_of(double value);
/* In multiples of 10^exponent, which must fit. Finer digits are cut off. */
__int128_t long_decimal_in_place(struct long_decimal number, int exponent);
/* These are exact if the result has at most 36 digits. */
struct long_decimal long_decimal_sum(struct long_decimal first, struct long_decimal second);
struct long_decimal long_decimal_difference(struct long_decimal first, struct long_decimal second);
struct long_decimal long_decimal_product(struct long_decimal first, struct long_decimal second);
static inline struct long_decimal long_decimal_times(struct long_decimal number, __int128_t factor)
{
    return long_decimal_product(number, (struct long_decimal){factor});
}
bool long_decimal_is_equal(struct long_decimal first, struct long_decimal second);
/* False if the sum has no room for all its digits before the point. */
bool long_decimal_add(struct long_decimal *sum, struct long_decimal number);
/* The nearest double. */
double long_decimal_value(struct long_decimal number);
/* The same, which it takes off the number. Of one past all doubles it leaves nothing. */
double long_decimal_take_double(struct long_decimal *number);
/* Of a whole number in plain digits, with or without a sign. False for any other text. */
bool long_decimal_parse_whole(const char *text, struct long_decimal *number);

struct number_text {
    char text[352];
};

/* The shortest text that reads back as the same double. */
struct number_text decimal_text(double value);
/* With its NUL before `end`. Returns the start. printf takes ten times as long. */
char *decimal_write_backwards(char *end, int64_t number);
/* The same for a finite one without an exponent, for readers that know none. */
struct number_text decimal_plain_text(double value);
/* All its digits, likewise. Its size is that of a double, and if it is long, at least 1e-300. */
struct number_text long_decimal_text(struct long_decimal number);

/* The double nearest to mantissa * 10^exponent. */
double decimal_value(__int128_t mantissa, int exponent);

/* Adds the decimals that the two stand for, so that 0.1 + 0.2 is 0.3. */
double decimal_sum(double first, double second);

/* The same for a product. */
double decimal_product(double first, double second);

/* 10^exponent if that is a double, from 1 to 1e22; otherwise 0. */
double decimal_exact_power(int exponent);

/* Reads a number such as -1, .5, 2. or 1E+3 that fills the text. Too large a number gives an
 * infinity and too small a one gives 0. */
bool decimal_parse(const char *text, size_t length, char decimal_mark, double *value);
/* The same for a number that starts the text. Returns its end, or NULL if there is none. */
const char *decimal_scan(const char *text, const char *end, char decimal_mark, double *value);

#endif
