#ifndef SDP_ROUNDING_H
#define SDP_ROUNDING_H

#include "bnb.h"

/* Cuts the factor by random hyperplanes, descends from each state, and merges their better clusters
 * into the incumbent. With constraints it only offers each state. */
void round_by_hyperplanes(struct bnb *bnb, struct subproblem *subproblem, int count);

/* The caller frees it. */
int8_t *state_by_hyperplane(struct subproblem *subproblem);

#endif
