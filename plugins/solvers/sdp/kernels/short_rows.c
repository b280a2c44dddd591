#include "short_rows.h"

#include "batch.h"

/* An entry of the factor has this many binary places, and one of the gradient spans its range. */
enum { PLACES = 14, FULL_RANGE = 1 << 15, LARGEST_DUAL_IN_RANGES = FULL_RANGE >> PLACES };
/* Squares drop so many places, to hold the sums of slack cliques. */
enum { DROPPED_PLACES = 4 };
/* The few heavy duals, which are larger than that, drop so many. */
enum { HEAVY_SHIFT = 4 };
enum { SHORT_LANES = 2 * LANE_COUNT, MAX_LENGTH = MAX_RANK / SHORT_LANES };

typedef int16_t half_vector __attribute__((vector_size(VECTOR_BYTES / 2)));

INLINE uint16s signs_of(literal member)
{
    static const uint32_t signs[] = {0x00010001, 0xffffffff};
    return (uint16s)((uint32s){0} + signs[member & 1]);
}

static void round_rows(const struct lagrangian *lagrangian, const struct short_rows *rows,
                       struct range nodes)
{
    const float rounder = 0x1.8p23F; /* leaves the nearest whole number in a float's last bits */
    for (ptrdiff_t node = (ptrdiff_t)nodes.first; node < (ptrdiff_t)nodes.end; node++) {
        const lanes *row = (const lanes *)(lagrangian->factor + node * lagrangian->rank);
        half_vector *rounded = (half_vector *)(rows->factor + node * rows->rank);
        for (int i = 0; i < lagrangian->rank / LANE_COUNT; i++)
            rounded[i] =
                __builtin_convertvector((int32s)(row[i] * (1 << PLACES) + rounder), half_vector);
    }
}

static bool is_hub_row(const struct short_rows *rows, ptrdiff_t node)
{
    bool is_hub = false;
    for (int32_t i = 0; i < rows->hub_count; i++)
        is_hub |= rows->hubs[i] == node;
    return is_hub;
}

/* A node's whole gradient is nearly its last dual times its row. So of all sums that wrap round to
 * the slices' sum, the nearest to that is the true one, and only the difference needs a range. */
static float collect(const struct lagrangian *lagrangian, const struct short_rows *rows,
                     struct range nodes, const struct short_slice *slices, int32_t slice_count,
                     float *gradient)
{
    enum { SHORT_BITS = 16 };
    const ptrdiff_t length = lagrangian->rank / LANE_COUNT;
    const float unit = rows->range / FULL_RANGE, scale = 1 / unit;
    int32s largest = {0};
    for (ptrdiff_t node = (ptrdiff_t)nodes.first; node < (ptrdiff_t)nodes.end; node++) {
        if (is_hub_row(rows, node))
            continue;
        const lanes *row = (const lanes *)lagrangian->factor + node * length;
        lanes *floats = (lanes *)gradient + node * length;
        for (ptrdiff_t i = 0; i < length; i++) {
            const int32s expected = __builtin_convertvector(
                (lagrangian->node_duals[node] * row[i] - floats[i]) * scale, int32s);
            uint32s wrapped = -(uint32s)expected;
            for (const struct short_slice *slice = slices; slice < slices + slice_count; slice++) {
                int16_t *entries = slice->gradient + node * rows->rank + i * LANE_COUNT;
                wrapped += (uint32s)load_widened_int16s(entries);
                *(half_vector *)entries = (half_vector){0};
            }
            const int32s difference = (int32s)(wrapped << SHORT_BITS) >> SHORT_BITS;
            largest = greatest_int32s(largest, greatest_int32s(difference, -difference));
            floats[i] +=
                __builtin_convertvector((int32s)((uint32s)expected + (uint32s)difference), lanes) *
                unit;
        }
    }
    return (float)greatest_lane(largest) * unit;
}

INLINE uint32s squares_of(int length, const uint16s *sum)
{
    uint32s squares = {0};
    UNROLLED
    for (int i = 0; i < length; i++)
        squares += sums_of_squares((int16s)sum[i]) >> DROPPED_PLACES;
    return squares;
}

/* Adding neighbours keeps all lanes busy, where a sum across each vector would not. */
INLINE void add_across(uint32_t *restrict lanes_by_clique, float *restrict squares)
{
    uint32_t *parts = lanes_by_clique;
    UNROLLED
    for (ptrdiff_t count = (ptrdiff_t)BATCH * LANE_COUNT / 2; count >= BATCH; count /= 2) {
        for (ptrdiff_t i = 0; i < count; i++)
            parts[2 * count + i] = parts[2 * i] + parts[2 * i + 1];
        parts += 2 * count;
    }
    for (int i = 0; i < BATCH; i++)
        squares[i] = (float)(int32_t)(parts[i] & INT32_MAX) / (1 << (2 * PLACES - DROPPED_PLACES));
}

INLINE void sum_rows(int length, const uint16s *factor, const literal *literals,
                     struct batch *restrict batch, uint16s *restrict sums)
{
    _Alignas(64) uint32_t squares[2 * BATCH * LANE_COUNT];
    for (ptrdiff_t index = batch->count; index < BATCH; index++)
        ((uint32s *)squares)[index] = (uint32s){1 << (2 * PLACES - DROPPED_PLACES)};
    for (ptrdiff_t index = 0; index < batch->count; index++) {
        const struct clique clique = batch_take(batch, index);
        const literal *member = literals + clique.start, *end = member + clique.size;
        uint16s sum[MAX_LENGTH];
        UNROLLED
        for (int i = 0; i < length; i++)
            sum[i] = signs_of(*member) * factor[(ptrdiff_t)node_of(*member) * length + i];
        for (member++; member < end; member += 2) {
            UNROLLED
            for (int i = 0; i < length; i++)
                sum[i] += signs_of(member[0]) * factor[(ptrdiff_t)node_of(member[0]) * length + i] +
                          signs_of(member[1]) * factor[(ptrdiff_t)node_of(member[1]) * length + i];
        }
        UNROLLED
        for (int i = 0; i < length; i++)
            sums[index * length + i] = sum[i];
        ((uint32s *)squares)[index] = squares_of(length, sum);
    }
    add_across(squares, batch->squares);
}

