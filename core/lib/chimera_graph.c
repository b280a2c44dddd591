#include "lib/chimera_graph.h"

bool chimera_has_coupler(int32_t columns, int32_t first, int32_t second)
{
    int32_t low = first < second ? first : second, high = first < second ? second : first;
    bool is_horizontal = low & SIDE_QUBITS;
    if (low / CELL_QUBITS == high / CELL_QUBITS)
        return !is_horizontal && (high & SIDE_QUBITS);
    if (is_horizontal)
        return high - low == CELL_QUBITS && high / CELL_QUBITS % columns != 0;
    return high - low == CELL_QUBITS * columns;
}

int chimera_higher_neighbours(int32_t rows, int32_t columns, int32_t qubit,
                              int32_t neighbours[MAX_HIGHER_NEIGHBOURS])
{
    struct qubit_place place = qubit_place_of(columns, qubit);
    int count = 0;
    if (place.side == HORIZONTAL) {
        if (place.column + 1 < columns)
            neighbours[count++] = qubit + CELL_QUBITS;
        return count;
    }
    for (int32_t index = 0; index < SIDE_QUBITS; index++)
        neighbours[count++] = qubit - place.index + SIDE_QUBITS + index;
    if (place.row + 1 < rows)
        neighbours[count++] = qubit + CELL_QUBITS * columns;
    return count;
}
