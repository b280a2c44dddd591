/* A node of the tree that has become narrow is solved by elimination. A census needs that at each
 * end of the tree that no bound closes. */
#ifndef SDP_NARROW_NODES_H
#define SDP_NARROW_NODES_H

#include "bnb.h"

/* Returns whether the census has had the subproblem's states. */
bool eliminate_node(struct bnb *bnb, const struct subproblem *subproblem,
                    const struct merged_graph *merged, bool is_last_resort);

#endif
