/* The enumeration for a model with constraints or products, and for a census of any. */
#ifndef ENUMERATION_BACKTRACKING_H
#define ENUMERATION_BACKTRACKING_H

#include "common/search/incumbent.h"

/* Offers the states that beat the incumbent, and reports its proof if it comes to an end. */
void backtrack(struct incumbent *incumbent, const chimera_task *task);

#endif
