#include "common/elimination/kernels/minima.h"

#define VECTOR_BYTES VECTOR_BYTES_UP_TO(32)

#include "common/elimination/buckets.h"
#include "common/parallel/instructions.h"
#include "common/parallel/lane_widths.h"

enum { VECTOR_PIECES = VECTOR_BYTES / PIECE_BYTES, BLOCK_VECTORS = BLOCK_PIECES / VECTOR_PIECES };

typedef union {
    vector whole;
    __uint128_t pieces[VECTOR_PIECES];
} wide_lanes;

INLINE vector load_pieces(const uint8_t *entries, const uint16_t *offsets)
{
#if VECTOR_BYTES == 32
    return (vector)_mm256_loadu2_m128i((const __m128i *)(entries + offsets[1]),
                                       (const __m128i *)(entries + offsets[0]));
#else
    vector piece;
    memcpy(&piece, entries + offsets[0], sizeof piece);
    return piece;
#endif
}

INLINE vector add(int width, vector first, vector second)
{
    if (width < PIECE_BYTES)
        return IN_LANES(width, uint, first, +, second);
    wide_lanes sum = {first}, other = {second};
    for (int i = 0; i < VECTOR_PIECES; i++)
        sum.pieces[i] += other.pieces[i];
    return sum.whole;
}

INLINE vector subtract(int width, vector first, vector second)
{
    if (width < PIECE_BYTES)
        return IN_LANES(width, uint, first, -, second);
    wide_lanes difference = {first}, other = {second};
    for (int i = 0; i < VECTOR_PIECES; i++)
        difference.pieces[i] -= other.pieces[i];
    return difference.whole;
}

INLINE vector negative_part(int width, vector values)
{
    if (width < PIECE_BYTES)
        return values & IN_LANES(width, int, values, <, (vector){0});
    wide_lanes part = {values};
    for (int i = 0; i < VECTOR_PIECES; i++)
        part.pieces[i] = (__int128_t)part.pieces[i] < 0 ? part.pieces[i] : 0;
    return part.whole;
}

INLINE void add_input(int width, bool is_first, const struct input_table *input, uint64_t block,
                      size_t count, vector sums[2][BLOCK_VECTORS])
{
    const uint8_t *at_zero =
                      input->entries + gather_bits(block, input->block_mask) * input->block_bytes,
                  *at_one = at_zero + input->half;
    const uint8s shuffle = (uint8s)load_pieces(input->shuffle, (uint16_t[]){0, 0});
    for (size_t i = 0; i < count; i++) {
        const uint16_t *offsets = input->offsets + VECTOR_PIECES * i;
        const vector first = (vector)shuffle_bytes((uint8s)load_pieces(at_zero, offsets), shuffle),
                     second = (vector)shuffle_bytes((uint8s)load_pieces(at_one, offsets), shuffle);
        sums[0][i] = is_first ? first : add(width, sums[0][i], first);
        sums[1][i] = is_first ? second : add(width, sums[1][i], second);
    }
}

INLINE void run_block_of_width(int width, const struct bucket_job *job, uint64_t block)
{
    vector sums[2][BLOCK_VECTORS];
    const size_t count = job->piece_count / VECTOR_PIECES, start = block * BLOCK_VECTORS;
    assert(job->input_count > 0 && count <= BLOCK_VECTORS);
    add_input(width, true, job->inputs, block, count, sums);
    for (size_t k = 1; k < job->input_count; k++)
        add_input(width, false, &job->inputs[k], block, count, sums);
    uint8_t *minima = job->minima, *differences = job->differences, *signs = job->signs;
    for (size_t i = 0; i < count; i++) {
        const vector difference = subtract(width, sums[1][i], sums[0][i]),
                     least = add(width, sums[0][i], negative_part(width, difference));
        memcpy(minima + (start + i) * VECTOR_BYTES, &least, VECTOR_BYTES);
        if (differences)
            memcpy(differences + (start + i) * VECTOR_BYTES, &difference, VECTOR_BYTES);
        if (signs) {
            const uint32_t bits = top_bits_of_bytes((uint8s)difference);
            memcpy(signs + (start + i) * (VECTOR_BYTES / 8), &bits, VECTOR_BYTES / 8);
        }
    }
}

static void run_block(const struct bucket_job *job, uint64_t block)
{
    if (job->entry_bytes == PIECE_BYTES)
        run_block_of_width(PIECE_BYTES, job, block);
    else
        WITH_WIDTH_UP_TO_8(job->entry_bytes, run_block_of_width, job, block);
}

const struct minima_kernels KERNEL(minima_kernels) = {run_block};
