/* The qubits lie in 2 * size + 1 lines of 4 * size + 3 columns, less the top right and bottom left
 * ones. Corners have the even columns. After each line come the numbers of its bridges to the next,
 * which stand in every fourth column: from 0 below an even line, and from 2 below an odd one. */
#include "common/families/heavy_hex.h"

#include "common/families/plain_graphs.h"

enum { HEXAGON_WIDTH = 4 };

/* A qubit on a side, between two corners. */
static void add_side(struct working_graph *graph, struct product_list *triples, int32_t first,
                     int32_t middle, int32_t last)
{
    terms_add(&graph->terms, first, middle, 0);
    terms_add(&graph->terms, middle, last, 0);
    if (triples)
        product_list_add(triples, (int32_t[]){first, middle, last}, 3, 0);
}

bool heavy_hex_graph_make(struct working_graph *graph, int32_t size, struct product_list *triples,
                          struct error *error)
{
    const double qubits = 10.0 * size * size + 12.0 * size + 1, hexagons = 2.0 * size * size;
    if (!plain_graph_start(graph, qubits, qubits - 1 + hexagons, error))
        return false;
    const int32_t last_line = 2 * size, columns = HEXAGON_WIDTH * size + 3, bridges = size + 1;
    int32_t origin = 0; /* the number that column 0 of this line has, or would have */
    for (int32_t line = 0; line <= last_line; line++) {
        const int32_t first = line == last_line, end = columns - (line == 0);
        for (int32_t column = 1; column < end; column += 2) {
            const int32_t qubit = origin + column;
            if (column == first)
                terms_add(&graph->terms, qubit, qubit + 1, 0);
            else if (column == end - 1)
                terms_add(&graph->terms, qubit - 1, qubit, 0);
            else
                add_side(graph, triples, qubit - 1, qubit, qubit + 1);
        }
        const int32_t next_origin = origin + end + bridges - (line + 1 == last_line);
        for (int32_t bridge = 0; bridge < bridges && line < last_line; bridge++) {
            const int32_t column = HEXAGON_WIDTH * bridge + 2 * (line % 2);
            add_side(graph, triples, origin + column, origin + end + bridge, next_origin + column);
        }
        origin = next_origin;
    }
    return true;
}
