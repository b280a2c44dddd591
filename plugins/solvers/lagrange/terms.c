#include "terms.h"

#include "lib/base/memory.h"
#include "lib/model/energy.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* The spins of an edge are numbered 0 to 7, those of its columns first. This stands for +1. */
enum { CONSTANT_BIT = CELL_QUBITS };

static int bit_of_spin(const struct relaxation *relaxation, const struct edge *edge, int32_t spin)
{
    int32_t place = relaxation->places[spin];
    if (place == CHIMERA_NONE)
        return CONSTANT_BIT;
    if (place / SIDE_QUBITS == edge->ends[0])
        return SIDE_QUBITS + place % SIDE_QUBITS;
    return place / SIDE_QUBITS == edge->ends[1] ? place % SIDE_QUBITS : CHIMERA_NONE;
}

static unsigned spins_of_entry(int entry)
{
    return negative_spins(entry / HALF_STATES) << SIDE_QUBITS | negative_spins(entry % HALF_STATES);
}

static void add_term(const struct relaxation *relaxation, double weight, int first, int second,
                     int64_t *by_spins)
{
    assert(first >= 0 && second >= 0);
    double scaled = ldexp(weight, COST_BITS - relaxation->scale_exponent);
    int64_t if_equal = (int64_t)floor(scaled), if_different = (int64_t)floor(-scaled);
    for (int64_t bits = 0; weight != 0 && bits < CELL_STATES; bits++)
        by_spins[bits] +=
            if_equal + (-((bits >> first ^ bits >> second) & 1) & (if_different - if_equal));
}

static void add_terms_of_spin(const struct relaxation *relaxation, const struct edge *edge,
                              int32_t spin, int64_t *by_spins)
{
    const chimera_model *model = relaxation->model;
    bool is_within_cell = edge->ends[0] / CELL_VARIABLES == edge->ends[1] / CELL_VARIABLES;
    int own = bit_of_spin(relaxation, edge, spin);
    if (is_within_cell)
        add_term(relaxation, field_in_units(model, spin), own, CONSTANT_BIT, by_spins);
    for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++) {
        int other = bit_of_spin(relaxation, edge, model->neighbours[i]);
        if (other == CONSTANT_BIT ? is_within_cell : other > own)
            add_term(relaxation, coupling_in_units(model, model->neighbour_edges[i]), own, other,
                     by_spins);
    }
}

void assign_costs(struct relaxation *relaxation)
{
    for (struct edge *edge = relaxation->edges; edge < relaxation->edges + relaxation->edge_count;
         edge++) {
        int64_t by_spins[CELL_STATES] = {0};
        for (int end = 0; end < 2; end++) {
            const struct variable *half = &relaxation->variables[edge->ends[end]];
            for (int32_t i = 0; i < half->spin_count; i++)
                add_terms_of_spin(relaxation, edge, half->spins[i], by_spins);
        }
        edge->costs = allocate(CELL_STATES, sizeof *edge->costs);
        for (int entry = 0; entry < CELL_STATES; entry++)
            edge->costs[entry] = by_spins[spins_of_entry(entry)];
    }
}

static void reset_half_cell_edge(const struct relaxation *relaxation, struct edge *edge)
{
    const int64_t *costs = edge->costs;
    const struct states *rows = edge_states(relaxation, edge, 0),
                        *columns = edge_states(relaxation, edge, 1);
    for (int32_t i = 0; i < rows->count; i++)
        for (int32_t j = 0; j < columns->count; j++)
            edge->table[i * columns->width + j] =
                (float)costs[HALF_STATES * i + j] / (float)(1LL << COST_BITS);
}

static void reset_group_edge(const struct relaxation *relaxation, const struct cell *cell,
                             enum side side)
{
    const struct edge *own = &relaxation->edges[cell->edge],
                      *edge = &relaxation->edges[cell->group_edges[side]];
    const struct states *rows = edge_states(relaxation, own, 0),
                        *columns = edge_states(relaxation, own, 1);
    for (size_t entry = 0; entry < edge_size(relaxation, edge); entry++)
        edge->table[entry] = PENALTY;
    for (int32_t i = 0; i < rows->count; i++) {
        for (int32_t j = 0; j < columns->count; j++) {
            size_t entry = group_entry(relaxation, cell, side, i, j);
            own->table[i * columns->width + j] += cell->group_shares[side].now[entry];
            edge->table[entry] = -cell->group_shares[side].now[entry];
        }
    }
}

void refresh_edges(struct relaxation *relaxation)
{
    for (struct edge *edge = relaxation->edges; edge < relaxation->edges + relaxation->edge_count;
         edge++) {
        if (is_group_variable(edge->ends[0]))
            memset(edge->table, 0, edge_size(relaxation, edge) * sizeof *edge->table);
        else
            reset_half_cell_edge(relaxation, edge);
    }
    for (size_t cell = 0; relaxation->has_groups && cell < relaxation->cell_count; cell++)
        for (enum side side = VERTICAL; side <= HORIZONTAL; side++)
            reset_group_edge(relaxation, &relaxation->cells[cell], side);
    for (size_t i = 0; i < relaxation->cycle_count; i++) {
        const struct cycle *cycle = &relaxation->cycles[i];
        for (const struct cycle_leg *leg = cycle->legs; leg < cycle->legs + cycle->length; leg++) {
            struct edge *edge = &relaxation->edges[leg->edge];
            for (size_t entry = 0, size = edge_size(relaxation, edge); entry < size; entry++)
                edge->table[entry] -= leg->share.now[entry];
        }
    }
}
