#include "rows.h"

#include "batch.h"

#include <math.h>
#include <string.h>

enum { MAX_LENGTH = MAX_RANK / LANE_COUNT };

FOR_ASSERTIONS bool is_factor(const struct lagrangian *lagrangian, const float *rows)
{
    int32_t rank = lagrangian->rank;
    return rank > 0 && rank <= MAX_RANK && rank % CHUNK == 0 && IS_ALIGNED(rows, sizeof(lanes));
}

/* Two sums keep more additions in flight. */
INLINE double add_costs(int length, const struct lagrangian *lagrangian, struct range nodes,
                        lanes *gradient)
{
    enum { LONGEST_WITH_TWO_SUMS = 3 * VECTORS_IN_CHUNK }; /* longer ones leave the registers */
    const lanes *factor = (const lanes *)lagrangian->factor;
    double value = 0;
    for (ptrdiff_t node = (ptrdiff_t)nodes.first; node < (ptrdiff_t)nodes.end; node++) {
        lanes even[MAX_LENGTH] = {0}, odd[MAX_LENGTH] = {0};
        lanes *second = length <= LONGEST_WITH_TWO_SUMS ? odd : even;
        const struct cost_entry *entry = lagrangian->costs + lagrangian->row_start[node];
        const struct cost_entry *end = lagrangian->costs + lagrangian->row_start[node + 1];
        for (; entry + 1 < end; entry += 2) {
            add_multiple(length, even, entry[0].cost, factor + (ptrdiff_t)entry[0].column * length);
            add_multiple(length, second, entry[1].cost,
                         factor + (ptrdiff_t)entry[1].column * length);
        }
        if (entry < end)
            add_multiple(length, even, entry->cost, factor + (ptrdiff_t)entry->column * length);
        add_multiple(length, even, 1, odd);
        add_multiple(length, gradient + node * length, 1, even);
        value += dot(length, even, factor + node * length);
    }
    return value;
}

INLINE void sum_rows(int length, const struct lagrangian *lagrangian, struct batch *restrict batch,
                     lanes *restrict sums)
{
    const lanes *factor = (const lanes *)lagrangian->factor;
    const literal *literals = lagrangian->cliques->literals;
    for (ptrdiff_t index = 0; index < batch->count; index++) {
        const struct clique clique = batch_take(batch, index);
        const literal *member = literals + clique.start, *end = member + clique.size;
        lanes sum[MAX_LENGTH];
        set_multiple(length, sum, sign_of(*member), factor + (ptrdiff_t)node_of(*member) * length);
        for (member++; member < end; member += 2) {
            add_multiple(length, sum, sign_of(member[0]),
                         factor + (ptrdiff_t)node_of(member[0]) * length);
            add_multiple(length, sum, sign_of(member[1]),
                         factor + (ptrdiff_t)node_of(member[1]) * length);
        }
        UNROLLED
        for (int i = 0; i < length; i++)
            sums[index * length + i] = sum[i];
        batch->squares[index] = dot(length, sum, sum);
    }
}

INLINE void add_terms(int length, const literal *literals, const struct batch *batch,
                      uint32_t active, const lanes *sums, lanes *restrict gradient)
{
    for (; active; active &= active - 1) {
        ptrdiff_t index = __builtin_ctz(active);
        const literal *member = literals + batch->cliques[index].start;
        lanes term[MAX_LENGTH];
        set_multiple(length, term, -batch->clique_duals[index], sums + index * length);
        for (const literal *end = member + batch->cliques[index].size; member < end; member++)
            add_multiple(length, gradient + (ptrdiff_t)node_of(*member) * length, sign_of(*member),
                         term);
    }
}

