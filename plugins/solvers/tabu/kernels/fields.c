#define VECTOR_BYTES WIDEST_VECTOR_BYTES

#include "fields.h"

#include "common/parallel/instructions.h"

#include <math.h>

enum { LANES = VECTOR_BYTES / sizeof(float) };

INLINE float32s *at(const float *values, int32_t index)
{
    assert(IS_ALIGNED(values + index, VECTOR_BYTES));
    return (float32s *)(values + index);
}

INLINE float32s floats_of_int8s(const int8_t *values)
{
    return __builtin_convertvector(load_widened_int8s(values), float32s);
}

static void add_int8s(float *fields, const void *entries, float factor, int32_t count)
{
    for (int32_t i = 0; i < count; i += LANES)
        *at(fields, i) += factor * floats_of_int8s((const int8_t *)entries + i);
}

static void add_int16s(float *fields, const void *entries, float factor, int32_t count)
{
    for (int32_t i = 0; i < count; i += LANES)
        *at(fields, i) += factor * __builtin_convertvector(
                                       load_widened_int16s((const int16_t *)entries + i), float32s);
}

static void add_floats(float *fields, const void *entries, float factor, int32_t count)
{
    for (int32_t i = 0; i < count; i += LANES)
        *at(fields, i) += factor * *at(entries, i);
}

INLINE float present_cost(struct excess excess, bool is_squared)
{
    const float violation = fmaxf(fmaxf(excess.under, excess.over), 0);
    return is_squared ? violation * violation : violation;
}

INLINE void change_row_as(float *fields, const float *factors, const int8_t *spins,
                          struct row_change change, int32_t count, bool is_squared)
{
    const float present[] = {present_cost(change.excesses[0], is_squared),
                             present_cost(change.excesses[1], is_squared)};
    for (int32_t i = 0; i < count; i += LANES) {
        const float32s directions = -floats_of_int8s(spins + i),
                       shifts = directions * *at(factors, i);
        float32s parts[2];
        UNROLLED
        for (int k = 0; k < 2; k++) {
            float32s costs = greatest_floats(greatest_floats(change.excesses[k].under - shifts,
                                                             change.excesses[k].over + shifts),
                                             (float32s){0});
            parts[k] = change.weights[k] * ((is_squared ? costs * costs : costs) - present[k]);
        }
        *at(fields, i) += directions * (parts[1] - parts[0]);
    }
}

static void change_row(float *fields, const float *factors, const int8_t *spins,
                       const struct row_change *change, int32_t count)
{
    if (change->is_squared)
        change_row_as(fields, factors, spins, *change, count, true);
    else
        change_row_as(fields, factors, spins, *change, count, false);
}

INLINE float score_flips_with(float *changes, struct flip_fields fields, const float *first,
                              const float *second, const int8_t *spins, int32_t count)
{
    const float32s infinite = (float32s){0} + INFINITY;
    float32s least = infinite;
    for (int32_t i = 0; i < count; i += LANES) {
        float32s field = *at(fields.objective, i);
        if (first)
            field += fields.multiplier * (second ? *at(first, i) + *at(second, i) : *at(first, i));
        const float32s own = floats_of_int8s(spins + i);
        const int32s is_closed = own == 0;
        const float32s change =
            (float32s)(((int32s)(-own * field) & ~is_closed) | ((int32s)infinite & is_closed));
        *at(changes, i) = change;
        least = least_floats(least, change);
    }
    float result = INFINITY;
    UNROLLED
    for (int lane = 0; lane < LANES; lane++)
        result = least[lane] < result ? least[lane] : result;
    return result;
}

static float score_flips(float *changes, const struct flip_fields *fields, const int8_t *spins,
                         int32_t count)
{
    const float *first = fields->rows ? fields->rows : fields->conflicts;
    if (fields->rows && fields->conflicts)
        return score_flips_with(changes, *fields, first, fields->conflicts, spins, count);
    return first ? score_flips_with(changes, *fields, first, NULL, spins, count)
                 : score_flips_with(changes, *fields, NULL, NULL, spins, count);
}

static int32_t find_block(const float *changes, float value, int32_t block, int32_t count,
                          uint32_t *lanes)
{
    for (int32_t first = block * FIELD_LANES;;
         first = first + FIELD_LANES < count ? first + FIELD_LANES : 0) {
        uint32_t found = 0;
        UNROLLED
        for (int lane = 0; lane < FIELD_LANES; lane += LANES)
            found |= bits_of_equal_floats(*at(changes, first + lane), (float32s){0} + value)
                     << lane;
        if (found) {
            *lanes = found;
            return first / FIELD_LANES;
        }
    }
}

const struct field_kernels KERNEL(field_kernels) = {
    {add_int8s, add_int16s, add_floats}, change_row, score_flips, find_block};
