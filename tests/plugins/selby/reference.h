/* The kernels in plain code, one lane at a time. */
#ifndef TESTS_SELBY_REFERENCE_H
#define TESTS_SELBY_REFERENCE_H

#include "solvers/selby/kernels/kernels.h"

enum {
    MOST_LINES = 9,
    MOST_CELLS = (MOST_LINES + 2) * (MOST_LINES + 2),
    MOST_SPINS = 8 * MOST_CELLS
};

void reference_step(const struct rounded_cell *cell, const struct rounded_cell *before,
                    enum side side, struct line_step *step);
void reference_sweep(const struct tables *tables, struct sweep sweep,
                     const struct random_pool *pool, struct lanes *states);
/* These go by the model's own energy. */
int64_t reference_cost(const struct cell_grid *grid, const struct lanes *states, int lane);
void reference_merge(const struct cell_grid *grid, struct lanes *kept, const struct lanes *offered);

void reference_anneal(const struct coarse_graph *graph, const int16_t *temperatures,
                      int sweep_count, const struct random_pool *pool, struct random *random,
                      uint32_t *bits);

void lane_to_spins(const struct cell_grid *grid, const struct lanes *states, int lane,
                   int8_t *spins);

#endif
