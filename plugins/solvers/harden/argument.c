#include "argument.h"

#include "lib/model/constraints.h"
#include "lib/model/wide_form.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

/* Well within the limits of verify. */
#define MOST_AMOUNT 1e15
enum { MOST_WIDTH = 1 << 20, MOST_EXPONENT = 9 };

/* The multiple of 4 (t - lo) (t - hi) that a soft constraint costs, apart from a constant, where t
 * is its sum, and lo and hi are the sides of its hard form; or 0. */
static struct long_decimal amount_of(const chimera_constraint *soft, const struct whole_row *hard)
{
    const struct long_decimal quarter = {25, -2}, eighth = {125, -3};
    wide_t divisor = 0;
    for (int32_t i = 0; i < soft->entry_count; i++)
        divisor = wide_common_divisor(divisor, hard->factors[i]);
    if (soft->softness != CHIMERA_SOFT_QUADRATIC || hard->place != 0 || divisor != 1 ||
        hard->upper - hard->lower > 1 || hard->most - hard->least > MOST_WIDTH ||
        wide_size(hard->lower) > MOST_WIDTH)
        return (struct long_decimal){0};
    const bool is_square = soft->lower == soft->upper &&
                           2 * soft->lower == (double)(hard->lower + hard->upper),
               is_conflict =
                   hard->least == 0 && hard->most == 2 && soft->upper == 1 && hard->lower == 0;
    return long_decimal_product(long_decimal_of(is_square || is_conflict ? soft->weight : 0),
                                is_square ? quarter : eighth);
}

bool write_penalties(FILE *stream, const chimera_model *soft, const chimera_model *hard,
                     double share)
{
    const struct long_decimal taken = long_decimal_of(decimal_sum(1, -share));
    int exponent = INT_MAX;
    double largest = 0;
    for (int32_t i = 0; i < soft->constraint_count; i++) {
        const struct long_decimal amount = amount_of(&soft->constraints[i], whole_row_of(hard, i));
        if (amount.mantissa == 0)
            return false;
        exponent = (int)fmin(fmin(exponent, amount.exponent),
                             long_decimal_product(amount, taken).exponent);
        largest = fmax(largest, long_decimal_value(amount));
    }
    if (!soft->integers || fabs(soft->objective_scale) != 1 ||
        largest > MOST_AMOUNT * pow(10, exponent) ||
        abs(exponent - soft->integers->exponent) > MOST_EXPONENT)
        return false;
    fprintf(stream, "penalties %d exponent %d\n", soft->constraint_count, exponent);
    for (int32_t i = 0; i < soft->constraint_count; i++) {
        const struct whole_row *row = whole_row_of(hard, i);
        const struct long_decimal amount = amount_of(&soft->constraints[i], row);
        fprintf(stream, "%" PRId64 " %" PRId64 " %d %d %d",
                (int64_t)long_decimal_in_place(long_decimal_product(amount, taken), exponent),
                (int64_t)long_decimal_in_place(amount, exponent), (int)row->lower, (int)row->upper,
                hard->constraints[i].entry_count);
        for (int32_t k = 0; k < hard->constraints[i].entry_count; k++)
            fprintf(stream, " %d %d", hard->constraints[i].entries[k].variable,
                    (int)row->factors[k]);
        fputc('\n', stream);
    }
    return true;
}
