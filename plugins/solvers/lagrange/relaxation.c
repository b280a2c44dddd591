#include "relaxation.h"

#include "common/search/proof.h"
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/model/energy.h"

#include <assert.h>
#include <math.h>
#include <string.h>

struct states states_make(int32_t count)
{
    assert(count >= 0 && count <= MAX_STATES);
    return (struct states){count, (count + ROW_ALIGNMENT - 1) / ROW_ALIGNMENT * ROW_ALIGNMENT};
}

float *table_allocate(const struct states *rows, const struct states *columns)
{
    return allocate_aligned((size_t)rows->width * (size_t)columns->width, sizeof(float));
}

int32_t add_edge(struct relaxation *relaxation, int32_t first, int32_t second)
{
    assert(relaxation->variables[first].edge_count < MAX_VARIABLE_EDGES &&
           relaxation->variables[second].edge_count < MAX_VARIABLE_EDGES);
    struct variable *ends[2] = {&relaxation->variables[first], &relaxation->variables[second]};
    int32_t edge = (int32_t)relaxation->edge_count;
    *APPEND(relaxation->edges, relaxation->edge_count) =
        (struct edge){{first, second}, table_allocate(&ends[0]->states, &ends[1]->states)};
    for (int end = 0; end < 2; end++)
        ends[end]->edges[ends[end]->edge_count++] = edge;
    return edge;
}

int32_t edge_between(const struct relaxation *relaxation, int32_t first, int32_t second)
{
    const struct variable *variable = &relaxation->variables[first];
    for (int32_t i = 0; i < variable->edge_count; i++) {
        const int32_t *ends = relaxation->edges[variable->edges[i]].ends;
        if ((ends[0] ^ ends[1] ^ first) == second)
            return variable->edges[i];
    }
    return CHIMERA_NONE;
}

static float *edge_table_allocate(const struct relaxation *relaxation, int32_t edge)
{
    return table_allocate(edge_states(relaxation, &relaxation->edges[edge], 0),
                          edge_states(relaxation, &relaxation->edges[edge], 1));
}

struct share share_allocate(const struct relaxation *relaxation, int32_t edge)
{
    return (struct share){edge_table_allocate(relaxation, edge),
                          edge_table_allocate(relaxation, edge)};
}

static void share_free(struct share share)
{
    free(share.now);
    free(share.before);
}

static struct cycle cycle_through(const struct relaxation *relaxation, const int32_t *variables,
                                  int32_t length)
{
    assert(length <= MAX_CYCLE_LENGTH);
    struct cycle cycle = {length, allocate((size_t)length, sizeof *cycle.legs)};
    for (int32_t i = 0; i < length; i++) {
        int32_t edge = edge_between(relaxation, variables[i], variables[(i + 1) % length]);
        assert(edge != CHIMERA_NONE);
        cycle.legs[i] = (struct cycle_leg){variables[i], edge};
        cycle.hash += random_scramble(1 + (uint64_t)edge);
    }
    return cycle;
}

static void append_cycle(struct relaxation *relaxation, struct cycle cycle)
{
    for (int32_t i = 0; i < cycle.length; i++)
        cycle.legs[i].share = share_allocate(relaxation, cycle.legs[i].edge);
    *APPEND(relaxation->cycles, relaxation->cycle_count) = cycle;
}

bool add_cycle(struct relaxation *relaxation, const int32_t *variables, int32_t length)
{
    struct cycle cycle = cycle_through(relaxation, variables, length);
    for (size_t i = 0; i < relaxation->cycle_count; i++) {
        if (relaxation->cycles[i].hash == cycle.hash) {
            free(cycle.legs);
            return false;
        }
    }
    append_cycle(relaxation, cycle);
    return true;
}

unsigned variable_spins(const struct relaxation *relaxation, int32_t variable, int32_t state)
{
    if (!is_group_variable(variable))
        return negative_spins(state);
    int32_t centre = relaxation->cells[variable / CELL_VARIABLES].centres[state];
    return negative_spins(centre / HALF_STATES) << SIDE_QUBITS |
           negative_spins(centre % HALF_STATES);
}

/* The layout's cells, and one more row and column, so that a strip has blocks too. */
struct grid {
    struct relaxation *relaxation;
    int32_t rows, columns;
    int32_t *cells; /* each plus 1 */
};

