/* IBM's heavy-hex lattices: hexagons with a qubit on each corner and on each side. */
#ifndef COMMON_HEAVY_HEX_H
#define COMMON_HEAVY_HEX_H

#include "common/hardware/working_graph.h"
#include "lib/model/draft_lists.h"

/* It has 2 * size rows of `size` hexagons, and IBM's qubit numbers. `triples`, unless it is NULL,
 * gets a product of weight 0 for each qubit on a side that has both its corners, with those. */
bool heavy_hex_graph_make(struct working_graph *graph, int32_t size, struct product_list *triples,
                          struct error *error);

#endif
