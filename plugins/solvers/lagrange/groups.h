/* The second level: each cell as one variable, whose 256 states are pooled into a few groups.
 *
 * A likely state is the centre of a group, and the others join the nearest centre. Cycles through
 * group variables then see whole cells, and the bound still covers every state. */
#ifndef LAGRANGE_GROUPS_H
#define LAGRANGE_GROUPS_H

#include "relaxation.h"

/* Adds the group variables, ties them to the links between cells, and gives the cycle round each
 * block a twin through its cells. */
void start_groups(struct relaxation *relaxation, float temperature, float threshold);

/* Gives the states that are likelier than the threshold groups of their own. */
void split_groups(struct relaxation *relaxation, float temperature, float threshold);

/* A step of the ascent, between the cell's own edge and the edges to its group variable. */
void balance_groups(struct relaxation *relaxation, struct cell *cell, float temperature,
                    float rate);

/* A step of momentum, for the same. */
void push_groups(struct relaxation *relaxation, struct cell *cell, struct momentum momentum);

#endif
