/* The enumeration for a model with constraints or products. It too loses no digit. */
#ifndef AUTO_BACKTRACKING_H
#define AUTO_BACKTRACKING_H

#include "common/search/incumbent.h"

/* Looks for states that beat the incumbent, until it has visited about `most_work` terms. Returns
 * whether it came to an end, and then reports its proof. */
bool backtrack(struct incumbent *incumbent, double most_work);

#endif
