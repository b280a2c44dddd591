#define VECTOR_BYTES WIDEST_VECTOR_BYTES
#include "motion.h"

#include "common/parallel/instructions.h"

enum {
    LANES = VECTOR_BYTES / 4,
    COUNTER_BITS = 8,
    GROUP_BITS = 4,
    GROUP_ROWS = 1 << GROUP_BITS,
    MOST_COUNTED_ROWS = (1 << COUNTER_BITS) - GROUP_ROWS
};

typedef int32s __attribute__((may_alias)) stored_int32s;
typedef uint32s __attribute__((may_alias)) stored_uint32s;
typedef float32s __attribute__((may_alias)) stored_float32s;
#define AT(type, pointer) (*(stored_##type *)(pointer))

INLINE int32s lane_numbers(void)
{
    int32s numbers = {0};
    UNROLLED
    for (int lane = 0; lane < LANES; lane++)
        numbers[lane] = lane;
    return numbers;
}

/* Symplectic Euler, between walls at -1 and 1 that take all speed. */
INLINE void advance_as(bool is_discrete, int32_t spin_count, struct step step,
                       struct oscillators all, struct changes *changes)
{
    /* Adding this leaves the nearest whole number in the low bits of a float. */
    const float32s one = (float32s){0} + 1, rounder = one * 0x1.8p23F;
    const float kept = 1 - step.relaxation, kept_at_wall = step.relaxation * step.control;
    const int32_t top = step.top_level;
    int32_t *spins = changes->spins, *amounts = changes->amounts, count = 0;
    for (int32_t first = 0; first < spin_count; first += LANES) {
        float32s position = AT(float32s, all.positions + first);
        float32s spring = AT(float32s, all.springs + first);
        float32s field = __builtin_convertvector(AT(int32s, all.fields + first), float32s);
        spring *= kept + kept_at_wall * (position * position);
        float32s speed = AT(float32s, all.speeds + first) -
                         (spring * position + AT(float32s, step.gains + first) * field);
        float32s unbounded = position + speed;
        position = least_floats(greatest_floats(unbounded, -one), one);
        AT(float32s, all.springs + first) = spring;
        AT(float32s, all.positions + first) = position;
        AT(int32s, all.speeds + first) = (int32s)speed & (position == unbounded);

        int32s level = is_discrete ? top - (2 * top & (position < 0))
                                   : (int32s)(position * (float)top + rounder) - (int32s)rounder;
        int32s amount = level - AT(int32s, all.levels + first);
        AT(int32s, all.levels + first) = level;
        AT(int32s, amounts + first) = amount;
    }
    /* In the loop above, stores to places that are known so late would hold up the loads. */
    for (int32_t first = 0; first < spin_count; first += LANES) {
        int32s amount = AT(int32s, amounts + first);
        store_where(spins + count, lane_numbers() + first, amount);
        count += store_where(amounts + count, amount, amount);
    }
    /* The padding is no spin. */
    while (count > 0 && spins[count - 1] >= spin_count)
        count--;
    changes->count = count;
}

static void advance(int32_t spin_count, const struct step *step,
                    const struct oscillators *oscillators, struct changes *changes)
{
    if (step->is_discrete)
        advance_as(true, spin_count, *step, *oscillators, changes);
    else
        advance_as(false, spin_count, *step, *oscillators, changes);
}

static void add_sparse_rows(const struct matrix *matrix, const struct changes *changes,
                            int32_t *restrict fields)
{
    const int32_t *neighbours = matrix->neighbours, *weights = matrix->weights;
    for (int32_t i = 0; i < changes->count; i++) {
        const int32_t spin = changes->spins[i], amount = changes->amounts[i];
        for (int32_t k = matrix->row_start[spin], end = matrix->row_start[spin + 1]; k < end; k++)
            fields[neighbours[k]] += amount * weights[k];
    }
}

/* A full adder for each bit. Returns the carries. */
INLINE uint32s add_bits(uint32s *sum, uint32s first, uint32s second)
{
    uint32s carries = majority_of_bits(*sum, first, second);
    *sum ^= first ^ second;
    return carries;
}

/* Afterwards bit i of each byte of vector j is what bit j of that byte of vector i was. */
INLINE void transpose_bits(uint32s vectors[COUNTER_BITS])
{
    UNROLLED
    for (int distance = 1; distance < COUNTER_BITS; distance *= 2) {
        const uint32_t lower = UINT32_MAX / ((1U << distance) + 1);
        UNROLLED
        for (int i = 0; i < COUNTER_BITS; i++)
            if (!(i & distance)) {
                uint32s differing = (vectors[i] >> distance ^ vectors[i + distance]) & lower;
                vectors[i + distance] ^= differing;
                vectors[i] ^= differing << distance;
            }
    }
}

/* Counts the ones in each column of some rows, by Harley and Seal's tree of carry-save adders, and
 * adds the counts << shift to the fields. A row whose sign is -1 is complemented. */
