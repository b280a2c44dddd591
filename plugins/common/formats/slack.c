#include "common/formats/slack.h"

#include "lib/model/wide_form.h"

#include <float.h>
#include <math.h>

#define MOST_WHOLE_SIZE 1e36L

#define HAS_NO_VALUE "has bounds that allow no value"
#define IS_TOO_LONG "is the slack of a row that " ROW_TOO_LONG
#define LEAVES_GAPS "is an integer slack whose steps leave gaps, so its row is no range"

bool exact_add(struct long_decimal *sum, struct long_decimal number)
{
    const struct long_decimal earlier = *sum;
    *sum = long_decimal_sum(earlier, number);
    return earlier.mantissa == 0 || number.mantissa == 0 ||
           (sum->exponent <= earlier.exponent && sum->exponent <= number.exponent);
}

bool exact_multiply(struct long_decimal *product, struct long_decimal factor)
{
    product->exponent += factor.exponent;
    return !__builtin_mul_overflow(product->mantissa, factor.mantissa, &product->mantissa);
}

static bool exact_subtract(struct long_decimal *sum, struct long_decimal number)
{
    return exact_add(sum, (struct long_decimal){-number.mantissa, number.exponent});
}

bool sides_subtract(struct sides *sides, struct long_decimal constant)
{
    return (!sides->has_lower || exact_subtract(&sides->lower, constant)) &&
           (!sides->has_upper || exact_subtract(&sides->upper, constant));
}

bool side_subtract_width(struct long_decimal *side, struct long_decimal width)
{
    const double start = long_decimal_value(*side), step = long_decimal_value(width);
    if (width.exponent < 0 && wide_size(width.mantissa) >= (wide_t)decimal_exact_power(DBL_DIG) &&
        isnormal(step) && isfinite(start - step) &&
        long_decimal_is_equal(*side, long_decimal_of(start)) &&
        long_decimal_is_equal(width, long_decimal_of(step))) {
        const int place = (int)floor(log10(fmax(fabs(start), fabs(step)))) - (DBL_DIG - 2);
        const struct long_decimal rounded = {llroundl((start - step) / powl(10, place)), place};
        if (start - long_decimal_value(rounded) == step) {
            *side = long_decimal_of(long_decimal_value(rounded));
            return true;
        }
    }
    return exact_subtract(side, width);
}

static double size_of(struct long_decimal number)
{
    return fabs(long_decimal_value(number));
}

static double size_of_sides(const struct sides *sides)
{
    return (sides->has_lower ? size_of(sides->lower) : 0) +
           (sides->has_upper ? size_of(sides->upper) : 0);
}

static bool sides_are_crossed(const struct sides *sides)
{
    return sides->has_lower && sides->has_upper &&
           long_decimal_difference(sides->upper, sides->lower).mantissa < 0;
}

static struct slack with_whole_bounds(struct slack slack)
{
    slack.lower = slack.is_integer ? ceil(slack.lower) : slack.lower;
    slack.upper = slack.is_integer ? floor(slack.upper) : slack.upper;
    return slack;
}

/* lower - the most that the slack adds <= the rest <= upper - the least. A side opens if it moves
 * outwards by `far` or more. */
static bool widen(struct sides *sides, struct slack slack, double far)
{
    const bool is_positive = slack.factor.mantissa > 0;
    const double bounds[] = {is_positive ? slack.upper : slack.lower,
                             is_positive ? slack.lower : slack.upper};
    struct long_decimal *values[] = {&sides->lower, &sides->upper};
    bool *is_closed[] = {&sides->has_lower, &sides->has_upper};
    for (int i = 0; i < 2; i++) {
        const double outwards = (i == 0 ? 1 : -1) * bounds[i] * long_decimal_value(slack.factor);
        *is_closed[i] &= isfinite(bounds[i]) && outwards < far;
        if (!*is_closed[i])
            continue;
        struct long_decimal added = long_decimal_of(bounds[i]);
        if (!exact_multiply(&added, slack.factor) ||
            !(slack.is_integer ? exact_subtract : side_subtract_width)(values[i], added))
            return false;
    }
    return true;
}

/* The greatest common divisor of the factors of the row's binary and integer variables. */
struct spacing {
    struct long_decimal step;
    bool is_too_long;
};