static int32_t *grid_slot(const struct grid *grid, int32_t row, int32_t column)
{
    return &grid->cells[(size_t)row * (size_t)(grid->columns + 1) + (size_t)column];
}

/* Makes the cell if need be. */
static int32_t variable_at(struct grid *grid, int32_t row, int32_t column, enum side side)
{
    struct relaxation *relaxation = grid->relaxation;
    int32_t *slot = grid_slot(grid, row, column);
    if (*slot == 0) {
        relaxation->variables = grow_by_one(relaxation->variables, relaxation->cell_count,
                                            CELL_VARIABLES * sizeof *relaxation->variables);
        *APPEND(relaxation->cells, relaxation->cell_count) = (struct cell){row, column};
        *slot = (int32_t)relaxation->cell_count;
    }
    return CELL_VARIABLES * (*slot - 1) + (int32_t)side;
}

static void place_spins(struct grid *grid)
{
    struct relaxation *relaxation = grid->relaxation;
    const chimera_layout *layout = relaxation->model->layout;
    for (int32_t spin = 0; spin < relaxation->model->spin_count; spin++) {
        relaxation->places[spin] = CHIMERA_NONE;
        if (layout->qubits[spin] == CHIMERA_NONE)
            continue;
        struct qubit_place place = qubit_place_of(layout->columns, layout->qubits[spin]);
        int32_t index = variable_at(grid, place.row, place.column, place.side);
        assert(relaxation->variables);
        struct variable *variable = &relaxation->variables[index];
        relaxation->places[spin] = SIDE_QUBITS * index + variable->spin_count;
        variable->spins[variable->spin_count++] = spin;
    }
}

struct block {
    int32_t variables[CELL_QUBITS];
};

/* Those in which at least two cells hold spins. */
static struct block *list_blocks(struct grid *grid, size_t *count)
{
    static const struct qubit_place corners[CELL_QUBITS] = {
        {0, 0, HORIZONTAL}, {0, 1, HORIZONTAL}, {0, 1, VERTICAL}, {1, 1, VERTICAL},
        {1, 1, HORIZONTAL}, {1, 0, HORIZONTAL}, {1, 0, VERTICAL}, {0, 0, VERTICAL}};
    int32_t last_with_spins = (int32_t)grid->relaxation->cell_count;
    struct block *blocks = NULL;
    for (int32_t row = 0; row == 0 || row + 1 < grid->rows; row++) {
        for (int32_t column = 0; column == 0 || column + 1 < grid->columns; column++) {
            int filled = 0;
            for (int i = 0; i < 4; i++) {
                int32_t slot = *grid_slot(grid, row + i / 2, column + i % 2);
                filled += slot > 0 && slot <= last_with_spins;
            }
            struct block *block = filled >= 2 ? APPEND(blocks, *count) : NULL;
            for (int i = 0; block && i < CELL_QUBITS; i++)
                block->variables[i] = variable_at(grid, row + corners[i].row,
                                                  column + corners[i].column, corners[i].side);
        }
    }
    return blocks;
}

static void connect_variables(struct relaxation *relaxation, const struct block *blocks,
                              size_t block_count)
{
    for (size_t cell = 0; cell < relaxation->cell_count; cell++) {
        int32_t first = CELL_VARIABLES * (int32_t)cell;
        for (int side = VERTICAL; side <= HORIZONTAL; side++) {
            struct variable *half = &relaxation->variables[first + side];
            half->states = states_make(half->spin_count > 0 ? 1 << half->spin_count
                                                            : 1 + relaxation->is_mirrored);
        }
        relaxation->cells[cell].edge = add_edge(relaxation, first + VERTICAL, first + HORIZONTAL);
    }
    for (const struct block *block = blocks; block < blocks + block_count; block++) {
        for (int i = 0; i < CELL_QUBITS; i += 2)
            if (edge_between(relaxation, block->variables[i], block->variables[i + 1]) ==
                CHIMERA_NONE)
                add_edge(relaxation, block->variables[i], block->variables[i + 1]);
        append_cycle(relaxation, cycle_through(relaxation, block->variables, CELL_QUBITS));
    }
}

