#include "rounding.h"

#include "common/annealing/whole_weights.h"
#include "lib/base/memory.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { FIRST_LINK = offsetof(struct cell, links) / sizeof(double) };
_Static_assert(sizeof(struct rounded_cell) == CELL_WEIGHTS * sizeof(int32_t),
               "cells are rounded as arrays");

/* Weights this many times a high one are outliers, and set no scale. They can be clipped because
 * they are rare: frequent ones would frustrate each other, and their sizes would matter. */
#define SWEEP_OUTLIER 4.0
#define SCORE_OUTLIER 64.0
#define LOW_QUANTILE 0.1
#define HIGH_QUANTILE 0.99
/* A weight below this share of a byte's step is as good as lost. */
#define LEAST_STEP_SHARE 0.25

struct weight_sizes {
    double largest, total;
    double typical;   /* the mean link or the mean weight, whichever is larger, without outliers */
    double low, high; /* quantiles, rounded down to powers of two */
};

static double size_at(const struct cell *cell, int index)
{
    return fabs(((const double *)cell)[index]);
}

enum { EXPONENTS = 1 << 11 };

static unsigned exponent_of(double size)
{
    uint64_t bits = 0;
    memcpy(&bits, &size, sizeof bits);
    return (unsigned)(bits >> (DBL_MANT_DIG - 1));
}

/* Exponent 0 holds the zeros, which do not count. */
static double quantile(const uint32_t counts[EXPONENTS], double weight_count, double share)
{
    int exponent = 1;
    for (double below = counts[1]; below < share * weight_count && exponent + 2 < EXPONENTS;)
        below += counts[++exponent];
    return ldexp(1, exponent - (DBL_MAX_EXP - 1));
}

static struct weight_sizes measure_weights(const struct cell_grid *grid)
{
    const struct cell *end = grid->cells + grid->shape.cell_count;
    uint32_t counts[EXPONENTS] = {0};
    for (const struct cell *cell = grid->cells; cell < end; cell++)
        for (int i = 0; i < CELL_WEIGHTS; i++)
            counts[exponent_of(size_at(cell, i))]++;
    double weight_count = (double)grid->shape.cell_count * CELL_WEIGHTS - counts[0];
    struct weight_sizes sizes = {.high = quantile(counts, weight_count, HIGH_QUANTILE),
                                 .low = quantile(counts, weight_count, LOW_QUANTILE)};

    /* A sum for each index, so that the loop runs in vectors. */
    const double cap = SWEEP_OUTLIER * sizes.high;
    double largest[CELL_WEIGHTS] = {0}, capped[CELL_WEIGHTS] = {0}, total[CELL_WEIGHTS] = {0},
           used[CELL_WEIGHTS] = {0};
    for (const struct cell *cell = grid->cells; cell < end; cell++) {
        for (int i = 0; i < CELL_WEIGHTS; i++) {
            double size = size_at(cell, i);
            largest[i] = size > largest[i] ? size : largest[i];
            capped[i] += size < cap ? size : cap;
            total[i] += size;
            used[i] += size > 0 ? 1 : 0;
        }
    }
    double all = 0, links = 0, link_count = 0;
    for (int i = 0; i < CELL_WEIGHTS; i++) {
        sizes.largest = fmax(sizes.largest, largest[i]);
        sizes.total += total[i];
        all += capped[i];
        links += i >= FIRST_LINK ? capped[i] : 0;
        link_count += i >= FIRST_LINK ? used[i] : 0;
    }
    sizes.typical = all > 0 ? fmax(all / weight_count, links / fmax(link_count, 1)) : 1;
    return sizes;
}

static void round_cell(const struct cell *cell, double scale, double limit,
                       struct rounded_cell *rounded)
{
    for (int i = 0; i < CELL_WEIGHTS; i++)
        ((int32_t *)rounded)[i] = WHOLE_WEIGHT(int32_t, ((const double *)cell)[i] * scale, limit);
}

