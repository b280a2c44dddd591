/* The work at one node of the tree: a cut loop, for as long as it pays, and then fixing. */
#ifndef SDP_NODE_H
#define SDP_NODE_H

#include "bnb.h"
#include "common/parallel/team.h"

struct bnb_node {
    struct subproblem subproblem;
    struct proof_node *proof;
    int32_t depth;
    int32_t size_to_fix_at;      /* it waits for fewer nodes after an attempt that has failed */
    bool is_closed, is_given_up; /* it holds no better state */
    int32_t first, second;       /* otherwise: the nodes to branch on, in this order */
};

/* Raises the subproblem's bound, and may merge nodes. It returns early if the host says to stop. */
void solve_node(struct bnb *bnb, struct team *team, struct bnb_node *node);

#endif
