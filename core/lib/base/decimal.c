#include "lib/base/decimal.h"

#include "lib/base/digits.h"
#include "lib/base/memory.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

/* The powers of ten that are doubles. One product or quotient with them is correctly rounded. */
static const double exact_powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                      1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                      1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

struct decimal {
    int64_t mantissa;
    int exponent;
};

/* 5^27 is the last power of five below 2^63. */
enum { LARGEST_FIVE_EXPONENT = 27 };

static double two_to(int exponent)
{
    uint64_t bits = (uint64_t)(DBL_MAX_EXP - 1 + exponent) << (DBL_MANT_DIG - 1);
    double power = 0;
    memcpy(&power, &bits, sizeof power);
    return power;
}

static uint64_t five_to(int exponent)
{
    const int half = exponent / 2, rest = exponent - half;
    return (uint64_t)((int64_t)exact_powers[half] >> half) *
           (uint64_t)((int64_t)exact_powers[rest] >> rest);
}

/* Tries 15, 16 and 17 digits. Gives up where long doubles leave the last digit in doubt. */
static bool find_digits_quickly(double size, struct decimal *found)
{
    const int first = (int)floor(log10(size)) - (DBL_DIG - 1), last = first - 2;
    if (LDBL_MANT_DIG < 64 || first > LARGEST_FIVE_EXPONENT || last < -LARGEST_FIVE_EXPONENT)
        return false;
    for (int exponent = first; exponent >= last; exponent--) {
        long double power = (long double)five_to(abs(exponent)) * two_to(abs(exponent));
        long double scaled = exponent < 0 ? size * power : size / power;
        *found = (struct decimal){llrintl(scaled), exponent};
        if (fabsl(scaled - (long double)found->mantissa) > 0.49L)
            return false;
        if (decimal_value(found->mantissa, exponent) == size)
            return true;
    }
    return false;
}

static struct decimal find_digits_by_printing(double size)
{
    char text[32];
    int decimals = size < DBL_MIN ? 0 : DBL_DIG - 1; /* a subnormal number holds fewer digits */
    do
        snprintf(text, sizeof text, "%#.*e", decimals++, size);
    while (decimals < DBL_DECIMAL_DIG && strtod(text, NULL) != size);
    text[1] = text[0]; /* drops the point from d.ddde+x */
    char *exponent = NULL;
    int64_t mantissa = strtoll(text + 1, &exponent, 10);
    return (struct decimal){mantissa, (int)strtol(exponent + 1, NULL, 10) - (decimals - 1)};
}

/* The one with the fewest digits that reads back as this finite double. */
static struct decimal shortest_decimal(double value)
{
    if (fabs(value) <= EXACT_INTEGER_LIMIT && value == trunc(value))
        return (struct decimal){(int64_t)value, 0};
    struct decimal decimal;
    if (!find_digits_quickly(fabs(value), &decimal))
        decimal = find_digits_by_printing(fabs(value));
    for (; decimal.mantissa % 10 == 0; decimal.exponent++)
        decimal.mantissa /= 10;
    if (value < 0)
        decimal.mantissa = -decimal.mantissa;
    return decimal;
}

static int print_size(char *text, size_t room, __int128_t number)
{
    const uint64_t split = 10000000000000000000U;
    __uint128_t size = (__uint128_t)(number < 0 ? -number : number);
    return size < split ? snprintf(text, room, "%" PRIu64, (uint64_t)size)
                        : snprintf(text, room, "%" PRIu64 "%019" PRIu64, (uint64_t)(size / split),
                                   (uint64_t)(size % split));
}

struct number_text long_decimal_text(struct long_decimal number)
{
    while (number.exponent < 0 && number.mantissa % 10 == 0)
        number = (struct long_decimal){number.mantissa / 10, number.exponent + 1};
    char digits[48];
    int count = print_size(digits, sizeof digits, number.mantissa);
    int before_point = number.mantissa == 0 ? 1 : count + number.exponent;
    struct number_text result;
    char *end = result.text;
    if (number.mantissa < 0)
        *end++ = '-';
    int first = before_point > 0 ? 0 : before_point - 1;
    for (int place = first; place < count || place < before_point; place++) {
        if (place == before_point)
            *end++ = '.';
        *end++ = (char)(place >= 0 && place < count ? digits[place] : '0');
    }
    *end = '\0';
    return result;
}

struct number_text decimal_plain_text(double value)
{
    struct decimal decimal = shortest_decimal(value);
    return long_decimal_text((struct long_decimal){decimal.mantissa, decimal.exponent});
}

char *decimal_write_backwards(char *end, int64_t number)
{
    *--end = '\0';
    uint64_t rest = (uint64_t)imaxabs(number);
    do
        *--end = (char)('0' + rest % 10);
    while ((rest /= 10) != 0);
    if (number < 0)
        *--end = '-';
    return end;
}

