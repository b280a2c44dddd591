/* Looks for a cheap order of elimination. */
#ifndef COMMON_ORDERING_H
#define COMMON_ORDERING_H

#include "common/elimination/buckets.h"

/* It tries ever more orders, for a small share of what the best would take, but for at most so many
 * seconds of work. The buckets have no items if all were wider than `most_width`. */
struct buckets find_buckets(const struct view *view, int32_t most_width,
                            double seconds_per_addition, double most_seconds);

/* For a view_restricted of the buckets' view, in the same order. */
struct buckets buckets_restricted(const struct buckets *buckets, const int8_t *values,
                                  const struct view *restricted);

#endif
