/* What the model puts on each edge. */
#ifndef LAGRANGE_TERMS_H
#define LAGRANGE_TERMS_H

#include "relaxation.h"

/* Exact costs have this many binary places. */
enum { COST_BITS = 53 };

/* Before there are groups, gives each edge its costs, by HALF_STATES * row + column. Each of the
 * model's terms is rounded down by itself, which changes none that is a whole number of units. A
 * field spin counts as +1, and a field belongs to the edge within its cell. */
void assign_costs(struct relaxation *relaxation);

/* Works out the edges' tables anew from the shares, so that rounding errors do not pile up. */
void refresh_edges(struct relaxation *relaxation);

/* The entry of a group edge's table that a state of the cell falls on. */
static inline size_t group_entry(const struct relaxation *relaxation, const struct cell *cell,
                                 enum side side, int32_t vertical, int32_t horizontal)
{
    const struct edge *edge = &relaxation->edges[cell->group_edges[side]];
    return (size_t)cell->groups[HALF_STATES * vertical + horizontal] *
               (size_t)edge_states(relaxation, edge, 1)->width +
           (size_t)(side == VERTICAL ? vertical : horizontal);
}

#endif
