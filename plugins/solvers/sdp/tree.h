/* Branch-and-bound on several threads, the lowest bound first. */
#ifndef SDP_TREE_H
#define SDP_TREE_H

#include "search.h"

/* Reports the bound as it rises. Where the open subproblems would take more than `spare_bytes`, the
 * threads go depth first. Returns how many threads ran. */
int32_t search_tree(struct search *search, struct subproblem root, double spare_bytes);

#endif
