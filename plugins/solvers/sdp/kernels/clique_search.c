#include "clique_search.h"

#include "lanes.h"

#include <math.h>

enum { WIDEST_UNROLLED = 8 * CHUNK };
/* Exchanges seldom bring a sum from this down to 1. */
#define HOPELESS_SQUARE 2
/* With less, rounding could make exchanges go round in circles. */
#define LEAST_IMPROVEMENT 1e-3F

struct candidate {
    literal member;
    float product; /* its product with the sum of the others; 0 if there is none to be had */
};

static const _Alignas(64) int32_t lane_numbers[CHUNK] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                         8, 9, 10, 11, 12, 13, 14, 15};

/* The literal that best shortens a sum, given as sums + sign * row. It may repeat one of the
 * `counts`, but not cancel it, or every search would end at a single node. Sizes of floats compare
 * as integers, and their last bits make room for the node. */
INLINE struct candidate best_candidate(int32_t width, const float *counts, const float *sums,
                                       float sign, const float *row)
{
    int32_t node_mask = (int32_t)(UINT32_MAX >> __builtin_clz((unsigned)width - 1));
    lane_bits largest = {0}, nodes = *(const lane_bits *)lane_numbers;
    for (int32_t i = 0; i < width / LANE_COUNT; i++, nodes += LANE_COUNT) {
        lanes sum = ((const lanes *)sums)[i] + sign * ((const lanes *)row)[i];
        lane_bits size = ((lane_bits)sum & (INT32_MAX & ~node_mask)) | nodes;
        largest = greatest_int32s(largest,
                                  counts ? size & (sum * ((const lanes *)counts)[i] <= 0) : size);
    }
    int32_t best = greatest_lane(largest), node = best & node_mask;
    float sum = best > node_mask ? sums[node] + sign * row[node] : 0;
    return (struct candidate){2 * node + (sum > 0), -fabsf(sum)};
}

static float close_triangle(const struct gram *gram, literal *literals)
{
    assert(literals[0] % 2 == 0);
    const float *first = gram_row(gram, node_of(literals[0]));
    struct candidate third = best_candidate(gram->width, NULL, first, sign_of(literals[1]),
                                            gram_row(gram, node_of(literals[1])));
    literals[2] = third.member;
    return 3 + 2 * sign_of(literals[1]) * first[node_of(literals[1])] + 2 * third.product;
}

/* With a sign of 1 it joins the clique, and with -1 it leaves. The counts change by whole vectors,
 * for the load of a vector cannot take its value from a narrower store. */
INLINE void count_member(int32_t width, const struct gram *gram, literal member, float sign)
{
    const lanes *row = (const lanes *)gram_row(gram, node_of(member));
    lanes step = (lanes){0} + sign * sign_of(member);
    lane_bits nodes = *(const lane_bits *)lane_numbers;
    for (int32_t i = 0; i < width / LANE_COUNT; i++, nodes += LANE_COUNT) {
        ((lanes *)gram->sums)[i] += step * row[i];
        ((lanes *)gram->counts)[i] += (lanes)((lane_bits)step & (nodes == node_of(member)));
    }
}

INLINE literal random_candidate(const struct gram *gram, struct random *random)
{
    int32_t node = (int32_t)random_below(random, (uint32_t)gram->size);
    float count = gram->counts[node];
    return 2 * node + (count != 0 ? count < 0 : gram->sums[node] > 0);
}

/* Exchanges a literal for the best one, if that shortens the sum. */
INLINE bool exchange(int32_t width, const struct gram *gram, literal *member, float *square)
{
    float own_product = sign_of(*member) * gram->sums[node_of(*member)] - 1;
    struct candidate best = best_candidate(width, gram->counts, gram->sums, -sign_of(*member),
                                           gram_row(gram, node_of(*member)));
    if (!(best.product < -positive_part(-own_product) - LEAST_IMPROVEMENT))
        return false;
    *square += 2 * (best.product - own_product);
    count_member(width, gram, *member, -1);
    count_member(width, gram, *member = best.member, 1);
    return true;
}

/* Sets the sums and the counts, and returns the square. With a constant width, the sums stay in
 * registers meanwhile. */
INLINE float start_with(int32_t width, const struct gram *gram, lanes *restrict sums,
                        const lanes *restrict entries, const literal *restrict literals,
                        int32_t count)
{
    const ptrdiff_t length = width / LANE_COUNT;
    for (ptrdiff_t i = 0; i < length; i++)
        sums[i] = (lanes){0};
    for (const literal *member = literals; member < literals + count; member++)
        for (ptrdiff_t i = 0; i < length; i++)
            sums[i] += sign_of(*member) * entries[node_of(*member) * length + i];
    for (ptrdiff_t i = 0; i < length; i++)
        ((lanes *)gram->counts)[i] = (lanes){0};
    float square = 0;
    for (const literal *member = literals; member < literals + count; member++) {
        gram->counts[node_of(*member)] += sign_of(*member);
        square += sign_of(*member) * ((const float *)sums)[node_of(*member)];
    }
    return square;
}

INLINE float complete_in(int32_t width, const struct gram gram, literal *literals, int32_t given,
                         int32_t size, struct random *random)
{
    float square =
        start_with(width, &gram, (lanes *)gram.sums, (const lanes *)gram.entries, literals, given);
    for (int32_t i = given; i < size; i++) {
        struct candidate next = {0};
        if (i > given)
            next = best_candidate(width, gram.counts, gram.sums, 0, gram.sums);
        literals[i] = next.product < 0 ? next.member : random_candidate(&gram, random);
        square += 1 + 2 * sign_of(literals[i]) * gram.sums[node_of(literals[i])];
        count_member(width, &gram, literals[i], 1);
    }
    exchange(width, &gram, &literals[given], &square);
    if (square < HOPELESS_SQUARE)
        for (int32_t i = 0, unchanged = 0; unchanged < size; i = i + 1 < size ? i + 1 : 0)
            unchanged = exchange(width, &gram, &literals[i], &square) ? 1 : unchanged + 1;
    return square;
}

static float complete_clique(const struct gram *gram, literal *literals, int32_t given,
                             int32_t size, struct random *random)
{
    assert(given < size && gram->width % CHUNK == 0);
    assert(IS_ALIGNED(gram->entries, sizeof(lanes)) && IS_ALIGNED(gram->sums, sizeof(lanes)));
    UNROLLED
    for (int32_t width = 2 * CHUNK; width <= WIDEST_UNROLLED; width += CHUNK)
        if (gram->width == width)
            return complete_in(width, *gram, literals, given, size, random);
    return complete_in(gram->width, *gram, literals, given, size, random);
}

const struct clique_search_kernels KERNEL(clique_search_kernels) = {close_triangle,
                                                                    complete_clique};
