#include "equations.h"

#include "lanes.h"

#include <string.h>

enum { MAX_LENGTH = MAX_RANK / LANE_COUNT };
enum { MOST_ITERATIONS = 20 };

#define SHARE_LEFT 0.015F /* of the squared residuals, at which the iterations end */
/* 1 over the penalty, as a share of how far a force moves W. */
#define SOFTNESS 0.01F
/* Faster multipliers would oscillate. */
#define RATE_TO_DAMPING 0.6F

struct system {
    const struct lagrangian *lagrangian;
    const struct cost_entry *entries;
    const struct live_row *rows;
    int32_t count;
    float reach; /* how many of its steps a node moves at once */
    const lanes *factor, *axis;
    lanes *forces, *residuals, *directions, *images, *by_node;
    float *mobilities; /* across the constant's row, and along it */
};

INLINE float step_of(const struct system *system, int32_t node)
{
    return system->reach * system->lagrangian->base_steps[node] *
           system->lagrangian->step_gains[node];
}

INLINE void gather(int length, const struct system *system, int32_t index, const lanes *by_node,
                   lanes *sum)
{
    const struct cost_entry *entry = system->entries + system->rows[index].first;
    for (const struct cost_entry *end = entry + system->rows[index].count; entry < end; entry++)
        add_multiple(length, sum, entry->cost, by_node + (ptrdiff_t)entry->column * length);
}

INLINE void scatter(int length, const struct system *system, int32_t index, const lanes *force,
                    lanes *by_node)
{
    const struct cost_entry *entry = system->entries + system->rows[index].first;
    for (const struct cost_entry *end = entry + system->rows[index].count; entry < end; entry++)
        add_multiple(length, by_node + (ptrdiff_t)entry->column * length, entry->cost, force);
}

/* Takes away the part along the node's row, which the next step would undo. */
INLINE void make_tangent(int length, const struct system *system, ptrdiff_t node, float factor,
                         lanes *vector)
{
    const lanes *row = system->factor + node * length;
    add_multiple(length, vector, -dot(length, vector, row), row);
    set_multiple(length, vector, factor, vector);
}

INLINE void measure_mobilities(int length, const struct system *system)
{
    for (ptrdiff_t k = 0; k < system->count; k++) {
        float across = TINY_SQUARE, along = 0;
        const struct cost_entry *entry = system->entries + system->rows[k].first;
        for (const struct cost_entry *end = entry + system->rows[k].count; entry < end; entry++) {
            const float own = entry->cost * entry->cost * step_of(system, entry->column),
                        height = dot(length, system->factor + (ptrdiff_t)entry->column * length,
                                     system->axis);
            across += own;
            along += own * positive_part(1 - height * height);
        }
        system->mobilities[2 * k] = across;
        system->mobilities[2 * k + 1] = along;
    }
}

/* What W would be after the step with the present forces, less what those forces stand for. */
INLINE void find_residuals(int length, const struct system *system, const lanes *gradient,
                           float momentum)
{
    for (ptrdiff_t node = 0; node < system->lagrangian->node_count; node++) {
        lanes *next = system->by_node + node * length;
        set_multiple(length, next, -step_of(system, (int32_t)node), gradient + node * length);
        add_multiple(length, next, momentum * momentum,
                     (const lanes *)system->lagrangian->motion + 2 * node * length);
        make_tangent(length, system, node, 1, next);
        add_multiple(length, next, 1, system->factor + node * length);
    }
    for (ptrdiff_t k = 0; k < system->count; k++) {
        lanes *residual = system->residuals + k * length;
        set_multiple(length, residual, -SOFTNESS * system->mobilities[2 * k],
                     system->forces + k * length);
        gather(length, system, (int32_t)k, system->by_node, residual);
    }
}

/* Puts the preconditioned residuals into `images`, and returns their product with the residuals. */
INLINE float precondition(int length, const struct system *system)
{
    float total = 0;
    for (ptrdiff_t k = 0; k < system->count; k++) {
        const lanes *residual = system->residuals + k * length;
        lanes *image = system->images + k * length;
        const float soft = SOFTNESS * system->mobilities[2 * k],
                    across = 1 / (soft + system->mobilities[2 * k]),
                    along = 1 / (soft + system->mobilities[2 * k + 1]);
        set_multiple(length, image, across, residual);
        add_multiple(length, image, (along - across) * dot(length, residual, system->axis),
                     system->axis);
        total += dot(length, image, residual);
    }
    return total;
}

