/* The terms of a bucket, gathered into a few small tables. */
#ifndef COMMON_LOCAL_TABLES_H
#define COMMON_LOCAL_TABLES_H

#include "common/elimination/buckets.h"

/* A longer term would take too much memory to evaluate. */
enum { LONGEST_TERM = 22 };

/* How energies become the entries of tables. */
struct cost_scale {
    wide_t divisor;
    wide_t penalty;       /* of a broken hard row: more than all other costs together */
    wide_t most_feasible; /* the cost of a state that breaks none */
    int entry_bytes;      /* 0 if none will do */
    wide_t error;         /* the most by which rounding lowers an energy */
};

/* The narrowest entries that hold what one variable can change. Costs are rounded only if that
 * avoids the widest, with an error of at most `allowed_error`. */
struct cost_scale cost_scale_of(const struct view *view, wide_t allowed_error);

struct local_table {
    uint64_t mask; /* of the bucket's scope */
    uint8_t *entries;
    wide_t at_zero; /* its first entry, with all digits */
};

/* At least one. The caller frees the tables and their entries. */
struct local_table *local_tables_of(const struct view *view, const struct buckets *buckets,
                                    int32_t position, const struct cost_scale *scale,
                                    size_t *count);

#endif
