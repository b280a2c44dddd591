/* The inner algorithm: the exact optimum on a subgraph H(w, x, i, j), with the other spins fixed.
 *
 * For x = 0 the subgraph is everything but the horizontal qubits of the columns c = i mod (w + 1),
 * apart from those in row j. So it is a comb: strips of up to w whole columns and the vertical
 * qubits of the columns between them are its teeth, and row j is its spine. For x = 1, rows and
 * columns change roles. */
#ifndef SELBY_SUBGRAPH_H
#define SELBY_SUBGRAPH_H

#include "search.h"

enum { MAX_WIDTH = 3 };

struct subgraph {
    enum side teeth; /* VERTICAL for x = 0 */
    int32_t phase;   /* i */
    int32_t spine;   /* j */
};

struct subgraph_solver;

struct subgraph_solver *subgraph_solver_make(const struct cell_grid *grid, int width);
void subgraph_solver_free(struct subgraph_solver *solver);
size_t subgraph_solver_bytes(struct grid_shape shape, int width);

/* Each half-cell tries its states in the order state ^ tie_order, and the first of equal cost wins.
 * Returns false, with the state unchanged, if the search was stopped. `search` may be NULL. */
bool subgraph_optimise(struct subgraph_solver *solver, struct subgraph subgraph,
                       const uint8_t *tie_order, uint8_t *state, const struct search *search);

#endif
