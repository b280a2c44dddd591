#include "node.h"

#include "attempts.h"
#include "cut_loop.h"
#include "fixing.h"
#include "lib/base/clock.h"
#include "narrow_nodes.h"
#include "propagation.h"
#include "rounding.h"
#include "state_search.h"

#include <math.h>

/* Open nodes get a bound of their own at every third depth, and so does an attempt at fixing. */
enum { DEPTHS_BETWEEN_BOUNDS = 3 };

/* Once the relaxation has reached the incumbent's energy, the states near it are left to fixing. */
static bool seems_exact(const struct cut_loop *loop)
{
    const double vanished_gap = 0.6; /* in resolutions */
    const struct cut_rounds *rounds = loop->rounds;
    return loop->bnb->may_branch && has_fine_steps(rounds) &&
           cut_loop_gap(loop) < vanished_gap * rounds_resolution(rounds) && holds_incumbent(rounds);
}

/* Its best state may be so near the incumbent's energy that no polish is sharp enough. Branching
 * would then follow that state down to the last spin. */
static bool is_barely_past_cutoff(const struct cut_loop *loop)
{
    const struct cut_rounds *rounds = loop->rounds;
    return loop->bnb->may_branch && is_large_and_plain(rounds) && has_fine_steps(rounds) &&
           !rounds_are_over(rounds) && fabs(cut_loop_gap(loop)) < rounds_resolution(rounds) &&
           !holds_incumbent(rounds);
}

/* Returns whether all edges were fixed. On a small graph, branching is quicker than a second try.
 * With rows the value overshoots, and may pass the cutoff long before the multipliers have settled.
 */
static bool run_rounds(struct cut_loop *loop, struct subproblem *smaller)
{
    enum { NODES_FOR_EACH_TRY = 500, MOST_TRIES_IN_TREE = 2 };
    struct cut_rounds *rounds = loop->rounds;
    int tries_left = 1 + rounds->merged.couplings.size / NODES_FOR_EACH_TRY, next_try = 1;
    if (!rounds->is_root && tries_left > MOST_TRIES_IN_TREE)
        tries_left = MOST_TRIES_IN_TREE;
    do {
        cut_loop_run_round(loop);
        if (rounds->count >= next_try && seems_exact(loop)) {
            if (fix_all_edges(rounds, smaller))
                return true;
            if (rounds->is_closed || (--tries_left == 0 && !rounds->relaxation.subproblem->rows))
                return false;
            next_try = 2 * rounds->count;
        }
        cut_loop_follow_up(loop);
        if (loop->is_at_incumbent && !rounds_are_over(rounds))
            return fix_all_edges(rounds, smaller);
    } while (!rounds_are_over(rounds) && !cut_loop_is_spent(loop));
    return is_barely_past_cutoff(loop) && fix_all_edges(rounds, smaller);
}

/* A deep subtree pays for a careful choice, if that leaves the time for the node's own bound. */
static double affordable_candidates(const struct cut_loop *loop)
{
    const double for_each_leaf = 0.4, for_each_round_left = 0.1;
    if (!is_large_and_plain(loop->rounds))
        return 0;
    const double rounds_left =
        (loop->bnb->incumbent.deadline - wall_seconds()) / loop->round_seconds;
    return fmin(for_each_leaf * exp2(cut_loop_levels(loop)), for_each_round_left * rounds_left);
}

/* In windows a bound takes a long polish, which a small subtree is not worth. */
static bool is_bound_due(const struct bnb_node *node)
{
    enum { LEAST_LEVELS_IN_WINDOWS = 3 };
    const struct cut_rounds *rounds = node->loop.rounds;
    return node->in_tree.depth % DEPTHS_BETWEEN_BOUNDS == 0 &&
           (rounds->is_root || !rounds->is_windowed ||
            cut_loop_levels(&node->loop) > LEAST_LEVELS_IN_WINDOWS);
}

