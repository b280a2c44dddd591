/* The rules of the tree: a branch merges two nodes of the graph, with either sign. */
#ifndef SDP_BRANCHING_H
#define SDP_BRANCHING_H

#include "bnb.h"

/* Solves and frees the open nodes. All threads work on the root, and then each on nodes of its own.
 * Reports the bound as it rises. Returns how many threads ran. */
int32_t branch_and_bound(struct bnb *bnb, double spare_bytes);

#endif
