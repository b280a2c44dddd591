/* Finds squares by their couplings 2 P a[i] a[j], the strongest first.
 *
 * Three variables of a row fix its scale. Each of their columns then gives every other factor, and
 * a variable belongs to the row if all three agree. Slack bits have the largest couplings, and
 * stand in one row only, so rows that overlap come off one by one. */
#ifndef LIFT_PEELING_H
#define LIFT_PEELING_H

#include "remainder.h"

/* Leaves the sides at 0. */
void peel_squares(struct remainder *remainder, chimera_host *host);

#endif
