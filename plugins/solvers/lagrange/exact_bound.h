/* The bound that the shares prove, in whole numbers. It takes nothing else from the ascent. */
#ifndef LAGRANGE_EXACT_BOUND_H
#define LAGRANGE_EXACT_BOUND_H

#include "ascent.h"

/* A share is rounded to this many binary places, and to a size of at most 2^SHARE_SIZE_BITS. */
enum { SHARE_BITS = 21, SHARE_SIZE_BITS = 26 };

void round_share(const float *share, size_t size, int32_t *rounded);

/* In units. -INFINITY if the host says to stop. */
long double exact_bound(struct ascent *ascent);

#endif
