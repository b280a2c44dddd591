#include "strip.h"

#include "kernels/butterflies.h"

#include <math.h>
#include <string.h>

/* In chunks. A spin without terms halves its column's table, unless its bit lies within a chunk. */
static double work_of(struct strip strip)
{
    double work = 0;
    for (int32_t column = 0; column < strip.columns; column++)
        work += exp2(__builtin_popcountll(live_bits(&strip, column) >> CHUNK_BITS));
    return work;
}

struct strip strip_make(struct cell_grid *grid, int32_t grid_rows, int32_t grid_columns)
{
    struct strip across = {grid, HORIZONTAL, grid_rows, grid_columns};
    struct strip down = {grid, VERTICAL, grid_columns, grid_rows};
    if (grid_rows == grid_columns && grid_rows <= MAX_STRIP_ROWS)
        return work_of(down) < work_of(across) ? down : across;
    return grid_rows <= grid_columns ? across : down;
}

static struct cell *cell_at(const struct strip *strip, int32_t row, int32_t column)
{
    return &strip->grid->cells[strip_cell(strip, row, column)];
}

static double coupling_of(const struct strip *strip, const struct cell *cell, int own, int crossing)
{
    return strip->side == VERTICAL ? cell->couplings[own][crossing]
                                   : cell->couplings[crossing][own];
}

uint64_t link_weight(const struct strip *strip, int32_t column, int bit)
{
    if (column == 0 || bit >= SIDE_QUBITS * strip->rows)
        return 0;
    return (uint64_t)cell_at(strip, bit / SIDE_QUBITS, column - 1)
        ->links[strip->side][bit % SIDE_QUBITS];
}

/* Of the terms of one spin of the frontier. */
static double frontier_strength(const struct strip *strip, int32_t column, int bit)
{
    const struct cell *cell = cell_at(strip, bit / SIDE_QUBITS, column);
    int own = bit % SIDE_QUBITS;
    double strength = fabs(cell->fields[strip->side][own]);
    for (int crossing = 0; crossing < SIDE_QUBITS; crossing++)
        strength += fabs(coupling_of(strip, cell, own, crossing));
    return strength + fmax(cell->links[strip->side][own], (double)link_weight(strip, column, bit));
}

uint64_t live_bits(const struct strip *strip, int32_t column)
{
    uint64_t bits = 0;
    for (int bit = 0; bit < SIDE_QUBITS * strip->rows; bit++)
        bits |= (uint64_t)(frontier_strength(strip, column, bit) > 0) << bit;
    return bits;
}

/* An entry is at most the least one, plus the links that lead in, plus the column. A butterfly adds
 * one more link to it. */
double largest_column_cost(const struct strip *strip)
{
    double largest = 0, heaviest_link = 0;
    enum side crossing = other_side(strip->side);
    for (int32_t column = 0; column < strip->columns; column++) {
        double cost = 0;
        for (int bit = 0; bit < SIDE_QUBITS * strip->rows; bit++) {
            const struct cell *cell = cell_at(strip, bit / SIDE_QUBITS, column);
            int index = bit % SIDE_QUBITS;
            cost += frontier_strength(strip, column, bit) + fabs(cell->fields[crossing][index]) +
                    cell->links[crossing][index];
            heaviest_link = fmax(heaviest_link, cell->links[strip->side][index]);
        }
        largest = fmax(largest, cost);
    }
    return largest + heaviest_link;
}

/* Line 0 also bears the fields of the frontier. */
static uint64_t spin_cost(const struct strip *strip, const struct cell *cell, unsigned half,
                          int line, unsigned bit)
{
    double cost = term_cost(cell->fields[other_side(strip->side)][line], bit);
    for (int own = 0; own < SIDE_QUBITS; own++) {
        cost += term_cost(coupling_of(strip, cell, own, line), (half >> own & 1) ^ bit);
        cost += line == 0 ? term_cost(cell->fields[strip->side][own], half >> own & 1) : 0;
    }
    return (uint64_t)cost;
}

void column_costs_fill(const struct strip *strip, int32_t column, struct column_costs *costs)
{
    memset(costs, 0, sizeof *costs);
    for (int32_t row = 0; row < strip->rows; row++) {
        const struct cell *cell = cell_at(strip, row, column);
        for (int line = 0; line < SIDE_QUBITS; line++) {
            costs->links[row][line] = (uint64_t)cell->links[other_side(strip->side)][line];
            for (unsigned i = 0; i < 2 * HALF_CELL_STATES; i++)
                costs->spins[row][i / 2][line][i % 2] = spin_cost(strip, cell, i / 2, line, i % 2);
        }
    }
}

void add_row_costs(const struct column_costs *costs, int32_t row, uint64_t frontier,
                   uint64_t lines[SIDE_QUBITS][2])
{
    unsigned half = frontier >> SIDE_QUBITS * row & (HALF_CELL_STATES - 1);
    for (int line = 0; line < SIDE_QUBITS; line++)
        for (int bit = 0; bit < 2; bit++)
            lines[line][bit] += costs->spins[row][half][line][bit];
}

void cross_link(const struct column_costs *costs, int32_t row, uint64_t lines[SIDE_QUBITS][2])
{
    for (int line = 0; line < SIDE_QUBITS; line++) {
        for (int bit = 0; bit < 2; bit++) {
            uint64_t from_other = lines[line][!bit] + costs->links[row][line];
            lines[line][bit] = from_other < lines[line][bit] ? from_other : lines[line][bit];
        }
    }
}

static void choose_crossing_spins(const struct strip *strip, uint64_t frontier, uint8_t *state)
{
    struct column_costs costs;
    column_costs_fill(strip, strip->columns - 1, &costs);
    uint64_t lines[MAX_STRIP_ROWS + 1][SIDE_QUBITS][2] = {0};
    for (int32_t row = 0; row < strip->rows; row++) {
        add_row_costs(&costs, row, frontier, lines[row]);
        memcpy(lines[row + 1], lines[row], sizeof lines[row]);
        cross_link(&costs, row, lines[row + 1]);
    }
    unsigned half = 0;
    for (int32_t row = strip->rows - 1; row >= 0; row--) {
        for (int line = 0; line < SIDE_QUBITS; line++) {
            unsigned next = half >> line & 1;
            if (lines[row][line][!next] + costs.links[row][line] < lines[row][line][next])
                half ^= 1U << line;
        }
        state[half_cell(strip_cell(strip, row, strip->columns - 1), other_side(strip->side))] =
            (uint8_t)half;
    }
}

void fix_last_column(const struct strip *strip, uint64_t frontier, uint8_t *state)
{
    int32_t last = strip->columns - 1;
    choose_crossing_spins(strip, frontier, state);
    for (int32_t row = 0; row < strip->rows; row++) {
        unsigned half = frontier >> SIDE_QUBITS * row & (HALF_CELL_STATES - 1);
        state[half_cell(strip_cell(strip, row, last), strip->side)] = (uint8_t)half;
        for (int own = 0; last > 0 && own < SIDE_QUBITS; own++) {
            struct cell *before = cell_at(strip, row, last - 1);
            double *link = &before->links[strip->side][own];
            before->fields[strip->side][own] += half >> own & 1 ? *link : -*link;
            *link = 0;
        }
    }
}
