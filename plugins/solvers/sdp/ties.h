/* Forests of edges on which a factor has made up its mind. */
#ifndef SDP_TIES_H
#define SDP_TIES_H

#include "merged_graph.h"

/* Each node's entry is a literal that it equals: its own, at a root. */
literal *forest_make(int32_t size);
literal forest_root(literal *parents, literal member);
/* False if they are joined already. */
bool forest_join(literal *parents, struct tie tie);

/* Fills in up to one for each node. The strongest satisfied edges come first, since those are the
 * dearest to break. Returns how many there are. */
size_t choose_ties(const struct sparse *graph, const struct subproblem *subproblem,
                   struct tie *ties);
/* Drops those that the factor has come to doubt. Returns how many are left. */
size_t keep_unbroken(const struct subproblem *subproblem, struct tie *ties, size_t count);
/* Whether the factor leans the other way on one of them. */
bool has_reversed_tie(const struct subproblem *subproblem, const struct tie *ties, size_t count);

struct subproblem with_ties_merged(struct subproblem *subproblem, const struct tie *ties,
                                   size_t count);

#endif