/* Returns whether edges were fixed, so that the node of the tree has to be taken up again. */
static bool bound_or_fix(struct cut_rounds *rounds, struct bnb_node *node,
                         struct subproblem *smaller)
{
    int32_t size = node->subproblem.node_count;
    rounds->proof = node->proof;
    rounds->is_root = node->in_tree.depth == 0;
    struct cut_loop *loop = &node->loop;
    cut_loop_start(loop, rounds);
    bool is_fixed = !rounds->is_closed && run_rounds(loop, smaller);
    if (!is_fixed)
        seek_last_state(loop);
    if (!is_fixed && !rounds_are_over(rounds) && loop->bnb->may_branch) {
        is_fixed = size <= node->size_to_fix_at && fix_sure_edges(rounds, smaller);
        if (!is_fixed && size <= node->size_to_fix_at)
            node->size_to_fix_at = size - DEPTHS_BETWEEN_BOUNDS;
        if (!is_fixed)
            node->branch = choose_branch(rounds, affordable_candidates(loop));
    }
    if (!is_fixed && is_bound_due(node))
        prove_last_bound(loop);
    node->is_closed = rounds->is_closed;
    node->proof = rounds->proof;
    cut_loop_end(loop);
    return is_fixed;
}

/* All its states have one energy, which rounding offers. A certificate needs no matrix for that. */
static void close_without_edges(struct bnb *bnb, struct bnb_node *node)
{
    round_by_hyperplanes(bnb, &node->subproblem, 1);
    proof_offer(node->proof, (struct proof_piece){INFINITY});
    node->is_closed = true;
}

/* Returns whether it needs no rounds. Only a census has the whole problem eliminated. */
static bool settle_without_bound(struct bnb *bnb, struct bnb_node *node,
                                 const struct merged_graph *merged, enum row_status status)
{
    const struct subproblem *subproblem = &node->subproblem;
    const bool takes_census = bnb->incumbent.takes_census,
               is_level =
                   merged->couplings.row_start[merged->couplings.size] == 0 && status == ROWS_HOLD;
    if (is_level && !takes_census)
        close_without_edges(bnb, node);
    else if (bnb->may_eliminate &&
             (takes_census || subproblem->node_count < subproblem->graph->node_count))
        node->is_closed = bnb_is_closed_by(bnb, subproblem->bound) ||
                          eliminate_node(bnb, subproblem, merged, is_level);
    return node->is_closed || is_level;
}

void solve_node(struct bnb *bnb, struct team *team, struct bnb_node *node)
{
    int32_t first_size = node->subproblem.node_count;
    for (bool is_fixed = !bnb_must_stop(bnb); is_fixed;) {
        const enum row_status status = propagate(&node->subproblem, &node->proof);
        if ((node->is_closed = status == ROWS_BROKEN))
            break;
        if (node->subproblem.node_count < first_size) /* a saved loop would no longer fit */
            cut_loop_free(&node->loop);
        struct merged_graph merged = merged_graph_of(&node->subproblem, bnb->weight_error);
        if (settle_without_bound(bnb, node, &merged, status)) {
            node->is_given_up = !node->is_closed;
            merged_graph_free(&merged);
            break;
        }
        if (bnb->split_depth > 0)
            merged_graph_split(&merged, bnb->split_depth);
        struct cut_rounds *rounds = rounds_start(bnb, team, &node->subproblem, merged);
        struct subproblem smaller;
        is_fixed = bound_or_fix(rounds, node, &smaller);
        rounds_free(rounds);
        if (is_fixed) {
            subproblem_free(&node->subproblem);
            node->subproblem = smaller;
        }
    }
    proof_close(node->proof);
    pthread_mutex_lock(&bnb->lock);
    bnb->statistics.node_count++;
    bnb->statistics.fixed_count += first_size - node->subproblem.node_count;
    pthread_mutex_unlock(&bnb->lock);
}
