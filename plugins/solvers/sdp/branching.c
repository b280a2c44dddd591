#include "branching.h"

#include "certificate.h"
#include "checkpoint.h"
#include "open_nodes.h"

#include <math.h>

static void place_in_tree(struct bnb *bnb, struct bnb_node *node)
{
    node->in_tree.bound = node->subproblem.bound;
    node->in_tree.bytes = subproblem_bytes(&node->subproblem);
    bnb->bytes_in_tree += (size_t)node->in_tree.bytes;
}

/* The children take its place among the open nodes at once, so that a save has either. */
static void branch(struct bnb *bnb, struct bnb_node *node)
{
    literal *members = subproblem_members(&node->subproblem);
    struct proof_node *proofs[2];
    branch_in_proof(node->proof, members, node->branch.first, node->branch.second, proofs);
    free(members);
    for (int is_negated = 0; is_negated < 2; is_negated++) {
        const struct bnb_node child = {{node->in_tree.depth + 1},
                                       subproblem_merge(&node->subproblem, node->branch.second,
                                                        2 * node->branch.first + is_negated),
                                       proofs[is_negated],
                                       node->size_to_fix_at};
        node->children[is_negated] = duplicate(&child, 1, sizeof child);
        place_in_tree(bnb, node->children[is_negated]);
        open_nodes_add(bnb, node->children[is_negated]);
    }
}

static void free_content(struct bnb *bnb, struct bnb_node *node)
{
    open_nodes_remove(bnb, node);
    subproblem_free(&node->subproblem);
    cut_loop_free(&node->loop);
    bnb->bytes_in_tree -= (size_t)node->in_tree.bytes;
    node->is_spent = true;
}

static enum node_outcome process_node(void *context, struct tree_node *in_tree)
{
    struct bnb *bnb = context;
    struct bnb_node *node = (struct bnb_node *)in_tree;
    struct team alone = TEAM_OF_ONE;
    checkpoint_hold(bnb);
    if (in_tree->depth > 0)
        solve_node(bnb, &alone, node);
    in_tree->bound = node->subproblem.bound;
    enum node_outcome outcome = node->is_closed ? NODE_CLOSED : NODE_OPEN;
    if (outcome == NODE_OPEN && (!bnb->may_branch || node->is_given_up || bnb_must_stop(bnb))) {
        bnb->has_left_node = true;
        outcome = NODE_LEFT;
    }
    if (outcome == NODE_OPEN)
        branch(bnb, node);
    free_content(bnb, node);
    checkpoint_release(bnb);
    return outcome;
}

static struct tree_node *child_of(struct tree_node *parent, int is_negated)
{
    return &((struct bnb_node *)parent)->children[is_negated]->in_tree;
}

static void free_node(void *context, struct tree_node *in_tree)
{
    struct bnb_node *node = (struct bnb_node *)in_tree;
    if (!node->is_spent)
        free_content(context, node);
    free(node);
}

static void report_bound(void *context, long double bound)
{
    struct bnb *bnb = context;
    pthread_mutex_lock(&bnb->lock);
    bnb->is_complete |= incumbent_bound(&bnb->incumbent, bound) || bound == INFINITY;
    pthread_mutex_unlock(&bnb->lock);
}

static void solve_root(struct team *team, void *context)
{
    struct bnb *bnb = context;
    checkpoint_hold(bnb);
    solve_node(bnb, team, LIST_FIRST(&bnb->open_nodes));
    checkpoint_release(bnb);
}

int32_t branch_and_bound(struct bnb *bnb, double spare_bytes)
{
    int32_t threads = bnb->task->threads;
    if (LIST_FIRST(&bnb->open_nodes)->in_tree.depth == 0)
        threads = team_run(bnb->host, threads, solve_root, bnb);
    struct tree_node **nodes = allocate(bnb->open_count, sizeof(struct tree_node *));
    size_t count = 0;
    for (struct bnb_node *node = LIST_FIRST(&bnb->open_nodes); node;
         node = LIST_NEXT(node, among_open)) {
        place_in_tree(bnb, node);
        nodes[count++] = &node->in_tree;
    }
    const struct tree_rules rules = {bnb, process_node, child_of, free_node, report_bound};
    threads = tree_search_best_first(&rules, nodes, count, bnb->host, threads, spare_bytes);
    free((void *)nodes);
    return threads;
}
