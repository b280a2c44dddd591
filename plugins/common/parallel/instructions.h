/* The operations on vectors that C has no operator for. Define VECTOR_BYTES first.
 *
 * Each is given three times over: for x86 at any width, for NEON, and in plain C for 16 bytes. */
#ifndef COMMON_INSTRUCTIONS_H
#define COMMON_INSTRUCTIONS_H

#include "common/parallel/kernel_build.h"

#include <stdint.h>
#include <string.h>

#if defined(__SSE4_2__)
#include <immintrin.h>
#define BY_BUILD(x86, neon, plain) (x86)
#elif defined(WITH_NEON)
#include <arm_neon.h>
#define BY_BUILD(x86, neon, plain) (neon)
#else
#define BY_BUILD(x86, neon, plain) (plain)
#endif

#if VECTOR_BYTES == 64
#define X86(name) _mm512_##name
#define X86_BITS(vector) ((__m512i)(vector))
#elif VECTOR_BYTES == 32
#define X86(name) _mm256_##name
#define X86_BITS(vector) ((__m256i)(vector))
#else
#define X86(name) _mm_##name
#define X86_BITS(vector) ((__m128i)(vector))
#endif

typedef VECTOR_OF(uint8_t) uint8s;
typedef VECTOR_OF(uint16_t) uint16s;
typedef VECTOR_OF(uint32_t) uint32s;
typedef VECTOR_OF(uint64_t) uint64s;
typedef VECTOR_OF(int16_t) int16s;
typedef VECTOR_OF(int32_t) int32s;
typedef VECTOR_OF(float) float32s;

/* Bit by bit. */
INLINE uint8s choose(uint8s mask, uint8s if_set, uint8s if_clear)
{
    return if_clear ^ ((if_set ^ if_clear) & mask);
}

#define FIRST_IF(comparison) choose((uint8s)(comparison), (uint8s)first, (uint8s)second)
#define ON_BITS(name) X86(name)(X86_BITS(first), X86_BITS(second))
#define OPERATION(name, type, x86, neon, plain)                                                    \
    INLINE type name(type first, type second)                                                      \
    {                                                                                              \
        return (type)BY_BUILD(x86, neon(first, second), plain);                                    \
    }

OPERATION(least_uint8s, uint8s, ON_BITS(min_epu8), vminq_u8, FIRST_IF(first < second))
OPERATION(least_uint16s, uint16s, ON_BITS(min_epu16), vminq_u16, FIRST_IF(first < second))
OPERATION(least_uint32s, uint32s, ON_BITS(min_epu32), vminq_u32, FIRST_IF(first < second))
OPERATION(least_int32s, int32s, ON_BITS(min_epi32), vminq_s32, FIRST_IF(first < second))
OPERATION(greatest_int16s, int16s, ON_BITS(max_epi16), vmaxq_s16, FIRST_IF(first > second))
OPERATION(greatest_int32s, int32s, ON_BITS(max_epi32), vmaxq_s32, FIRST_IF(first > second))
OPERATION(saturating_sum, uint8s, ON_BITS(adds_epu8), vqaddq_u8,
          (first + second) | (uint8s)(first + second < first))

INLINE int16s rounded_products_one_by_one(int16s first, int16s second)
{
    for (int lane = 0; lane < VECTOR_BYTES / 2; lane++)
        first[lane] = (int16_t)((first[lane] * second[lane] + (1 << 14)) >> 15);
    return first;
}

/* Over 2^15. The builds differ if both are INT16_MIN. */
OPERATION(rounded_products, int16s, ON_BITS(mulhrs_epi16), vqrdmulhq_s16,
          rounded_products_one_by_one(first, second))

/* Of each two lanes. */
INLINE uint32s sums_of_squares(int16s values)
{
#ifdef __SSE4_2__
    return (uint32s)X86(madd_epi16)(X86_BITS(values), X86_BITS(values));
#else
    const int32s low = (int32s)((uint32s)values << 16) >> 16, high = (int32s)values >> 16;
    return (uint32s)(low * low) + (uint32s)(high * high);
#endif
}

/* The builds differ on NaN and on the sign of a zero, so no result may depend on either. */
OPERATION(least_floats, float32s, X86(min_ps)(first, second), vminq_f32, FIRST_IF(first < second))
OPERATION(greatest_floats, float32s, X86(max_ps)(first, second), vmaxq_f32,
          FIRST_IF(first > second))

