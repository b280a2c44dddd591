#include "lib/decimal.h"

#include "lib/memory.h"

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

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static struct decimal shortest_decimal(double value)
{
    if (fabs(value) <= EXACT_INTEGER_LIMIT && value == trunc(value))
        return (struct decimal){(int64_t)value, 0};
    char text[32];
    int decimals = 13;
    do
        snprintf(text, sizeof text, "%.*e", ++decimals, fabs(value));
    while (decimals < 16 && strtod(text, NULL) != fabs(value));
    text[1] = text[0]; /* drops the point from d.ddde+x */
    char *exponent = NULL;
    struct decimal decimal = {strtoll(text + 1, &exponent, 10), -decimals};
    decimal.exponent += (int)strtol(exponent + 1, NULL, 10);
    for (; decimal.mantissa % 10 == 0; decimal.exponent++)
        decimal.mantissa /= 10;
    if (value < 0)
        decimal.mantissa = -decimal.mantissa;
    return decimal;
}

struct number_text decimal_plain_text(double value)
{
    struct decimal decimal = shortest_decimal(value);
    char digits[24];
    int count = snprintf(digits, sizeof digits, "%" PRId64, imaxabs(decimal.mantissa));
    int before_point = count + decimal.exponent;
    struct number_text result;
    char *end = result.text;
    if (decimal.mantissa < 0)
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

struct number_text decimal_text(double value)
{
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

double decimal_value(__int128_t mantissa, int exponent)
{
    if (is_exact(mantissa, exponent)) {
        double whole = (double)(int64_t)mantissa;
        return exponent < 0 ? whole / exact_powers[-exponent] : whole * exact_powers[exponent];
    }
    const uint64_t split = 10000000000000000000U;
    __uint128_t size = (__uint128_t)(mantissa < 0 ? -mantissa : mantissa);
    char text[64];
    snprintf(text, sizeof text, "%s%" PRIu64 "%019" PRIu64 "e%d", mantissa < 0 ? "-" : "",
             (uint64_t)(size / split), (uint64_t)(size % split), exponent);
    return strtod(text, NULL);
}

double decimal_sum(double first, double second)
{
    if (first == 0 || second == 0 || !isfinite(first + second))
        return first + second + 0.0; /* the last term turns -0 into 0 */
    struct decimal coarse = shortest_decimal(first), fine = shortest_decimal(second);
    if (coarse.exponent < fine.exponent) {
        struct decimal finer = coarse;
        coarse = fine;
        fine = finer;
    }
    if (coarse.exponent - fine.exponent > 20)
        return first + second;
    __int128_t aligned = coarse.mantissa;
    for (int exponent = coarse.exponent; exponent > fine.exponent; exponent--)
        aligned *= 10;
    return decimal_value(aligned + fine.mantissa, fine.exponent);
}

static const char *skip_sign(const char *at, const char *end)
{
    return at < end && (*at == '-' || *at == '+') ? at + 1 : at;
}

static bool is_exponent(const char *at, const char *end)
{
    if (*at != 'e' && *at != 'E')
        return false;
    const char *digits = skip_sign(at + 1, end);
    for (at = digits; at < end && is_digit(*at);)
        at++;
    return at == end && at > digits;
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

bool decimal_parse(const char *text, size_t length, char decimal_mark, double *value)
{
    const char *end = text + length, *mark = NULL;
    const char *at = skip_sign(text, end);
    uint64_t mantissa = 0;
    size_t digit_count = 0;
    for (; at < end; at++) {
        if (is_digit(*at)) {
            mantissa = 10 * mantissa + (uint64_t)(*at - '0');
            digit_count++;
        } else if (*at == decimal_mark && !mark) {
            mark = at;
        } else {
            break;
        }
    }
    if (digit_count == 0 || (at < end && !is_exponent(at, end)))
        return false;
    if (at < end || digit_count > 15) {
        *value = parse_slowly(text, length, decimal_mark);
    } else {
        double size = (double)(int64_t)mantissa / exact_powers[mark ? end - mark - 1 : 0];
        *value = *text == '-' ? -size : size;
    }
    return true;
}
