#include "common/formats/long_number.h"

#include "lib/base/decimal.h"
#include "lib/base/digits.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Enough for the largest whole number. A part has a digit to spare, so that it can be doubled. */
enum { MOST_DIGITS = DBL_MAX_10_EXP + 1, PART_DIGITS = DBL_DIG - 1 };

/* Below this, many digits are taken for the expansion of a fraction. */
#define LARGE_WEIGHT 1e6
/* Below this, the digits would not fit into a number_text. */
#define LEAST_LONG_NUMBER 1e-300
/* At the end of a number, these say that it is no rounded one. */
#define RUN_OF_ZEROS "0000000"

/* From the first digit that is not 0. */
struct digits {
    char text[MOST_DIGITS];
    int count, significant_count; /* with and without the zeros at the end */
    int whole_count;              /* the number is 0.text * 10^whole_count */
    bool is_integer;              /* written without decimals or an exponent */
};

/* Takes the digits that start at `at`, and returns their end. */
static const char *take_digits(const char *at, const char *end, bool are_decimals,
                               struct digits *digits)
{
    for (; digits->count == 0 && at < end && *at == '0'; at++)
        digits->whole_count -= are_decimals;
    uint64_t unused = 0;
    const char *after = append_digits(at, end, &unused);
    int count = (int)(after - at), room = MOST_DIGITS - digits->count;
    digits->whole_count += are_decimals ? 0 : count;
    count = count < room ? count : room;
    memcpy(digits->text + digits->count, at, (size_t)count);
    digits->count += count;
    return after;
}

/* The text is a finite number other than 0, and something that is no digit follows it. */
static void find_digits(struct field text, struct digits *digits)
{
    const char *at = text.text, *end = at + text.length;
    while (!is_digit(*at) && *at != '.' && *at != ',')
        at++;
    digits->count = digits->whole_count = 0;
    at = take_digits(at, end, false, digits);
    digits->is_integer = at == end;
    if (at < end && (*at == '.' || *at == ','))
        at = take_digits(at + 1, end, true, digits);
    if (at < end)
        digits->whole_count += (int)strtol(at + 1, NULL, 10);
    digits->significant_count = digits->count;
    while (digits->significant_count > 0 && digits->text[digits->significant_count - 1] == '0')
        digits->significant_count--;
}

static uint64_t value_of_digits(const char *text, int count)
{
    uint64_t value = 0;
    append_digits(text, text + count, &value);
    return value;
}

/* Seven zeros or nines in a row. They cover one of the text's groups of four bytes. */
static bool has_run(struct field text)
{
    for (size_t i = 0; i + sizeof(uint32_t) <= text.length; i += sizeof(uint32_t)) {
        uint32_t group = 0;
        memcpy(&group, text.text + i, sizeof group);
        if (group == '0' * 0x01010101U || group == '9' * 0x01010101U)
            return memmem(text.text, text.length, RUN_OF_ZEROS, 7) ||
                   memmem(text.text, text.length, "9999999", 7);
    }
    return false;
}

/* Whether printing `size` gives the first `count` of these digits. */
static bool prints_as(double size, const struct digits *digits, int count)
{
    const double power = decimal_exact_power(count - digits->whole_count), scaled = size * power;
    if (count <= 19 && power != 0) {
        /* size * power = whole + fraction, where fma gives what the product lost. */
        const uint64_t whole = (uint64_t)scaled;
        const double fraction = scaled - (double)whole + fma(size, power, -scaled);
        const int64_t excess = (int64_t)(value_of_digits(digits->text, count) - whole);
        return fabs((double)excess - fraction) <= 0.5;
    }
    char printed[MOST_DIGITS + sizeof ".e+308"];
    snprintf(printed, sizeof printed, "%.*e", count - 1, size);
    return printed[0] == digits->text[0] &&
           memcmp(printed + 2, digits->text + 1, (size_t)count - 1) == 0;
}

bool number_is_long(struct field text, double value)
{
    const double size = fabs(value);
    if (text.length < SHORTEST_LONG_NUMBER || size < DBL_MIN ||
        (size < LARGE_WEIGHT && !has_run(text)))
        return false;
    struct digits digits;
    find_digits(text, &digits);
    if (digits.significant_count <= DBL_DIG)
        return false;
    if (digits.count - digits.significant_count >= (int)strlen(RUN_OF_ZEROS))
        return true;
    if (digits.is_integer)
        return !prints_as(size, &digits, digits.count) || long_decimal_of(size).exponent != 0;
    return !prints_as(size, &digits, digits.significant_count);
}

void long_number_split(struct field text, chimera_term *term, struct terms *remainders)
{
    struct digits digits;
    find_digits(text, &digits);
    for (int start = 0; start < digits.significant_count; start += PART_DIGITS) {
        int count = digits.count - start < PART_DIGITS ? digits.count - start : PART_DIGITS;
        double size = decimal_value(value_of_digits(digits.text + start, count),
                                    digits.whole_count - start - count);
        if (start == 0)
            term->weight = copysign(size, term->weight);
        else if (size != 0)
            terms_add(remainders, term->u, term->v, copysign(size, term->weight));
    }
}

