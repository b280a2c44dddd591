/* The work at one node of the tree: a cut loop, for as long as it pays, and then fixing. */
#ifndef SDP_NODE_H
#define SDP_NODE_H

#include "branch_choice.h"
#include "common/search/tree.h"
#include "loop_state.h"

struct bnb_node {
    struct tree_node in_tree;
    struct subproblem subproblem;
    struct proof_node *proof;
    int32_t size_to_fix_at;       /* it waits for fewer nodes after an attempt that has failed */
    struct cut_loop loop;         /* zeroed unless one is under way */
    bool is_closed, is_given_up;  /* it holds no better state */
    struct branch branch;         /* otherwise */
    struct bnb_node *children[2]; /* by whether the second is negated */
    bool is_spent;                /* it is no longer open, and has no subproblem */
    LIST_ENTRY(bnb_node) among_open;
};

/* Raises the subproblem's bound, and may merge nodes. It returns early if the host says to stop. */
void solve_node(struct bnb *bnb, struct team *team, struct bnb_node *node);

#endif
