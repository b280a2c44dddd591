/* Recombines all replicas at once. Spins that keep their relative sign in every replica are
 * contracted into one node, and the much smaller graph that remains is annealed.
 *
 * This moves what no line can: the chains of an embedded problem, and the large domains in which
 * good states of a spin glass differ. */
#ifndef SELBY_CONTRACTION_H
#define SELBY_CONTRACTION_H

#include "rounding.h"

struct contraction;

struct contraction *contraction_make(const struct rounding *rounding);
void contraction_free(struct contraction *contraction);

/* Returns the number of nodes. */
int32_t contraction_build(struct contraction *contraction, const struct lanes *states);
/* Anneals each lane from where it was, and writes the states that result. */
void contraction_anneal(struct contraction *contraction, const struct random_pool *pool,
                        struct random *random, struct lanes *result);

#endif
