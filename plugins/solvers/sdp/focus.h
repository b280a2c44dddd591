/* Where on a large graph the gap lies. A state s lies above the bound by s' S s, and by
 * t ((b' s)^2 - 1) for each clique. The second part is local, and soon most of the gap: nearly all
 * cliques are tight at the incumbent, and the others gather in a few regions. */
#ifndef SDP_FOCUS_H
#define SDP_FOCUS_H

#include "relaxation.h"

/* Zeroed until its first update. */
struct focus {
    float *local_gaps; /* by node: its share of that part, smoothed over neighbours and rounds */
    float *weights;    /* by node: how much of the search for cliques it deserves, up to 1 */
    float mean_weight;
};

void focus_update(struct focus *focus, const struct relaxation *relaxation);
void focus_free(struct focus *focus);

/* By node: 1 or -1, as the incumbent has one of its spins. `is_held` says whether the incumbent is
 * feasible, and has them all so. The caller frees it. */
float *incumbent_by_node(struct bnb *bnb, const struct subproblem *subproblem, bool *is_held);

#endif
