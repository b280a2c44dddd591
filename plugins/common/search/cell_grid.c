#include "common/search/cell_grid.h"

#include "lib/base/memory.h"
#include "lib/model/energy.h"

#include <math.h>

/* Turns marks into the number of marks before each, and returns how many there are. */
static int32_t number_marked(int32_t *marks, int32_t count)
{
    int32_t marked = 0;
    for (int32_t i = 0; i < count; i++) {
        int32_t is_marked = marks[i];
        marks[i] = marked;
        marked += is_marked;
    }
    return marked > 0 ? marked : 1;
}

static void make_room(struct cell_grid *grid)
{
    grid->cells = allocate((size_t)grid->shape.cell_count, sizeof *grid->cells);
    grid->places = allocate((size_t)grid->model->spin_count, sizeof *grid->places);
    grid->gauge = allocate(half_cell_count(grid->shape), 1);
}

static void place_spins(struct cell_grid *grid)
{
    const chimera_model *model = grid->model;
    const chimera_layout *layout = model->layout;
    int32_t *rows = allocate((size_t)layout->rows + (size_t)layout->columns, sizeof *rows);
    int32_t *columns = rows + layout->rows;
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        struct qubit_place place = qubit_place_of(layout->columns, layout->qubits[spin]);
        if (spin != layout->field_spin)
            rows[place.row] = columns[place.column] = 1;
    }
    struct grid_shape *shape = &grid->shape;
    shape->rows = number_marked(rows, layout->rows);
    shape->columns = number_marked(columns, layout->columns);
    shape->cell_count = grid_cell(*shape, shape->rows, shape->columns) + 1;
    make_room(grid);
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        int32_t qubit = layout->qubits[spin];
        struct qubit_place place = qubit_place_of(layout->columns, qubit);
        int32_t cell = grid_cell(*shape, rows[place.row], columns[place.column]);
        grid->places[spin] =
            spin == layout->field_spin ? CHIMERA_NONE : CELL_QUBITS * cell + qubit % CELL_QUBITS;
    }
    free(rows);
}

/* A place of CHIMERA_NONE makes it a field. */
static void add_weight(struct cell_grid *grid, int32_t first, int32_t second, double weight)
{
    uint32_t low = (uint32_t)(first < second ? first : second);
    uint32_t high = (uint32_t)(first < second ? second : first);
    if (first == CHIMERA_NONE || second == CHIMERA_NONE) {
        grid->cells[high / CELL_QUBITS].fields[high / SIDE_QUBITS % 2][high % SIDE_QUBITS] = weight;
        grid->has_fields = true;
    } else if (low / CELL_QUBITS == high / CELL_QUBITS) {
        grid->cells[low / CELL_QUBITS].couplings[low % SIDE_QUBITS][high % SIDE_QUBITS] = weight;
    } else {
        grid->cells[low / CELL_QUBITS].links[low / SIDE_QUBITS % 2][low % SIDE_QUBITS] = weight;
    }
}

/* Links form paths, so negating the spin after each positive one makes all of them negative. */
static void gauge_cell(struct cell_grid *grid, int32_t index)
{
    struct cell *cell = &grid->cells[index];
    double signs[2][SIDE_QUBITS];
    for (enum side side = VERTICAL; side <= HORIZONTAL; side++) {
        unsigned own = grid->gauge[half_cell(index, side)], positive = 0;
        for (int i = 0; i < SIDE_QUBITS; i++) {
            signs[side][i] = 1 - 2 * (int)(own >> i & 1);
            cell->fields[side][i] *= signs[side][i];
            positive |= (unsigned)(cell->links[side][i] > 0) << i;
            cell->links[side][i] = fabs(cell->links[side][i]);
        }
        grid->gauge[half_cell(index + grid_step(grid->shape, side), side)] =
            (uint8_t)(own ^ positive);
    }
    for (int vertical = 0; vertical < SIDE_QUBITS; vertical++)
        for (int horizontal = 0; horizontal < SIDE_QUBITS; horizontal++)
            cell->couplings[vertical][horizontal] *=
                signs[VERTICAL][vertical] * signs[HORIZONTAL][horizontal];
}

struct cell_grid cell_grid_make(const chimera_model *model)
{
    struct cell_grid grid = {.model = model};
    place_spins(&grid);
    for (int32_t spin = 0; model->has_fields && spin < model->spin_count; spin++)
        add_weight(&grid, CHIMERA_NONE, grid.places[spin], field_in_units(model, spin));
    for (int32_t i = 0; i < model->edge_count; i++)
        add_weight(&grid, grid.places[model->edges[i].u], grid.places[model->edges[i].v],
                   coupling_in_units(model, i));
    for (int32_t row = 0; row < grid.shape.rows; row++)
        for (int32_t column = 0; column < grid.shape.columns; column++)
            gauge_cell(&grid, grid_cell(grid.shape, row, column));
    return grid;
}

void cell_grid_free(struct cell_grid *grid)
{
    free(grid->cells);
    free(grid->places);
    free(grid->gauge);
}

void cell_grid_to_spins(const struct cell_grid *grid, const uint8_t *state, int8_t *spins)
{
    for (int32_t spin = 0; spin < grid->model->spin_count; spin++) {
        uint32_t place = (uint32_t)grid->places[spin], half = place / SIDE_QUBITS;
        bool is_placed = grid->places[spin] != CHIMERA_NONE;
        unsigned bit =
            is_placed ? (unsigned)(state[half] ^ grid->gauge[half]) >> place % SIDE_QUBITS & 1 : 0;
        spins[spin] = (int8_t)(1 - 2 * (int)bit);
    }
}

void cell_grid_from_spins(const struct cell_grid *grid, const int8_t *spins, uint8_t *state)
{
    int32_t field_spin = grid->model->layout->field_spin;
    int upward = field_spin == CHIMERA_NONE ? 1 : spins[field_spin];
    for (int32_t spin = 0; spin < grid->model->spin_count; spin++) {
        if (spin == field_spin)
            continue;
        uint32_t place = (uint32_t)grid->places[spin], half = place / SIDE_QUBITS;
        uint32_t bit = 1U << place % SIDE_QUBITS;
        state[half] |= (uint8_t)(((spins[spin] == upward ? 0 : bit) ^ grid->gauge[half]) & bit);
    }
}
