/* Simulated annealing whose moves mend the rows that they break. Unless it is given a temperature,
 * it measures one at the start state, which should be a good one, by the share of the moves uphill
 * that would be taken there. */
#ifndef TABU_ANNEALING_H
#define TABU_ANNEALING_H

#include "effort.h"

/* With the short moves of moves.h, whose repairs are random. */
search_method anneal_with_exchanges;
/* Each repair is the best flip of all. That takes far longer, but mends any kind of row. */
search_method anneal_with_chains;

/* Sets the effort's first temperature, for a run that is to start from a worse state than this. */
void measure_cooling(const struct problem *problem, const int8_t *spins, bool uses_chains,
                     struct effort *effort);

#endif
