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

INLINE float32s entries_at(const void *entries, int32_t index, enum entry_type type)
{
    if (type == ENTRY_INT16)
        return __builtin_convertvector(load_widened_int16s((const int16_t *)entries + index),
                                       float32s);
    return type == ENTRY_INT8 ? floats_of_int8s((const int8_t *)entries + index)
                              : *at(entries, index);
}

INLINE void add_batch(float *fields, struct row_batch batch, int row_count, int32_t count,
                      enum entry_type type)
{
    for (int32_t i = 0; i < count; i += LANES) {
        float32s sum = *at(fields, i);
        UNROLLED
        for (int k = 0; k < row_count; k++)
            sum += batch.factors[k] * entries_at(batch.entries[k], i, type);
        *at(fields, i) = sum;
    }
}

#define ADD_ROWS(one, several, type)                                                               \
    static void one(float *fields, const void *entries, float factor, int32_t count)               \
    {                                                                                              \
        add_batch(fields, (struct row_batch){{entries}, {factor}}, 1, count, type);                \
    }                                                                                              \
    static void several(float *fields, const struct row_batch *batch, int32_t count)               \
    {                                                                                              \
        add_batch(fields, *batch, ROWS_AT_ONCE, count, type);                                      \
    }

ADD_ROWS(add_int8s, add_rows_of_int8s, ENTRY_INT8)
ADD_ROWS(add_int16s, add_rows_of_int16s, ENTRY_INT16)
ADD_ROWS(add_floats, add_rows_of_floats, ENTRY_FLOAT)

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

static int32_t find_allowed(const struct flip_fields *given, const int8_t *spins,
                            const float *allowances, float temperature, int32_t first,
                            int32_t count)
{
    const struct flip_fields fields = *given;
    uint32_t open = UINT32_MAX << first % LANES;
    for (int32_t i = first - first % LANES; i < count; i += LANES, open = UINT32_MAX) {
        float32s field = *at(fields.objective, i), allowance;
        if (fields.conflicts)
            field += fields.multiplier * *at(fields.conflicts, i);
        memcpy(&allowance, allowances + i, sizeof allowance);
        const uint32_t found = open & bits_of_lesser_floats(-floats_of_int8s(spins + i) * field,
                                                            temperature * allowance);
        if (found)
            return i + __builtin_ctz(found) < count ? i + __builtin_ctz(found) : count;
    }
    return count;
}

const struct field_kernels KERNEL(field_kernels) = {
    {add_int8s, add_int16s, add_floats},
    {add_rows_of_int8s, add_rows_of_int16s, add_rows_of_floats},
    change_row,
    score_flips,
    find_block,
    find_allowed};
