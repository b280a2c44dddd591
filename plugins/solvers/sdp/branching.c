#include "branching.h"

#include "certificate.h"
#include "common/search/tree.h"
#include "lib/base/memory.h"
#include "node.h"

#include <math.h>

struct entry {
    struct tree_node in_tree;
    struct bnb_node node;
    struct proof_node *child_proofs[2]; /* by whether the second node is negated */
};

static enum node_outcome process_node(void *context, struct tree_node *in_tree)
{
    struct bnb *bnb = context;
    struct entry *entry = (struct entry *)in_tree;
    struct team alone = {1, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};
    if (in_tree->depth > 0)
        solve_node(bnb, &alone, &entry->node);
    in_tree->bound = entry->node.subproblem.bound;
    if (entry->node.is_closed)
        return NODE_CLOSED;
    if (!bnb->may_branch || entry->node.is_given_up || bnb_must_stop(bnb))
        return NODE_LEFT;
    literal *members = subproblem_members(&entry->node.subproblem);
    branch_in_proof(entry->node.proof, members, entry->node.first, entry->node.second,
                    entry->child_proofs);
    free(members);
    return NODE_OPEN;
}

static struct tree_node *make_child(void *context, struct tree_node *in_tree, int is_negated)
{
    struct bnb *bnb = context;
    struct entry *parent = (struct entry *)in_tree;
    struct bnb_node *node = &parent->node;
    struct entry child = {
        .node = {subproblem_merge(&node->subproblem, node->second, 2 * node->first + is_negated),
                 parent->child_proofs[is_negated], node->depth + 1, node->size_to_fix_at}};
    child.in_tree.bytes = subproblem_bytes(&child.node.subproblem);
    bnb->bytes_in_tree += (size_t)child.in_tree.bytes;
    return duplicate(&child, 1, sizeof child);
}

static void free_node(void *context, struct tree_node *in_tree)
{
    struct bnb *bnb = context;
    subproblem_free(&((struct entry *)in_tree)->node.subproblem);
    bnb->bytes_in_tree -= (size_t)in_tree->bytes;
    free(in_tree);
}

static void report_bound(void *context, long double bound)
{
    struct bnb *bnb = context;
    pthread_mutex_lock(&bnb->lock);
    bnb->is_complete |= incumbent_bound(&bnb->incumbent, bound) || bound == INFINITY;
    pthread_mutex_unlock(&bnb->lock);
}

struct root_work {
    struct bnb *bnb;
    struct bnb_node *node;
};

static void solve_root(struct team *team, void *context)
{
    struct root_work *work = context;
    solve_node(work->bnb, team, work->node);
}

int32_t branch_and_bound(struct bnb *bnb, struct subproblem root, double spare_bytes)
{
    struct entry *entry = allocate(1, sizeof *entry);
    entry->node = (struct bnb_node){root, bnb->proof, 0, root.node_count};
    int32_t threads =
        team_run(bnb->host, bnb->task->threads, solve_root, &(struct root_work){bnb, &entry->node});
    const struct tree_rules rules = {bnb, process_node, make_child, free_node, report_bound};
    return tree_search_best_first(&rules, &entry->in_tree, bnb->host, threads, spare_bytes);
}
