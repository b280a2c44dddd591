/* The hard rows on a subproblem's nodes, and their penalties. */
#ifndef SDP_LIVE_ROWS_H
#define SDP_LIVE_ROWS_H

#include "subproblem.h"

/* Without rows, it has none. Drops the subproblem's products of rows that always hold in it. */
struct row_terms row_terms_of(struct subproblem *subproblem);
void row_terms_free(struct row_terms *terms);

/* After a change to the products or the rank. `mobilities` are 1 over the nodes' row norms, and the
 * penalties add to their `curvatures`. */
void row_terms_refresh(struct row_terms *terms, const struct subproblem *subproblem,
                       float penalty_scale, const float *mobilities, float *curvatures);

#endif
