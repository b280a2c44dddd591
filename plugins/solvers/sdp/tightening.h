/* The work at one node of the tree: rounds of cliques, for as long as they pay. */
#ifndef SDP_TIGHTENING_H
#define SDP_TIGHTENING_H

#include "search.h"

struct verdict {
    bool is_closed;        /* the subproblem holds no better state */
    int32_t first, second; /* otherwise: the nodes to branch on */
};

/* Raises the subproblem's bound. It returns early if the host says to stop. */
struct verdict tighten(struct search *search, struct subproblem *subproblem);

#endif
