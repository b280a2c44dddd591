/* Good states near the best one, by elimination of some spins while the others are held. */
#ifndef COMMON_EXPLORING_H
#define COMMON_EXPLORING_H

#include "common/elimination/census.h"

/* Fills the census's list, so that its cutoff is low from the start. It counts none. No other
 * thread may use the census meanwhile. */
void census_explore(struct census *census, struct incumbent *incumbent, uint64_t seed);

#endif
