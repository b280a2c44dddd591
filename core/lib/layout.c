#include "lib/layout.h"

#include "lib/chimera_graph.h"
#include "lib/memory.h"

#include <math.h>
#include <string.h>

/* One way to read the labels. */
struct reading {
    const chimera_model *model;
    int32_t *qubits; /* CHIMERA_NONE where the label is no qubit number */
    int32_t field_spin;
    int32_t cell_count, columns;
    int32_t misfit_count, first_misfit;
};

static bool is_isolated(const chimera_model *model, int32_t spin)
{
    return model->row_start[spin] == model->row_start[spin + 1];
}

static int32_t label_number(const char *label)
{
    int32_t number = 0;
    for (const char *digit = label; *digit; digit++) {
        bool is_padded = digit > label && number == 0;
        if (*digit < '0' || *digit > '9' || is_padded || number >= MAX_CHIMERA_QUBITS)
            return CHIMERA_NONE;
        number = 10 * number + (*digit - '0');
    }
    return *label && number < MAX_CHIMERA_QUBITS ? number : CHIMERA_NONE;
}

static void count_misfits(struct reading *reading)
{
    reading->misfit_count = 0;
    for (int32_t i = reading->model->edge_count - 1; i >= 0; i--) {
        chimera_edge edge = reading->model->edges[i];
        int32_t first = reading->qubits[edge.u], second = reading->qubits[edge.v];
        if (edge.u == reading->field_spin || edge.v == reading->field_spin)
            continue;
        if (first < 0 || second < 0 || !chimera_has_coupler(reading->columns, first, second)) {
            reading->misfit_count++;
            reading->first_misfit = i;
        }
    }
}

/* Vertical couplers span 8 * columns numbers. A majority vote, so that a stray edge is the one
 * that gets named. 0 if there are none. */
static int32_t columns_from_vertical_edges(const struct reading *reading)
{
    int32_t leader = 0, lead = 0;
    for (int32_t i = 0; i < reading->model->edge_count; i++) {
        int32_t first = reading->qubits[reading->model->edges[i].u];
        int32_t second = reading->qubits[reading->model->edges[i].v];
        int32_t span = abs(first - second);
        if (first < 0 || second < 0 || (first & SIDE_QUBITS) || span % CELL_QUBITS != 0)
            continue;
        if (lead == 0)
            leader = span;
        lead += span == leader ? 1 : -1;
    }
    return leader / CELL_QUBITS;
}

static void choose_columns(struct reading *reading)
{
    reading->columns = columns_from_vertical_edges(reading);
    if (reading->columns > 0) {
        count_misfits(reading);
        return;
    }
    /* Nothing fixes the width: take the smallest square if it fits, and else a single row. */
    reading->columns = (int32_t)ceil(sqrt(reading->cell_count));
    count_misfits(reading);
    if (reading->misfit_count > 0) {
        reading->columns = reading->cell_count;
        count_misfits(reading);
    }
}

static struct reading read_labels(const chimera_model *model, int32_t base, int32_t field_spin)
{
    struct reading reading = {model, allocate((size_t)model->spin_count, sizeof(int32_t)),
                              field_spin, .cell_count = 1};
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        int32_t qubit = label_number(model->labels[spin]) - base;
        /* An uncoupled spin with a far-off label must not stretch the grid. */
        bool is_stray = is_isolated(model, spin) && qubit / 1024 > model->spin_count + 8;
        if (spin == field_spin || qubit < 0 || is_stray)
            qubit = CHIMERA_NONE;
        reading.qubits[spin] = qubit;
        if (qubit / CELL_QUBITS >= reading.cell_count)
            reading.cell_count = qubit / CELL_QUBITS + 1;
    }
    choose_columns(&reading);
    return reading;
}

/* Spins that have no place yet are coupled to no qubit, so any free qubit will do. */
static chimera_layout complete(struct reading reading)
{
    int32_t next_qubit = CELL_QUBITS * reading.cell_count;
    for (int32_t spin = 0; spin < reading.model->spin_count; spin++)
        if (reading.qubits[spin] == CHIMERA_NONE && spin != reading.field_spin)
            reading.qubits[spin] = next_qubit++;
    int32_t rows = (next_qubit - 1) / CELL_QUBITS / reading.columns + 1;
    return (chimera_layout){
        sizeof(chimera_layout), CHIMERA_TOPOLOGY_CHIMERA, rows,        reading.columns,
        reading.qubits,         reading.field_spin,       CHIMERA_NONE};
}

