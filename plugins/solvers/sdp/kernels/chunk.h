#ifndef SDP_KERNELS_CHUNK_H
#define SDP_KERNELS_CHUNK_H

#include "common/parallel/kernel_build.h"

/* Rows hold whole chunks of floats, and are aligned to one. */
enum { CHUNK = 16, MAX_RANK = 10 * CHUNK };
/* Only a long polish gains from more. */
enum { MAX_RANK_IN_ROUNDS = 8 * CHUNK };

#endif
