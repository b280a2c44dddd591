/* Loops over the fields of all variables. Each count is a multiple of FIELD_LANES, and each array
 * of floats is aligned to that many. Every lane does the same operations in every build. */
#ifndef TABU_FIELDS_H
#define TABU_FIELDS_H

#include "common/parallel/kernel_build.h"

#include <stdint.h>

enum { FIELD_LANES = 16, ROWS_AT_ONCE = 4 };

enum entry_type { ENTRY_INT8, ENTRY_INT16, ENTRY_FLOAT, ENTRY_TYPES };

/* What flipping a variable changes: -spin * (objective + multiplier * (rows + conflicts)). */
struct flip_fields {
    const float *objective;
    const float *rows, *conflicts; /* either may be NULL */
    float multiplier;
};

/* By how much a row's sum is under its lower side and over its upper side. Negative if it is not.
 */
struct excess {
    float under, over;
};

/* The cost of a row goes from weights[0] at excesses[0] to weights[1] at excesses[1]. */
struct row_change {
    struct excess excesses[2];
    float weights[2];
    bool is_squared;
};

struct row_batch {
    const void *entries[ROWS_AT_ONCE];
    float factors[ROWS_AT_ONCE];
};

struct field_kernels {
    void (*add_row[ENTRY_TYPES])(float *fields, const void *entries, float factor, int32_t count);
    void (*add_rows[ENTRY_TYPES])(float *fields, const struct row_batch *batch, int32_t count);
    void (*change_row)(float *fields, const float *factors, const int8_t *spins,
                       const struct row_change *change, int32_t count);
    /* A spin of 0 may not flip, and gets INFINITY. Returns the least. */
    float (*score_flips)(float *changes, const struct flip_fields *fields, const int8_t *spins,
                         int32_t count);
    /* The first block of lanes from `block` on, and round again, that has the value. `lanes` gets a
     * bit for each place. The value must be there. */
    int32_t (*find_block)(const float *changes, float value, int32_t block, int32_t count,
                          uint32_t *lanes);
    /* The first variable from `first` on whose flip changes less than its allowance times the
     * temperature, or else `count`. It heeds no rows. The allowances need not be aligned. */
    int32_t (*find_allowed)(const struct flip_fields *fields, const int8_t *spins,
                            const float *allowances, float temperature, int32_t first,
                            int32_t count);
};

DECLARE_BUILDS(struct field_kernels, field_kernels);

#endif
