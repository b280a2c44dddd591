#ifndef SDP_ROUNDING_H
#define SDP_ROUNDING_H

#include "bnb.h"

/* Cuts the factor by random hyperplanes, descends from each state, and merges their better clusters
 * into the incumbent. */
void round_by_hyperplanes(struct bnb *bnb, struct subproblem *subproblem, int count);

#endif