static bool fits_in_place(struct long_decimal number, int place)
{
    return (long double)wide_size(number.mantissa) * powl(10, number.exponent - place) <=
           MOST_WHOLE_SIZE;
}

/* Gives both the finer of their exponents. */
static bool align(struct long_decimal *first, struct long_decimal *second)
{
    const int place = first->exponent < second->exponent ? first->exponent : second->exponent;
    if (first->exponent != second->exponent &&
        !(fits_in_place(*first, place) && fits_in_place(*second, place)))
        return false;
    *first = (struct long_decimal){long_decimal_in_place(*first, place), place};
    *second = (struct long_decimal){long_decimal_in_place(*second, place), place};
    return true;
}

static void spacing_add(struct spacing *spacing, struct long_decimal factor)
{
    spacing->is_too_long |= !align(&spacing->step, &factor);
    spacing->step.mantissa = wide_common_divisor(spacing->step.mantissa, factor.mantissa);
}

/* To a multiple of the step: upwards for the direction 1, and downwards for -1. */
static bool round_side(struct long_decimal *side, struct long_decimal step, int direction)
{
    if (!align(side, &step))
        return false;
    const wide_t rest = side->mantissa % step.mantissa;
    side->mantissa += (rest * direction > 0 ? direction * step.mantissa : 0) - rest;
    return true;
}

/* Each value of the slack shifts the sides by its factor. These copies join up to a range if no
 * multiple of the step lies between two of them. Sides that hold no multiple end up crossed. */
static const char *close_gaps(struct sides *sides, struct slack slack, struct spacing spacing)
{
    if (!sides->has_lower || !sides->has_upper || slack.lower == slack.upper)
        return NULL;
    if (spacing.is_too_long || !round_side(&sides->lower, spacing.step, 1) ||
        !round_side(&sides->upper, spacing.step, -1))
        return IS_TOO_LONG;
    struct long_decimal spare = sides->upper;
    slack.factor.mantissa = wide_size(slack.factor.mantissa);
    if (!exact_subtract(&spare, sides->lower) || !exact_add(&spare, spacing.step) ||
        !exact_subtract(&spare, slack.factor))
        return IS_TOO_LONG;
    return spare.mantissa >= 0 || sides_are_crossed(sides) ? NULL : LEAVES_GAPS;
}

static const char *take_out(struct slack slack, struct sides *sides, struct spacing spacing,
                            double reach)
{
    if (!(slack.lower <= slack.upper && slack.lower < INFINITY && slack.upper > -INFINITY))
        return HAS_NO_VALUE;
    const char *fault = slack.is_integer ? close_gaps(sides, slack, spacing) : NULL;
    if (fault || sides_are_crossed(sides))
        return fault;
    const double far = fmax(OPEN_SIDE, 2 * (reach + size_of_sides(sides)));
    return widen(sides, slack, far) ? NULL : IS_TOO_LONG;
}

/* Continuous slacks go first, since they fill the gaps of the integers. */
const struct slack *slacks_take_out(const struct slack_row *row, struct sides *sides,
                                    const char **fault)
{
    if (row->slack_count == 0)
        return NULL;
    struct spacing spacing = {0};
    double reach = row->slack_count > 1 ? INFINITY : 0; /* of the rest of the row */
    for (size_t i = 0; i < row->factor_count; i++) {
        spacing_add(&spacing, row->factors[i]);
        reach += size_of(row->factors[i]);
    }
    for (size_t i = 0; i < row->slack_count; i++)
        if (row->slacks[i].is_integer)
            spacing_add(&spacing, row->slacks[i].factor);
    for (int are_integers = 0; are_integers <= 1; are_integers++)
        for (const struct slack *slack = row->slacks; slack < row->slacks + row->slack_count;
             slack++)
            if (slack->is_integer == are_integers &&
                (*fault = take_out(with_whole_bounds(*slack), sides, spacing, reach)))
                return slack;
    return NULL;
}

void constraint_list_end_with_sides(struct constraint_list *list, chimera_constraint heading,
                                    struct sides sides)
{
    heading.lower = sides.has_lower ? 0 : -INFINITY;
    heading.upper = sides.has_upper ? 0 : INFINITY;
    constraint_list_end_exactly(list, heading, sides.lower, sides.upper);
}
