/* Tabu search: it takes the best single flip again and again, and forbids undoing one for a while.
 *
 * Broken constraints count with a multiplier, which rises while the state is infeasible and falls
 * while it is feasible. So the search keeps crossing the border, and a flip that breaks a row is
 * followed by the best repairs. Rows that stay broken gain weight. */
#ifndef TABU_TABU_SEARCH_H
#define TABU_TABU_SEARCH_H

#include "effort.h"

search_method tabu_search;

#endif