INLINE int32s widen_one_by_one(const void *values, size_t size)
{
    int32s widened = {0};
    for (int lane = 0; lane < VECTOR_BYTES / 4; lane++)
        widened[lane] =
            size == 1 ? ((const int8_t *)values)[lane] : ((const int16_t *)values)[lane];
    return widened;
}

/* These read as many values as there are lanes. */
INLINE int32s load_widened_int8s(const int8_t *values)
{
#ifdef __SSE4_2__
    __m128i narrow = {0};
    if (VECTOR_BYTES == 64)
        memcpy(&narrow, values, sizeof narrow);
    else
        narrow = VECTOR_BYTES == 32 ? _mm_loadu_si64(values) : _mm_loadu_si32(values);
    return (int32s)X86(cvtepi8_epi32)(narrow);
#else
    return widen_one_by_one(values, sizeof *values);
#endif
}

INLINE int32s load_widened_int16s(const int16_t *values)
{
#if VECTOR_BYTES == 64
    return (int32s)_mm512_cvtepi16_epi32(_mm256_loadu_si256((const __m256i *)values));
#else
    return (int32s)BY_BUILD(X86(cvtepi16_epi32)(VECTOR_BYTES == 32
                                                    ? _mm_loadu_si128((const __m128i *)values)
                                                    : _mm_loadu_si64(values)),
                            vmovl_s16(vld1_s16(values)), widen_one_by_one(values, sizeof *values));
#endif
}

INLINE int16s absolute_int16s(int16s values)
{
    return (int16s)BY_BUILD(X86(abs_epi16)(X86_BITS(values)), vabsq_s16(values),
                            (values ^ values >> 15) - (values >> 15));
}

/* In each four lanes: two of `first`, and then two of `second`. The places are constants. */
#define SHUFFLE_FOURS(first, second, a, b, c, d)                                                   \
    BY_BUILD(X86(shuffle_ps)(first, second, _MM_SHUFFLE(d, c, b, a)),                              \
             PICK_FOUR(first, second, a, b, c, d), PICK_FOUR(first, second, a, b, c, d))
#define PICK_FOUR(first, second, a, b, c, d)                                                       \
    ((float32s){(first)[a], (first)[b], (second)[c], (second)[d]})

INLINE int32_t greatest_lane(int32s values)
{
#if VECTOR_BYTES == 64
    return _mm512_reduce_max_epi32(X86_BITS(values));
#elif defined(WITH_NEON)
    return vmaxvq_s32(values);
#else
#if VECTOR_BYTES == 32
    values = greatest_int32s(values, (int32s)_mm256_permute4x64_epi64(X86_BITS(values), 0x4e));
#endif
    float32s lanes = (float32s)values;
    lanes = (float32s)greatest_int32s(values, (int32s)SHUFFLE_FOURS(lanes, lanes, 2, 3, 0, 1));
    return greatest_int32s((int32s)lanes, (int32s)SHUFFLE_FOURS(lanes, lanes, 1, 0, 3, 2))[0];
#endif
}

/* The bits that at least two of the three have. */
INLINE uint32s majority_of_bits(uint32s first, uint32s second, uint32s third)
{
#if VECTOR_BYTES == 64
    return (uint32s)_mm512_ternarylogic_epi32(X86_BITS(first), X86_BITS(second), X86_BITS(third),
                                              0xe8);
#else
    return (uint32s)choose((uint8s)(second ^ third), (uint8s)first, (uint8s)second);
#endif
}

/* Stores the values whose `wanted` is not 0, side by side, and returns how many there are. It may
 * overwrite a whole vector. */
INLINE int32_t store_where(int32_t *list, int32s values, int32s wanted)
{
#if VECTOR_BYTES == 64
    __mmask16 mask = _mm512_test_epi32_mask(X86_BITS(wanted), X86_BITS(wanted));
    _mm512_storeu_si512(list, _mm512_mask_compress_epi32(X86_BITS(values), mask, X86_BITS(values)));
    return __builtin_popcount(mask);
#else
    int32_t count = 0;
    UNROLLED
    for (int lane = 0; lane < VECTOR_BYTES / 4; lane++) {
        list[count] = values[lane];
        count += wanted[lane] != 0;
    }
    return count;
#endif
}