struct relaxation relaxation_make(const chimera_model *model, const struct table_kernels *kernels)
{
    const chimera_layout *layout = model->layout;
    struct relaxation relaxation = {model, kernels,
                                    !model->has_fields && layout->field_spin == CHIMERA_NONE,
                                    .scale_exponent = proof_scale(model),
                                    .places = allocate((size_t)model->spin_count, sizeof(int32_t))};
    struct grid grid = {
        &relaxation, layout->rows, layout->columns,
        allocate((size_t)(layout->rows + 1) * (size_t)(layout->columns + 1), sizeof(int32_t))};
    place_spins(&grid);
    size_t block_count = 0;
    struct block *blocks = list_blocks(&grid, &block_count);
    connect_variables(&relaxation, blocks, block_count);
    free(blocks);
    free(grid.cells);
    return relaxation;
}

static float *copy_table(const struct relaxation *relaxation, int32_t edge, const float *table)
{
    return memcpy(edge_table_allocate(relaxation, edge), table,
                  edge_size(relaxation, &relaxation->edges[edge]) * sizeof *table);
}

static struct share copy_share(const struct relaxation *relaxation, int32_t edge,
                               struct share share)
{
    return (struct share){copy_table(relaxation, edge, share.now),
                          copy_table(relaxation, edge, share.before)};
}

struct relaxation relaxation_copy(const struct relaxation *source)
{
    struct relaxation copy = *source;
    copy.cells = duplicate(source->cells, source->cell_count, sizeof *copy.cells);
    copy.variables =
        duplicate(source->variables, source->cell_count, CELL_VARIABLES * sizeof *copy.variables);
    copy.edges = duplicate(source->edges, source->edge_count, sizeof *copy.edges);
    copy.cycles = duplicate(source->cycles, source->cycle_count, sizeof *copy.cycles);
    copy.places = duplicate(source->places, (size_t)source->model->spin_count, sizeof *copy.places);
    for (struct edge *edge = copy.edges; edge < copy.edges + copy.edge_count; edge++) {
        edge->table = copy_table(source, (int32_t)(edge - copy.edges), edge->table);
        edge->costs = edge->costs ? duplicate(edge->costs, CELL_STATES, sizeof *edge->costs) : NULL;
    }
    for (size_t i = 0; i < copy.cycle_count; i++) {
        struct cycle *cycle = &copy.cycles[i];
        cycle->legs = duplicate(cycle->legs, (size_t)cycle->length, sizeof *cycle->legs);
        for (struct cycle_leg *leg = cycle->legs; leg < cycle->legs + cycle->length; leg++)
            leg->share = copy_share(source, leg->edge, leg->share);
    }
    for (size_t i = 0; copy.has_groups && i < copy.cell_count; i++)
        for (int side = VERTICAL; side <= HORIZONTAL; side++)
            copy.cells[i].group_shares[side] = copy_share(source, copy.cells[i].group_edges[side],
                                                          copy.cells[i].group_shares[side]);
    return copy;
}

double relaxation_bytes(const struct relaxation *relaxation)
{
    size_t entries = relaxation->edge_count * 4 * CELL_STATES;
    for (size_t i = 0; i < relaxation->cycle_count; i++)
        for (int32_t leg = 0; leg < relaxation->cycles[i].length; leg++)
            entries +=
                2 * edge_size(relaxation, &relaxation->edges[relaxation->cycles[i].legs[leg].edge]);
    return (double)entries * sizeof(float);
}

void relaxation_free(struct relaxation *relaxation)
{
    for (size_t i = 0; i < relaxation->cycle_count; i++) {
        for (int32_t leg = 0; leg < relaxation->cycles[i].length; leg++)
            share_free(relaxation->cycles[i].legs[leg].share);
        free(relaxation->cycles[i].legs);
    }
    for (size_t i = 0; i < relaxation->edge_count; i++) {
        free(relaxation->edges[i].table);
        free(relaxation->edges[i].costs);
    }
    for (size_t i = 0; i < relaxation->cell_count; i++) {
        share_free(relaxation->cells[i].group_shares[VERTICAL]);
        share_free(relaxation->cells[i].group_shares[HORIZONTAL]);
    }
    void *lists[] = {relaxation->cells, relaxation->variables, relaxation->edges,
                     relaxation->cycles, relaxation->places};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        free(lists[i]);
}
