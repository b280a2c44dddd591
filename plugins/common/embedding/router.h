/* Finds a cheap chain for one variable, by shortest paths to its neighbours' chains. */
#ifndef COMMON_EMBEDDING_ROUTER_H
#define COMMON_EMBEDDING_ROUTER_H

#include "common/embedding/chains.h"

struct router;

struct router *router_new(struct chains *chains);
void router_free(struct router *router);

/* These two give up where the chains' cost would pass the limit. */

/* For a variable without a chain: the end of the cheapest path from the chain at the end of `arc`
 * to that of any other neighbour. CHIMERA_NONE if there is none. */
int32_t router_find_root(struct router *router, int32_t variable, int32_t arc, int64_t cost_limit);
/* Grows the variable's chain, which has beads but no contacts, to every neighbour that has a chain,
 * the nearest first. Then trims it. */
bool router_grow(struct router *router, int32_t variable, int64_t cost_limit);

/* The number of couplers that all searches have looked at. */
int64_t router_work(const struct router *router);

#endif