#if VECTOR_BYTES <= 32

/* 0, 1, 2 and so on. */
INLINE uint8s byte_positions(void)
{
    uint8s positions = {0};
    _Pragma("GCC unroll 32") for (int lane = 0; lane < VECTOR_BYTES; lane++) positions[lane] =
        (uint8_t)lane;
    return positions;
}

INLINE uint8s shuffle_one_by_one(uint8s table, uint8s indices)
{
    uint8_t entries[VECTOR_BYTES], found[VECTOR_BYTES];
    memcpy(entries, &table, sizeof entries);
    memcpy(found, &indices, sizeof found);
    for (int lane = 0; lane < VECTOR_BYTES; lane++)
        found[lane] = entries[found[lane]];
    memcpy(&table, found, sizeof found);
    return table;
}

/* Each 16 bytes of `first` are a table for the same 16 of `second`, which are below 16. */
OPERATION(shuffle_bytes, uint8s, ON_BITS(shuffle_epi8), vqtbl1q_u8,
          shuffle_one_by_one(first, second))

INLINE uint8s look_up(const uint8_t table[16], uint8s indices)
{
#if VECTOR_BYTES == 32
    uint8s entries = (uint8s)_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
#else
    uint8s entries;
    memcpy(&entries, table, sizeof entries);
#endif
    return shuffle_bytes(entries, indices);
}

/* Exchanges the bytes whose positions differ in the bit `distance`. */
INLINE uint8s swap_bytes(uint8s bytes, int distance)
{
#if VECTOR_BYTES == 32
    if (distance == 16)
        return (uint8s)_mm256_permute4x64_epi64(X86_BITS(bytes), 0x4e);
#endif
    if (BY_BUILD(true, true, false))
        return shuffle_bytes(bytes, (byte_positions() & 15) ^ (uint8_t)distance);
    uint64s words = (uint64s)bytes;
    if (distance == 8)
        return (uint8s)(uint64s){words[1], words[0]};
    uint64_t lower = UINT64_MAX / ((1ULL << 8 * distance) + 1);
    return (uint8s)((words & lower) << 8 * distance | (words >> 8 * distance & lower));
}

/* The values of both, which are from 0, one after the other and saturated. */
INLINE uint8s narrow_to_bytes(int16s first, int16s second)
{
#if VECTOR_BYTES == 32
    return (uint8s)_mm256_permute4x64_epi64(ON_BITS(packus_epi16), 0xd8);
#elif defined(__SSE4_2__)
    return (uint8s)ON_BITS(packus_epi16);
#elif defined(WITH_NEON)
    return vqmovun_high_s16(vqmovun_s16(first), second);
#else
    int16s both[] = {first | (first > UINT8_MAX), second | (second > UINT8_MAX)};
    uint8s result = {0};
    for (int lane = 0; lane < VECTOR_BYTES; lane++)
        result[lane] = (uint8_t)both[lane / 8][lane % 8];
    return result;
#endif
}

/* A bit for each byte: its highest. The product moves those of eight bytes into one. */
INLINE uint32_t top_bits_of_bytes(uint8s bytes)
{
#ifdef __SSE4_2__
    return (uint32_t)X86(movemask_epi8)(X86_BITS(bytes));
#else
    const uint64_t gathering = 0x0102040810204080U;
    uint64s bits = (uint64s)(bytes >> 7);
    return (uint32_t)(bits[0] * gathering >> 56 | (bits[1] * gathering >> 56) << 8);
#endif
}

/* A bit for each lane of a comparison. */
INLINE uint32_t bits_of_mask(int32s mask)
{
    return (uint32_t)BY_BUILD(X86(movemask_ps)((float32s)mask),
                              vaddvq_s32(mask & (int32s){1, 2, 4, 8}),
                              (mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8));
}

#endif

/* A bit for each lane in which the two are equal. */
INLINE uint32_t bits_of_equal_floats(float32s first, float32s second)
{
#if VECTOR_BYTES == 64
    return _mm512_cmpeq_ps_mask(first, second);
#else
    return bits_of_mask(first == second);
#endif
}

INLINE uint32_t bits_of_lesser_floats(float32s first, float32s second)
{
#if VECTOR_BYTES == 64
    return _mm512_cmplt_ps_mask(first, second);
#else
    return bits_of_mask(first < second);
#endif
}

#endif
