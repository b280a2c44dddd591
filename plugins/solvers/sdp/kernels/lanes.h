/* Rows of floats in the widest vectors of a build. Sums run over the CHUNK lanes in one fixed
 * order, so that every build rounds alike. */
#ifndef SDP_KERNELS_LANES_H
#define SDP_KERNELS_LANES_H

#include "chunk.h"

#define VECTOR_BYTES WIDEST_VECTOR_BYTES
#include "common/parallel/instructions.h"

typedef float32s lanes;
typedef int32s lane_bits;
typedef float four_lanes __attribute__((vector_size(4 * sizeof(float))));

enum { LANE_COUNT = sizeof(lanes) / sizeof(float), VECTORS_IN_CHUNK = CHUNK / LANE_COUNT };

/* Halves are added until one lane is left. */
INLINE float sum_of_chunk(const lanes *chunk)
{
#if VECTOR_BYTES == 64
    __m256 eight =
        _mm512_castps512_ps256(chunk[0]) + (__m256)_mm512_extractf64x4_pd((__m512d)chunk[0], 1);
#elif VECTOR_BYTES == 32
    __m256 eight = chunk[0] + chunk[1];
#endif
#if VECTOR_BYTES > 16
    four_lanes four = _mm256_castps256_ps128(eight) + _mm256_extractf128_ps(eight, 1);
#else
    four_lanes four = (chunk[0] + chunk[2]) + (chunk[1] + chunk[3]);
#endif
    four += (four_lanes){four[2], four[3], four[2], four[3]};
    return four[0] + four[1];
}

INLINE float dot(int length, const lanes *first, const lanes *second)
{
    lanes sums[VECTORS_IN_CHUNK];
    UNROLLED
    for (int i = 0; i < VECTORS_IN_CHUNK; i++)
        sums[i] = first[i] * second[i];
    UNROLLED
    for (int i = VECTORS_IN_CHUNK; i < length; i++)
        sums[i % VECTORS_IN_CHUNK] += first[i] * second[i];
    return sum_of_chunk(sums);
}

INLINE void set_multiple(int length, lanes *result, float factor, const lanes *row)
{
    UNROLLED
    for (int i = 0; i < length; i++)
        result[i] = factor * row[i];
}

INLINE void add_multiple(int length, lanes *sum, float factor, const lanes *row)
{
    UNROLLED
    for (int i = 0; i < length; i++)
        sum[i] += factor * row[i];
}

/* Without a branch, which would be hard to predict. */
INLINE float positive_part(float value)
{
    return 0.5F * (value + __builtin_fabsf(value));
}

#endif
