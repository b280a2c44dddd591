/* Counts and lists ground states. Most edges are the same in all of them, and what is left once
 * those are contracted is narrow enough for elimination. */
#ifndef MATCHING_RIGID_EDGES_H
#define MATCHING_RIGID_EDGES_H

#include "common/search/incumbent.h"
#include "relaxation.h"

/* For a model with a unit. Skips if the rest is too wide, or if excited states are wanted. */
chimera_result take_ground_state_census(struct relaxation *relaxation, struct incumbent *incumbent,
                                        const chimera_task *task);

#endif
