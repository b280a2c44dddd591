/* Simulated annealing whose moves mend the rows that they break. It measures its temperatures at
 * the start state, which should be a good one, by the share of the moves uphill that would be taken
 * there. */
#ifndef TABU_ANNEALING_H
#define TABU_ANNEALING_H

#include "effort.h"

/* With the short moves of moves.h, whose repairs are random. */
search_method anneal_with_exchanges;
/* Each repair is the best flip of all. That takes far longer, but mends any kind of row. */
search_method anneal_with_chains;

#endif