INLINE void add_to_row(int length, uint16s *gradient, literal member, const uint16s *term)
{
    UNROLLED
    for (int i = 0; i < length; i++)
        gradient[(ptrdiff_t)node_of(member) * length + i] += signs_of(member) * term[i];
}

INLINE void add_terms(int length, const literal *literals, const struct batch *batch,
                      uint32_t active, const int32_t *weights, const uint16s *sums,
                      uint16s *restrict gradient)
{
    for (; active; active &= active - 1) {
        const ptrdiff_t index = __builtin_ctz(active);
        const literal *member = literals + batch->cliques[index].start,
                      *end = member + batch->cliques[index].size;
        uint16s term[MAX_LENGTH];
        const bool is_heavy = weights[index] < -INT16_MAX;
        const int16s weight =
            (int16s){0} + (int16_t)(is_heavy ? weights[index] >> HEAVY_SHIFT : weights[index]);
        UNROLLED
        for (int i = 0; i < length; i++)
            term[i] = (uint16s)rounded_products((int16s)sums[index * length + i], weight);
        if (__builtin_expect(is_heavy, false)) {
            UNROLLED
            for (int i = 0; i < length; i++)
                term[i] <<= HEAVY_SHIFT;
        }
        add_to_row(length, gradient, *member, term);
        for (member++; member < end; member += 2) {
            add_to_row(length, gradient, member[0], term);
            add_to_row(length, gradient, member[1], term);
        }
    }
}

/* `factors` begin at the batch's first clique. */
INLINE void add_to_hub(int32_t rank, const struct batch *batch, const int8_t *factors,
                       const int16_t *sums, ptrdiff_t short_rank, lanes *restrict gradient)
{
    uint32_t members = 0;
    for (int index = 0; index < batch->count; index++)
        members |= (uint32_t)(factors[index] != 0) << index;
    for (; members; members &= members - 1) {
        const ptrdiff_t index = __builtin_ctz(members);
        const float weight = batch->clique_duals[index] * (float)factors[index] / (1 << PLACES);
        for (ptrdiff_t i = 0; i < rank / LANE_COUNT; i++)
            gradient[i] -=
                weight *
                __builtin_convertvector(
                    load_widened_int16s(sums + index * short_rank + i * LANE_COUNT), lanes);
    }
}

INLINE double add_cliques_of(int length, const struct lagrangian *lagrangian,
                             const struct short_rows *rows, struct range range,
                             float multiplier_rate, struct short_slice *slice, float *gradient)
{
    const literal *literals = lagrangian->cliques->literals;
    const float to_weight = FULL_RANGE * LARGEST_DUAL_IN_RANGES / rows->range;
    struct batch batch = {0};
    uint16s sums[BATCH * MAX_LENGTH];
    lanes largest = {0};
    for (; range.first < range.end; range.first += BATCH) {
        batch_start(&batch, lagrangian, range);
        sum_rows(length, (const uint16s *)rows->factor, literals, &batch, sums);
        const uint32_t active = batch_finish(&batch, lagrangian, multiplier_rate);
        int32s weights[BATCH / LANE_COUNT];
        for (int i = 0; i < BATCH / LANE_COUNT; i++) {
            const lanes duals = ((const lanes *)batch.clique_duals)[i];
            largest = greatest_floats(largest, duals);
            weights[i] = -__builtin_convertvector(
                least_floats(duals * to_weight + 0.5F, (lanes){0} + (INT16_MAX << HEAVY_SHIFT)),
                int32s);
        }
        add_terms(length, literals, &batch, active, (const int32_t *)weights, sums,
                  (uint16s *)slice->gradient);
        for (int32_t hub = 0; hub < rows->hub_count; hub++)
            add_to_hub(lagrangian->rank, &batch,
                       rows->hub_factors + (size_t)hub * lagrangian->cliques->count + range.first,
                       (const int16_t *)sums, rows->rank,
                       (lanes *)(gradient + (ptrdiff_t)rows->hubs[hub] * lagrangian->rank));
    }
    const int32s for_duals = __builtin_convertvector(
        least_floats(largest * to_weight / (1 << HEAVY_SHIFT), (lanes){0} + 2 * FULL_RANGE),
        int32s);
    slice->needed_range = (float)greatest_lane(for_duals) * rows->range / FULL_RANGE;
    return batch_value(&batch);
}

static double add_cliques(const struct lagrangian *lagrangian, const struct short_rows *rows,
                          struct range cliques, float multiplier_rate, struct short_slice *slice,
                          float *gradient)
{
    assert(rows->rank % SHORT_CHUNK == 0 && IS_ALIGNED(rows->factor, sizeof(lanes)));
    const struct lagrangian own = *lagrangian;
    double value = 0;
    UNROLLED
    for (int length = VECTORS_IN_CHUNK; length <= MAX_LENGTH; length += VECTORS_IN_CHUNK)
        if (rows->rank == length * SHORT_LANES)
            value = add_cliques_of(length, &own, rows, cliques, multiplier_rate, slice, gradient);
    return value;
}

const struct short_row_kernels KERNEL(short_row_kernels) = {round_rows, add_cliques, collect};