struct number_text decimal_text(double value)
{
    if (fabs(value) <= EXACT_INTEGER_LIMIT && value == (double)(int64_t)value) {
        struct number_text whole = {""};
        char *end = whole.text + sizeof whole.text,
             *start = decimal_write_backwards(end, (int64_t)value);
        memmove(whole.text, start, (size_t)(end - start));
        return whole;
    }
    if (isnan(value))
        return (struct number_text){"nan"};
    if (isinf(value))
        return value > 0 ? (struct number_text){"inf"} : (struct number_text){"-inf"};
    if (value == 0 || (fabs(value) >= 1e-7 && fabs(value) <= EXACT_INTEGER_LIMIT))
        return decimal_plain_text(value);
    struct decimal decimal = shortest_decimal(value);
    char digits[24];
    int count = snprintf(digits, sizeof digits, "%" PRId64, imaxabs(decimal.mantissa));
    struct number_text result;
    snprintf(result.text, sizeof result.text, "%s%c%s%se%+d", value < 0 ? "-" : "", digits[0],
             count > 1 ? "." : "", digits + 1, decimal.exponent + count - 1);
    return result;
}

static bool is_exact(__int128_t mantissa, int exponent)
{
    const __int128_t limit = (int64_t)EXACT_INTEGER_LIMIT;
    return -limit <= mantissa && mantissa <= limit && abs(exponent) < (int)COUNT_OF(exact_powers);
}

double decimal_exact_power(int exponent)
{
    return exponent >= 0 && exponent < (int)COUNT_OF(exact_powers) ? exact_powers[exponent] : 0;
}

/* For a size that is not 0. As 10^k = 5^k 2^k, integers do all but the one rounding. */
static double scale_in_integers(uint64_t size, int exponent)
{
    const uint64_t power = five_to(abs(exponent));
    if (exponent >= 0)
        return (double)((__uint128_t)size * power) * two_to(exponent);
    int shift = __builtin_clzll(size) + 62 - __builtin_clzll(power);
    __uint128_t dividend = (__uint128_t)size << shift;
    uint64_t quotient = (uint64_t)(dividend / power);
    /* The quotient has over 60 bits, so its lowest can stand for the remainder. */
    quotient |= (__uint128_t)quotient * power != dividend;
    return (double)(int64_t)quotient * two_to(exponent - shift);
}

double decimal_value(__int128_t mantissa, int exponent)
{
    if (is_exact(mantissa, exponent)) {
        double whole = (double)(int64_t)mantissa;
        return exponent < 0 ? whole / exact_powers[-exponent] : whole * exact_powers[exponent];
    }
    __uint128_t size = (__uint128_t)(mantissa < 0 ? -mantissa : mantissa);
    if (size > 0 && size <= UINT64_MAX && abs(exponent) <= LARGEST_FIVE_EXPONENT)
        return (mantissa < 0 ? -1 : 1) * scale_in_integers((uint64_t)size, exponent);
    char text[64];
    size_t length = (size_t)print_size(text, sizeof text, mantissa);
    snprintf(text + length, sizeof text - length, "e%d", exponent);
    return (mantissa < 0 ? -1 : 1) * strtod(text, NULL);
}

struct long_decimal long_decimal_of(double value)
{
    struct decimal decimal = shortest_decimal(value);
    /* Nobody writes 2^60 as 1152921504606847000. */
    bool is_long_integer =
        decimal.exponent > 0 && imaxabs(decimal.mantissa) >= (int64_t)1e15 && fabs(value) < 0x1p100;
    return is_long_integer ? (struct long_decimal){(__int128_t)value, 0}
                           : (struct long_decimal){decimal.mantissa, decimal.exponent};
}

__int128_t long_decimal_in_place(struct long_decimal number, int exponent)
{
    for (; number.exponent > exponent && number.mantissa != 0; number.exponent--)
        number.mantissa *= 10;
    for (; number.exponent < exponent && number.mantissa != 0; number.exponent++)
        number.mantissa /= 10;
    return number.mantissa;
}

struct long_decimal long_decimal_sum(struct long_decimal first, struct long_decimal second)
{
    const __int128_t has_room_below = (__int128_t)1 << 122;
    if (first.mantissa == 0 || second.mantissa == 0)
        return first.mantissa == 0 ? second : first;
    struct long_decimal coarse = first.exponent < second.exponent ? second : first,
                        fine = first.exponent < second.exponent ? first : second;
    for (; coarse.exponent > fine.exponent && coarse.mantissa < has_room_below &&
           coarse.mantissa > -has_room_below;
         coarse.exponent--)
        coarse.mantissa *= 10;
    __int128_t added = long_decimal_in_place(fine, coarse.exponent), sum = 0;
    if (__builtin_add_overflow(coarse.mantissa, added, &sum))
        return (struct long_decimal){coarse.mantissa / 10 + added / 10, coarse.exponent + 1};
    return (struct long_decimal){sum, coarse.exponent};
}

struct long_decimal long_decimal_difference(struct long_decimal first, struct long_decimal second)
{
    return long_decimal_sum(first, (struct long_decimal){-second.mantissa, second.exponent});
}