INLINE void add_column_counts(const uint32_t *words, const int32_t *rows, const int32_t *signs,
                              int32_t row_count, int shift, int32_t *fields)
{
    uint32s counter[COUNTER_BITS] = {0};
    for (int32_t first = 0; first < row_count; first += GROUP_ROWS) {
        uint32s terms[GROUP_ROWS];
        UNROLLED
        for (int i = 0; i < GROUP_ROWS; i++)
            terms[i] = AT(uint32s, words + rows[first + i]) ^ (uint32_t)signs[first + i];
        UNROLLED
        for (int bit = 0; bit < GROUP_BITS; bit++) {
            const ptrdiff_t pair_count = GROUP_ROWS >> (bit + 1);
            UNROLLED
            for (ptrdiff_t i = 0; i < pair_count; i++)
                terms[i] = add_bits(&counter[bit], terms[2 * i], terms[2 * i + 1]);
        }
        UNROLLED
        for (int bit = GROUP_BITS; bit < COUNTER_BITS; bit++) {
            counter[bit] ^= terms[0];
            terms[0] &= ~counter[bit];
        }
    }
    transpose_bits(counter);
    UNROLLED
    for (ptrdiff_t byte = 0; byte < 4; byte++) {
        UNROLLED
        for (int bit = 0; bit < COUNTER_BITS; bit++)
            AT(uint32s, fields + (8 * byte + bit) * TILE_WORDS) +=
                (counter[bit] >> 8 * byte & UINT8_MAX) << shift;
    }
}

/* Lists the rows whose amounts have this binary digit, and fills the last group with empty ones. */
INLINE int32_t list_rows(const struct matrix *matrix, const struct changes *changes, int digit)
{
    int32_t count = 0;
    for (int32_t first = 0; first < changes->count; first += LANES) {
        int32s amount = AT(int32s, changes->amounts + first), sign = amount >> 31;
        int32s has_digit = ((amount ^ sign) - sign) & 1 << digit;
        store_where(changes->rows + count, AT(int32s, changes->spins + first) * TILE_WORDS,
                    has_digit);
        count += store_where(changes->signs + count, sign, has_digit);
    }
    for (int32_t i = count; i < count + GROUP_ROWS; i++) {
        changes->rows[i] = matrix->spin_count * TILE_WORDS;
        changes->signs[i] = 0;
    }
    return count;
}

/* The sums are modulo 2^32, since only their total need fit. */
static void add_bit_planes(const struct matrix *matrix, const struct changes *changes,
                           int32_t *fields)
{
    assert(changes->count <= matrix->spin_count);
    const int32_t stretch_count = tiles_in_a_row(matrix->spin_count), change_count = changes->count;
    const uint32_t least = (uint32_t)matrix->least;
    uint32_t digits = 0, total = 0, total_size = 0;
    for (int32_t i = 0; i < change_count; i++) {
        const int32_t amount = changes->amounts[i];
        const uint32_t size = (uint32_t)(amount < 0 ? -amount : amount);
        digits |= size;
        total_size += size;
        total += (uint32_t)amount;
        ((uint32_t *)fields)[changes->spins[i]] -= least * (uint32_t)amount;
    }
    memset(changes->amounts + change_count, 0, VECTOR_BYTES);

    /* The complement of a code is the greatest code minus it. */
    const uint32_t greatest = ((1U << matrix->plane_count) - 1) << matrix->shift;
    const uint32_t to_all = least * total - greatest * ((total_size - total) / 2);
    for (int32_t first = 0; first < matrix->spin_count; first += LANES)
        AT(uint32s, fields + first) += to_all;

    for (; digits; digits &= digits - 1) {
        const int digit = __builtin_ctz(digits);
        const int32_t count = list_rows(matrix, changes, digit);
        for (int32_t stretch = 0; stretch < stretch_count; stretch++)
            for (int32_t plane = 0; plane < matrix->plane_count; plane++)
                for (int32_t first = 0; first < count; first += MOST_COUNTED_ROWS)
                    for (int word = 0; word < TILE_WORDS; word += LANES)
                        add_column_counts((const uint32_t *)strip_of(matrix, stretch, plane) + word,
                                          changes->rows + first, changes->signs + first,
                                          count - first < MOST_COUNTED_ROWS ? count - first
                                                                            : MOST_COUNTED_ROWS,
                                          digit + plane + matrix->shift,
                                          fields + (ptrdiff_t)stretch * TILE_SPINS + word);
    }
}

static void add_rows(const struct matrix *matrix, const struct changes *changes, int32_t *fields)
{
    if (matrix->weights)
        add_sparse_rows(matrix, changes, fields);
    else
        add_bit_planes(matrix, changes, fields);
}

static void pack_row(const struct matrix *matrix, int32_t row, const uint32_t *codes)
{
    for (int32_t stretch = 0; stretch < tiles_in_a_row(matrix->spin_count); stretch++) {
        for (int32_t plane = 0; plane < matrix->plane_count; plane++)
            for (int word = 0; word < TILE_WORDS; word += LANES) {
                uint32s bits = {0};
                for (ptrdiff_t bit = 31; bit >= 0; bit--)
                    bits = bits << 1 | (AT(uint32s, codes + bit * TILE_WORDS + word) >> plane & 1);
                AT(uint32s, strip_of(matrix, stretch, plane)[row].words + word) = bits;
            }
        codes += TILE_SPINS;
    }
}

const struct motion_kernels KERNEL(motion_kernels) = {advance, add_rows, pack_row};
