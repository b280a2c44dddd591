/* Lists of cliques in which each inequality has one spelling. */
#ifndef SDP_CLIQUES_H
#define SDP_CLIQUES_H

#include "kernels/rows.h"

/* Sorts the literals, takes out pairs that cancel, and makes the first positive. */
void clique_normalise(struct clique *clique);
int compare_cliques(const void *first, const void *second);

/* Equal cliques become one, with the sum of their multipliers, and single literals go. Returns how
 * many are left. */
size_t cliques_sort_and_pool(struct clique *cliques, size_t count);

#endif
