/* The rules that take nodes out. Each keeps at least one optimal state. */
#ifndef REDUCE_RULES_H
#define REDUCE_RULES_H

#include "shrinking_graph.h"

enum rule { RULE_DEGREE, RULE_DOMINATING, RULE_TRIANGLE, RULE_SIMILAR, RULE_ROOF, RULE_COUNT };

/* These look at one node, which is not the root, and take out at most one. */
bool apply_low_degree(struct shrinking_graph *graph, int32_t node);
bool apply_dominating_edge(struct shrinking_graph *graph, int32_t node);
bool apply_triangle(struct shrinking_graph *graph, int32_t node);

/* These look at the whole graph. */
void merge_similar_nodes(struct shrinking_graph *graph);
void fix_by_roof_duality(struct shrinking_graph *graph);

#endif