INLINE double add_cliques(int length, const struct lagrangian *lagrangian, struct range range,
                          float multiplier_rate, lanes *gradient)
{
    struct batch batch;
    lanes sums[BATCH * MAX_LENGTH];
    memset(batch.values, 0, sizeof batch.values);
    for (; range.first < range.end; range.first += BATCH) {
        batch_start(&batch, lagrangian, range);
        sum_rows(length, lagrangian, &batch, sums);
        const uint32_t active = batch_finish(&batch, lagrangian, multiplier_rate);
        add_terms(length, lagrangian->cliques->literals, &batch, active, sums, gradient);
    }
    return batch_value(&batch);
}

/* A constant length keeps a row in registers. */
static double add_gradient(const struct lagrangian *lagrangian, struct range nodes,
                           struct range cliques, float multiplier_rate, float *gradient)
{
    assert(is_factor(lagrangian, lagrangian->factor) && is_factor(lagrangian, gradient));
    const struct lagrangian own = *lagrangian;
    double value = 0;
    UNROLLED
    for (int length = VECTORS_IN_CHUNK; length <= MAX_LENGTH; length += VECTORS_IN_CHUNK) {
        if (own.rank == length * LANE_COUNT) {
            value = add_costs(length, &own, nodes, (lanes *)gradient);
            value += add_cliques(length, &own, cliques, multiplier_rate, (lanes *)gradient);
        }
    }
    return value;
}

/* A row swings if its tangent gradient has turned round since the last step. Its steps are then too
 * long for the curvature, which nothing else tells. */
INLINE void move_row(int length, lanes *row, lanes *velocity, const lanes *tangent, float base_step,
                     float *gain, const struct step_rule *rule)
{
    const float least_turn = 0.1F, rounding_noise = 1e-11F, shrinking = 0.9F;
    lanes *last_tangent = velocity + length;
    float step = base_step * *gain;
    float agreement =
        dot(length, tangent, last_tangent) + least_turn * dot(length, tangent, tangent);
    float next = *gain * (step * step * agreement < -rounding_noise ? shrinking : rule->growth);
    *gain = next < rule->most_gain ? next : rule->most_gain;
    UNROLLED
    for (int i = 0; i < length; i++) {
        last_tangent[i] = tangent[i];
        velocity[i] = rule->momentum * velocity[i] - step * tangent[i];
        row[i] += rule->momentum * velocity[i] - step * tangent[i];
    }
    float scale = 1 / sqrtf(dot(length, row, row) + TINY_SQUARE);
    UNROLLED
    for (int i = 0; i < length; i++)
        row[i] *= scale;
}

INLINE void move_rows_of(int length, const struct lagrangian *lagrangian, struct range nodes,
                         const struct step_rule *rule, float *const *gradients,
                         int32_t gradient_count)
{
    for (ptrdiff_t node = (ptrdiff_t)nodes.first; node < (ptrdiff_t)nodes.end; node++) {
        lanes tangent[MAX_LENGTH] = {0}, *row = (lanes *)lagrangian->factor + node * length;
        for (int32_t part = 0; part < gradient_count; part++) {
            lanes *gradient = (lanes *)gradients[part] + node * length;
            UNROLLED
            for (int i = 0; i < length; i++) {
                tangent[i] += gradient[i];
                gradient[i] = (lanes){0};
            }
        }
        float node_dual = lagrangian->node_duals[node] = dot(length, tangent, row);
        add_multiple(length, tangent, -node_dual, row);
        move_row(length, row, (lanes *)lagrangian->motion + 2 * node * length, tangent,
                 lagrangian->base_steps[node], &lagrangian->step_gains[node], rule);
    }
}

static void move_rows(const struct lagrangian *lagrangian, struct range nodes,
                      const struct step_rule *rule, float *const *gradients, int32_t gradient_count)
{
    assert(is_factor(lagrangian, lagrangian->motion));
    UNROLLED
    for (int length = VECTORS_IN_CHUNK; length <= MAX_LENGTH; length += VECTORS_IN_CHUNK)
        if (lagrangian->rank == length * LANE_COUNT)
            move_rows_of(length, lagrangian, nodes, rule, gradients, gradient_count);
}

const struct row_kernels KERNEL(row_kernels) = {add_gradient, move_rows};
