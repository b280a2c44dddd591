/* A Chimera model as a grid of cells, each with two half-cells of 16 states.
 *
 * A state holds four bits for each half-cell; a set bit is a spin of -1. Its cost is the sum of
 * |weight| over the terms that it does not satisfy, so H = 2 * cost - total weight. Spins are
 * gauged so that every coupler between cells is satisfied by equal bits. */
#ifndef COMMON_CELL_GRID_H
#define COMMON_CELL_GRID_H

#include "lib/layout/chimera_graph.h"

#include <chimera/model.h>

enum { HALF_CELL_STATES = 1 << SIDE_QUBITS };

/* Weights are in the model's unit, if it has one. */
struct cell {
    double couplings[SIDE_QUBITS][SIDE_QUBITS]; /* by vertical, then horizontal qubit */
    double fields[2][SIDE_QUBITS];              /* by side */
    double links[2][SIDE_QUBITS]; /* the cost of differing from the next cell on that side's line */
};
enum { CELL_WEIGHTS = sizeof(struct cell) / sizeof(double) }; /* of a cell taken as one array */

/* The rows and columns that hold spins, inside a border of empty cells. */
struct grid_shape {
    int32_t rows, columns;
    int32_t cell_count; /* with the border */
};

struct cell_grid {
    struct grid_shape shape;
    struct cell *cells;
    const chimera_model *model;
    int32_t *places; /* by spin: CELL_QUBITS * cell + SIDE_QUBITS * side + index, or CHIMERA_NONE */
    uint8_t *gauge;  /* a state: the bits that are negated */
    bool has_fields;
};

static inline enum side other_side(enum side side)
{
    return side == VERTICAL ? HORIZONTAL : VERTICAL;
}

/* From a cell to the next one on a line of this side. */
static inline int32_t grid_step(struct grid_shape shape, enum side side)
{
    return side == VERTICAL ? shape.columns + 1 : 1;
}

static inline int32_t grid_cell(struct grid_shape shape, int32_t row, int32_t column)
{
    return (row + 1) * (shape.columns + 1) + column + 1;
}

/* The lines of the vertical side are the columns. */
static inline int32_t grid_line_count(struct grid_shape shape, enum side side)
{
    return side == VERTICAL ? shape.columns : shape.rows;
}

static inline int32_t grid_line_length(struct grid_shape shape, enum side side)
{
    return grid_line_count(shape, other_side(side));
}

static inline int32_t grid_line_cell(struct grid_shape shape, enum side side, int32_t line,
                                     int32_t position)
{
    return side == VERTICAL ? grid_cell(shape, position, line) : grid_cell(shape, line, position);
}

/* The index of a half-cell in a state. */
static inline size_t half_cell(int32_t cell, enum side side)
{
    return 2 * (size_t)cell + side;
}

static inline size_t half_cell_count(struct grid_shape shape)
{
    return 2 * (size_t)shape.cell_count;
}

/* For a coupling between two bits, or a field on the first if the second is 0. */
static inline double term_cost(double weight, unsigned differ)
{
    double unsatisfied = differ ? -weight : weight;
    return unsatisfied > 0 ? unsatisfied : 0;
}

/* The model must lie on a Chimera graph, and outlive the grid. */
struct cell_grid cell_grid_make(const chimera_model *model);
void cell_grid_free(struct cell_grid *grid);

void cell_grid_to_spins(const struct cell_grid *grid, const uint8_t *state, int8_t *spins);
/* `state` starts zeroed. */
void cell_grid_from_spins(const struct cell_grid *grid, const int8_t *spins, uint8_t *state);

#endif