double long_decimal_take_double(struct long_decimal *number)
{
    double part = long_decimal_value(*number);
    *number = isfinite(part) ? long_decimal_difference(*number, long_decimal_of(part))
                             : (struct long_decimal){0};
    return part;
}

struct long_decimal long_decimal_product(struct long_decimal first, struct long_decimal second)
{
    struct long_decimal product = {0, first.exponent + second.exponent};
    for (; __builtin_mul_overflow(first.mantissa, second.mantissa, &product.mantissa);
         product.exponent++) {
        bool cuts_first = first.mantissa % 10 == 0 ||
                          (second.mantissa % 10 != 0 && first.mantissa / second.mantissa != 0);
        (cuts_first ? &first : &second)->mantissa /= 10;
    }
    return product;
}

bool long_decimal_is_equal(struct long_decimal first, struct long_decimal second)
{
    return long_decimal_difference(first, second).mantissa == 0;
}

bool long_decimal_add(struct long_decimal *sum, struct long_decimal number)
{
    const struct long_decimal earlier = *sum;
    *sum = long_decimal_sum(earlier, number);
    return sum->exponent <= 0 ||
           (long_decimal_is_equal(long_decimal_difference(*sum, earlier), number) &&
            long_decimal_is_equal(long_decimal_difference(*sum, number), earlier));
}

double long_decimal_value(struct long_decimal number)
{
    return decimal_value(number.mantissa, number.exponent);
}

bool long_decimal_parse_whole(const char *text, struct long_decimal *number)
{
    const int sign = *text == '-' ? -1 : 1;
    const char *digits = text + (*text == '-' || *text == '+'), *at = digits;
    for (*number = (struct long_decimal){0}; is_digit(*at); at++) {
        number->exponent++;
        *number = long_decimal_sum(*number, (struct long_decimal){(__int128_t)sign * (*at - '0')});
    }
    return at > digits && !*at;
}

double decimal_sum(double first, double second)
{
    if (first == 0 || second == 0 || !isfinite(first + second))
        return first + second + 0.0; /* the last term turns -0 into 0 */
    return long_decimal_value(long_decimal_sum(long_decimal_of(first), long_decimal_of(second)));
}

double decimal_product(double first, double second)
{
    if (first == 0 || second == 0 || !isfinite(first * second))
        return first * second + 0.0;
    struct decimal left = shortest_decimal(first), right = shortest_decimal(second);
    return decimal_value((__int128_t)left.mantissa * right.mantissa,
                         left.exponent + right.exponent);
}

static const char *skip_sign(const char *at, const char *end)
{
    return at < end && (*at == '-' || *at == '+') ? at + 1 : at;
}

/* Past the exponent, if there is one. An overlong one is taken as merely large. */
static const char *scan_exponent(const char *at, const char *end, int *exponent)
{
    if (at == end || (*at != 'e' && *at != 'E'))
        return at;
    const char *digits = skip_sign(at + 1, end), *after = digits;
    for (; after < end && is_digit(*after); after++)
        *exponent = *exponent < 10000 ? 10 * *exponent + (*after - '0') : *exponent;
    if (digits[-1] == '-')
        *exponent = -*exponent;
    return after > digits ? after : at;
}

static size_t significant_digits(const char *at, const char *end)
{
    size_t count = 0;
    for (; at < end; at++)
        count += is_digit(*at) && (count > 0 || *at != '0');
    return count;
}

static double parse_slowly(const char *text, size_t length, char decimal_mark)
{
    char *copy = copy_span(text, length);
    char *mark = strchr(copy, decimal_mark);
    if (mark)
        *mark = '.';
    double value = strtod(copy, NULL);
    free(copy);
    return value;
}

const char *decimal_scan(const char *text, const char *end, char decimal_mark, double *value)
{
    const size_t digits_that_fit = 19, most_decimals = 400;
    const char *digits = skip_sign(text, end);
    uint64_t mantissa = 0;
    const char *at = append_digits(digits, end, &mantissa);
    size_t digit_count = (size_t)(at - digits), decimals = 0;
    if (at < end && *at == decimal_mark) {
        const char *fraction = at + 1;
        at = append_digits(fraction, end, &mantissa);
        decimals = (size_t)(at - fraction);
        digit_count += decimals;
    }
    if (digit_count == 0)
        return NULL;
    const double sign = 1 - 2 * (*text == '-');
    int exponent = 0;
    const char *after = scan_exponent(at, end, &exponent);
    if (after == at && digit_count <= 15) {
        *value = sign * (double)(int64_t)mantissa / exact_powers[decimals];
    } else if (decimals > most_decimals || abs(exponent - (int)decimals) > LARGEST_FIVE_EXPONENT ||
               (digit_count > digits_that_fit &&
                significant_digits(digits, at) > digits_that_fit)) {
        *value = parse_slowly(text, (size_t)(after - text), decimal_mark);
    } else {
        *value = sign * decimal_value(mantissa, exponent - (int)decimals);
    }
    return after;
}

bool decimal_parse(const char *text, size_t length, char decimal_mark, double *value)
{
    return length > 0 && decimal_scan(text, text + length, decimal_mark, value) == text + length;
}