/* Puts the system times the directions into `images`, and returns their product with those. */
INLINE float apply_system(int length, const struct system *system)
{
    const int32_t size = system->lagrangian->node_count;
    memset(system->by_node, 0, (size_t)size * (size_t)length * sizeof(lanes));
    for (ptrdiff_t k = 0; k < system->count; k++)
        scatter(length, system, (int32_t)k, system->directions + k * length, system->by_node);
    for (ptrdiff_t node = 0; node < size; node++)
        make_tangent(length, system, node, step_of(system, (int32_t)node),
                     system->by_node + node * length);
    float total = 0;
    for (ptrdiff_t k = 0; k < system->count; k++) {
        lanes *image = system->images + k * length;
        set_multiple(length, image, SOFTNESS * system->mobilities[2 * k],
                     system->directions + k * length);
        gather(length, system, (int32_t)k, system->by_node, image);
        total += dot(length, image, system->directions + k * length);
    }
    return total;
}

/* Adds to the forces, and the same to the gradient. */
INLINE void solve(int length, const struct system *system, lanes *gradient)
{
    float earlier = 0, enough = TINY_SQUARE;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        const float norm = precondition(length, system);
        if (!(norm > enough))
            return;
        enough = iteration == 0 ? enough + SHARE_LEFT * norm : enough;
        for (ptrdiff_t k = 0; k < system->count; k++) {
            lanes *direction = system->directions + k * length;
            set_multiple(length, direction, iteration > 0 ? norm / earlier : 0, direction);
            add_multiple(length, direction, 1, system->images + k * length);
        }
        const float distance = norm / (apply_system(length, system) + TINY_SQUARE);
        for (ptrdiff_t k = 0; k < system->count; k++) {
            lanes change[MAX_LENGTH];
            set_multiple(length, change, distance, system->directions + k * length);
            add_multiple(length, system->forces + k * length, 1, change);
            add_multiple(length, system->residuals + k * length, -distance,
                         system->images + k * length);
            scatter(length, system, (int32_t)k, change, gradient);
        }
        earlier = norm;
    }
}

INLINE double add_equations(int length, const struct system *system, const struct row_terms *terms,
                            struct live_row *rows, const struct step_rule *rule, lanes *gradient)
{
    lanes *multipliers =
        (lanes *)system->factor + (ptrdiff_t)system->lagrangian->node_count * length;
    lanes whole[MAX_LENGTH];
    for (ptrdiff_t k = 0; k < system->count; k++) {
        set_multiple(length, whole, 1, multipliers + (ptrdiff_t)rows[k].slot * length);
        add_multiple(length, whole, 1, system->forces + k * length);
        scatter(length, system, (int32_t)k, whole, gradient);
    }
    measure_mobilities(length, system);
    find_residuals(length, system, gradient, rule->momentum);
    solve(length, system, gradient);
    const float rate = RATE_TO_DAMPING * (1 - rule->momentum);
    float value = 0;
    for (ptrdiff_t k = 0; k < system->count; k++) {
        lanes sum[MAX_LENGTH] = {0}, *multiplier = multipliers + (ptrdiff_t)rows[k].slot * length,
              *force = system->forces + k * length;
        gather(length, system, (int32_t)k, system->factor, sum);
        set_multiple(length, whole, 1, multiplier);
        add_multiple(length, whole, 1, force);
        value += dot(length, whole, sum);
        rows[k].dual = sign_of(terms->constant) * dot(length, whole, system->axis);
        add_multiple(length, multiplier, rate, force);
        set_multiple(length, force, 1 - rate, force);
    }
    /* The constant's dual takes up what the other nodes' lack while W is not 0. */
    add_multiple(length, gradient + (system->axis - system->factor), value, system->axis);
    return 2 * value;
}

static double add_gradient(const struct lagrangian *lagrangian, const struct row_terms *terms,
                           const struct equations *equations, const struct step_rule *rule,
                           float *gradient)
{
    const ptrdiff_t stride = lagrangian->rank / LANE_COUNT, block = equations->count * stride;
    const lanes *factor = (const lanes *)lagrangian->factor;
    lanes *space = (lanes *)equations->space;
    const struct system system = {lagrangian,
                                  terms->entries,
                                  equations->rows,
                                  equations->count,
                                  1 + rule->momentum,
                                  factor,
                                  factor + node_of(terms->constant) * stride,
                                  space,
                                  space + block,
                                  space + 2 * block,
                                  space + 3 * block,
                                  space + EQUATION_ARRAYS * block,
                                  equations->mobilities};
    return add_equations((int)stride, &system, terms, equations->rows, rule, (lanes *)gradient);
}

const struct equation_kernels KERNEL(equation_kernels) = {add_gradient};