static bool has_many_digits(struct long_decimal number)
{
    const int64_t limit = (int64_t)decimal_exact_power(DBL_DIG);
    while ((number.mantissa >= limit || number.mantissa <= -limit) && number.mantissa % 10 == 0)
        number.mantissa /= 10;
    return number.mantissa >= limit || number.mantissa <= -limit;
}

bool long_number_is_double(struct long_decimal number)
{
    const double value = long_decimal_value(number);
    return isfinite(value) && long_decimal_is_equal(number, long_decimal_of(value));
}

void long_number_multiply(chimera_term *term, struct long_decimal factor, struct terms *remainders)
{
    /* Small whole weights, which most files with a scale have, give no long product. */
    const int64_t small = 10000000;
    if (fabs(term->weight) < (double)small && term->weight == (int32_t)term->weight &&
        -small < factor.mantissa && factor.mantissa < small) {
        term->weight = decimal_value((int32_t)term->weight * factor.mantissa, factor.exponent);
        return;
    }
    const struct long_decimal weight = long_decimal_of(term->weight);
    struct long_decimal rest = long_decimal_product(weight, factor);
    term->weight = long_decimal_value(rest);
    /* The product of a rounded number is rounded again, so that noise stays noise. */
    if (!has_many_digits(rest) || isinf(term->weight) ||
        (fabs(term->weight) < LARGE_WEIGHT &&
         (has_many_digits(weight) || (has_many_digits(factor) && long_number_is_double(factor)))))
        return;
    const int64_t part_limit = (int64_t)decimal_exact_power(PART_DIGITS);
    for (; rest.mantissa / part_limit != 0; rest.exponent += PART_DIGITS) {
        terms_add(remainders, term->u, term->v,
                  decimal_value(rest.mantissa % part_limit, rest.exponent));
        rest.mantissa /= part_limit;
    }
    term->weight = long_decimal_value(rest);
}

static void halve_or_double(chimera_term *term, double factor, struct terms *remainders)
{
    const double size = fabs(term->weight);
    if (size < LARGE_WEIGHT || (size < 1e14 && size == trunc(size)))
        term->weight *= factor;
    else
        long_number_multiply(term, long_decimal_of(factor), remainders);
}

void long_number_take(struct field text, double factor, chimera_term *term,
                      struct terms *remainders)
{
    size_t part = remainders->count;
    if (number_is_long(text, term->weight))
        long_number_split(text, term, remainders);
    if (factor == 1)
        return;
    for (; part < remainders->count; part++)
        remainders->items[part].weight = decimal_product(remainders->items[part].weight, factor);
    halve_or_double(term, factor, remainders);
}

bool long_number_add_constant(struct terms *terms, struct field text, double value)
{
    chimera_term first = {.weight = value};
    struct terms others = {0};
    long_number_take(text, 1, &first, &others);
    terms_add_constant(terms, long_decimal_of(first.weight));
    for (size_t i = 0; i < others.count; i++)
        terms_add_constant(terms, long_decimal_of(others.items[i].weight));
    free(others.items);
    return !terms->lost_digits;
}

struct long_decimal long_number_value(struct field text, double value)
{
    struct terms sum = {0};
    long_number_add_constant(&sum, text, value);
    return terms_constant(&sum);
}

struct long_decimal long_number_as_listed(struct long_decimal number)
{
    const double value = long_decimal_value(number), size = fabs(value);
    if (!has_many_digits(number) || size >= LARGE_WEIGHT ||
        (size >= LEAST_LONG_NUMBER && has_run(field_of_text(long_decimal_text(number).text))))
        return number;
    return long_decimal_of(value);
}

struct long_decimal long_number_scaled(struct long_decimal number, double factor)
{
    if (factor == 1)
        return number;
    const double scaled = factor * long_decimal_value(number);
    return fabs(scaled) < LARGE_WEIGHT / 2 && long_number_is_double(number)
               ? long_decimal_of(scaled)
               : long_decimal_product(number, long_decimal_of(factor));
}

struct number_text long_number_text(struct long_decimal number, bool is_plain)
{
    const double value = long_decimal_value(number);
    if (isinf(value))
        return decimal_text(value);
    const bool is_long_integer = fabs(value) > EXACT_INTEGER_LIMIT && has_many_digits(number);
    if (fabs(value) < LEAST_LONG_NUMBER || (!is_long_integer && long_number_is_double(number)))
        return is_plain ? decimal_plain_text(value) : decimal_text(value);
    struct number_text result = long_decimal_text(number);
    size_t length = strlen(result.text);
    if (strchr(result.text, '.') && !number_is_long(field_of_text(result.text), value))
        snprintf(result.text + length, sizeof result.text - length, RUN_OF_ZEROS);
    return result;
}