/* Costs must fit 32 bits, even if every weight is rounded up. */
static double choose_score_scale(const struct cell_grid *grid, struct weight_sizes sizes,
                                 enum fidelity *fidelity)
{
    double room = INT32_MAX - (double)grid->shape.cell_count * CELL_WEIGHTS;
    *fidelity = FIDELITY_EXACT;
    if (sizes.total == 0 ||
        (grid->model->integers && sizes.largest <= MAX_SCORE_WEIGHT && sizes.total <= room))
        return 1;
    double largest = fmin(sizes.largest, SCORE_OUTLIER * sizes.high);
    *fidelity = largest < sizes.largest ? FIDELITY_POOR : FIDELITY_ROUNDED;
    double total = fmin(sizes.total, largest * grid->shape.cell_count * CELL_WEIGHTS);
    return fmin(fmin(MAX_SCORE_WEIGHT / largest, room / total), DBL_MAX);
}

static int count_digits(double largest_weight)
{
    int digits = 1;
    for (int limit = SCORE_BASE; SIDE_QUBITS * largest_weight >= limit; limit *= SCORE_BASE)
        digits++;
    return digits;
}

static void fill_steps(struct rounding *rounding, const struct cell_grid *grid, double scale)
{
    struct grid_shape shape = grid->shape;
    /* The integers' memory serves for these weights first. */
    for (int32_t cell = 0; cell < shape.cell_count; cell++)
        round_cell(&grid->cells[cell], scale * (1 << STEP_FRACTION_BITS), MAX_STEP_WEIGHT,
                   &rounding->cells[cell]);
    for (enum side side = VERTICAL; side <= HORIZONTAL; side++) {
        struct line_step *step = rounding->tables.steps[side];
        for (int32_t line = 0; line < grid_line_count(shape, side); line++) {
            for (int32_t position = 0; position < grid_line_length(shape, side); position++) {
                const struct rounded_cell *cell =
                    &rounding->cells[grid_line_cell(shape, side, line, position)];
                rounding->kernels->fill_step(cell, cell - grid_step(shape, other_side(side)), side,
                                             step++);
            }
        }
    }
}

struct rounding rounding_make(const struct cell_grid *grid, const struct kernels *kernels)
{
    struct rounding rounding = {kernels, {grid->shape}};
    struct tables *tables = &rounding.tables;
    struct weight_sizes sizes = measure_weights(grid);
    double score_scale = choose_score_scale(grid, sizes, &rounding.fidelity);
    tables->digit_count = count_digits(fmin(ceil(sizes.largest * score_scale), MAX_SCORE_WEIGHT));
    double step_scale = fmin(TYPICAL_LINKS_COST / (SIDE_QUBITS * sizes.typical), DBL_MAX / 8);
    /* A whole factor keeps small integer weights exact. */
    rounding.has_exact_bytes = grid->model->integers && step_scale >= 2;
    if (rounding.has_exact_bytes)
        step_scale = floor(step_scale);
    bool loses_small = sizes.total > 0 && sizes.low * step_scale < LEAST_STEP_SHARE;
    if (loses_small || sizes.largest * step_scale > UINT8_MAX)
        rounding.fidelity = FIDELITY_POOR;

    size_t cell_count = (size_t)grid->shape.cell_count;
    size_t step_bytes =
        (size_t)grid->shape.rows * (size_t)grid->shape.columns * sizeof(struct line_step);
    const struct arena_part parts[] = {
        {&tables->steps[VERTICAL], step_bytes},
        {&tables->steps[HORIZONTAL], step_bytes},
        {&tables->scores, cell_count * (size_t)tables->digit_count * sizeof *tables->scores},
        {&rounding.cells, cell_count * sizeof *rounding.cells}};
    rounding.arena = arena_make(parts, COUNT_OF(parts));
    fill_steps(&rounding, grid, step_scale);
    for (size_t cell = 0; cell < cell_count; cell++) {
        round_cell(&grid->cells[cell], score_scale, MAX_SCORE_WEIGHT, &rounding.cells[cell]);
        kernels->fill_score(&rounding.cells[cell], tables->digit_count,
                            &tables->scores[cell * (size_t)tables->digit_count]);
    }
    return rounding;
}

void rounding_free(struct rounding *rounding)
{
    arena_free(&rounding->arena);
}