static bool places_are_distinct(const chimera_model *model, const chimera_layout *layout)
{
    int32_t qubit_count = CELL_QUBITS * layout->rows * layout->columns;
    bool *is_taken = allocate((size_t)qubit_count, sizeof *is_taken);
    bool distinct = true;
    for (int32_t spin = 0; spin < model->spin_count && distinct; spin++) {
        int32_t qubit = layout->qubits[spin];
        if (spin == layout->field_spin)
            distinct = qubit == CHIMERA_NONE && !model->has_fields;
        else if (qubit < 0 || qubit >= qubit_count || is_taken[qubit])
            distinct = false;
        else
            is_taken[qubit] = true;
    }
    free(is_taken);
    return distinct;
}

static bool fits(const chimera_model *model, const chimera_layout *layout)
{
    if (!layout || layout->topology != CHIMERA_TOPOLOGY_CHIMERA || !layout->qubits ||
        layout->rows < 1 || layout->columns < 1 ||
        (int64_t)layout->rows * layout->columns > MAX_CHIMERA_QUBITS / CELL_QUBITS ||
        layout->field_spin < CHIMERA_NONE || layout->field_spin >= model->spin_count ||
        !places_are_distinct(model, layout))
        return false;
    struct reading reading = {model, (int32_t *)layout->qubits, layout->field_spin,
                              .columns = layout->columns};
    count_misfits(&reading);
    return reading.misfit_count == 0;
}

/* Tells a field spin from a qubit with a stray edge or two, which is more likely a mistake. */
static bool field_spin_is_plausible(const struct reading *reading, int32_t base)
{
    const chimera_model *model = reading->model;
    int32_t spin = reading->field_spin;
    if (spin == CHIMERA_NONE)
        return true;
    int32_t qubit = label_number(model->labels[spin]) - base, couplers = 0, others = 0;
    for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++) {
        int32_t neighbour = reading->qubits[model->neighbours[i]];
        if (qubit >= 0 && neighbour >= 0 && chimera_has_coupler(reading->columns, qubit, neighbour))
            couplers++;
        else
            others++;
    }
    return others > couplers && others >= 3;
}

/* None; the busiest spin; or, as sparse fields give few edges, one at either end of the labels. */
static int32_t field_spin_candidate(const chimera_model *model, int attempt)
{
    int32_t busiest = 0;
    for (int32_t spin = 1; spin < model->spin_count; spin++)
        if (model->row_start[spin + 1] - model->row_start[spin] >
            model->row_start[busiest + 1] - model->row_start[busiest])
            busiest = spin;
    const int32_t candidates[] = {CHIMERA_NONE, busiest, model->spin_count - 1, 0};
    return candidates[attempt];
}

chimera_layout layout_find(const chimera_model *model, const chimera_layout *proposed)
{
    if (fits(model, proposed))
        return (chimera_layout){
            sizeof(chimera_layout),
            proposed->topology,
            proposed->rows,
            proposed->columns,
            duplicate(proposed->qubits, (size_t)model->spin_count, sizeof(int32_t)),
            proposed->field_spin,
            CHIMERA_NONE};
    chimera_layout none = {sizeof none, .field_spin = CHIMERA_NONE};
    int32_t fewest_misfits = INT32_MAX;
    for (int attempt = 0; attempt < (model->has_fields ? 1 : 4); attempt++) {
        for (int32_t base = 0; base <= 1; base++) {
            struct reading reading = read_labels(model, base, field_spin_candidate(model, attempt));
            bool is_plausible = field_spin_is_plausible(&reading, base);
            if (is_plausible && reading.misfit_count == 0)
                return complete(reading);
            if (is_plausible && reading.misfit_count < fewest_misfits) {
                fewest_misfits = reading.misfit_count;
                none.offending_edge = reading.first_misfit;
            }
            free(reading.qubits);
        }
    }
    return none;
}

bool layout_is_chimera(const chimera_model *model, struct error *error)
{
    if (model->layout->topology == CHIMERA_TOPOLOGY_CHIMERA)
        return true;
    chimera_edge edge = model->edges[model->layout->offending_edge];
    return FAIL(error, "not a Chimera graph: the edge (%s, %s) is no coupler in D-Wave's numbering",
                model->labels[edge.u], model->labels[edge.v]);
}
