/* Proves a heaviest independent set, by branch and bound on covers with cliques. */
#ifndef AUTO_INDEPENDENT_SETS_H
#define AUTO_INDEPENDENT_SETS_H

#include "common/search/incumbent.h"

/* The share of all pairs of variables that may not both be 1, if the model says nothing else but
 * what each gains. It does so with rows that allow at most one, or with couplings that are
 * conflicts. 0 for any other model, and for one that is too large. */
double conflict_density(const chimera_model *model);

/* For a model with conflicts. Returns whether it came to an end, before so many operations on
 * words.
 */
bool prove_independent_set(struct incumbent *incumbent, double most_work);

#endif
