/* Gives the squares their sides, and keeps those that are stiff enough to be constraints. */
#ifndef LIFT_SIDES_H
#define LIFT_SIDES_H

#include "remainder.h"

void settle_squares(struct remainder *remainder);

#endif
