#include "cut_loop.h"

#include "attempts.h"
#include "checkpoint.h"
#include "fixing.h"
#include "lib/base/clock.h"
#include "rounding.h"
#include "state_search.h"

#include <math.h>

void cut_loop_start(struct cut_loop *loop, struct cut_rounds *rounds)
{
    loop->rounds = rounds;
    loop->bnb = rounds->relaxation.bnb;
    loop->counted_evaluations = 0;
    if (loop->value_count > 0) {
        rounds_resume(rounds, (int)loop->value_count, loop->values[loop->value_count - 1]);
        attempts_resume(loop);
        return;
    }
    loop->is_long = rounds->is_root && rounds->merged.couplings.size >= LARGE_NODE_COUNT;
    loop->start = wall_seconds();
    loop->has_state_at_cutoff = loop->bnb->incumbent.needs_ties && holds_incumbent(rounds);
    attempts_start(loop);
}

/* The solver may be kept waiting here, so no clock must be running. */
static void count_work(struct cut_loop *loop)
{
    const double seconds_per_node = 8e-7, seconds_per_row = 5e-8,
                 seconds_per_entry = 2e-9; /* in a step, with separation */
    const struct relaxation *relaxation = &loop->rounds->relaxation;
    const struct sparse *couplings = &loop->rounds->merged.couplings;
    struct bnb *bnb = loop->bnb;
    const double start = wall_seconds();
    bnb->host->count_work(bnb->host,
                          (relaxation->evaluation_count - loop->counted_evaluations) *
                              (seconds_per_node * couplings->size +
                               seconds_per_row * relaxation->row_terms.count +
                               seconds_per_entry * couplings->row_start[couplings->size]));
    pthread_mutex_lock(&bnb->lock); /* also against a save */
    loop->counted_evaluations = relaxation->evaluation_count;
    loop->start += wall_seconds() - start;
    incumbent_refresh(&bnb->incumbent);
    pthread_mutex_unlock(&bnb->lock);
}

void cut_loop_end(struct cut_loop *loop)
{
    count_work(loop);
    cut_loop_free(loop);
}

static bool needs_floats(const struct cut_loop *loop)
{
    enum { NARROW_GAP = 10 }; /* in resolutions */
    const struct cut_rounds *rounds = loop->rounds;
    return rounds->count > 0 && has_fine_steps(rounds) &&
           cut_loop_gap(loop) < NARROW_GAP * rounds_resolution(rounds);
}

void cut_loop_run_round(struct cut_loop *loop)
{
    struct cut_rounds *rounds = loop->rounds;
    checkpoint_release(loop->bnb);
    checkpoint_if_due(loop->bnb);
    count_work(loop);
    checkpoint_hold(loop->bnb);
    rounds->needs_floats = needs_floats(loop);
    double start = wall_seconds();
    run_round(rounds);
    *APPEND(loop->values, loop->value_count) = rounds->value;
    loop->open_round = cut_loop_gap(loop) >= 0 ? rounds->count : loop->open_round;
    if (rounds->is_root || rounds->count == 1)
        round_by_hyperplanes(loop->bnb, rounds->relaxation.subproblem, 1);
    loop->round_seconds = wall_seconds() - start;
}

void cut_loop_follow_up(struct cut_loop *loop)
{
    prove_if_due(loop);
    seek_state_if_due(loop);
    loop->rounds->is_closed =
        bnb_is_closed_by(loop->bnb, loop->rounds->relaxation.subproblem->bound);
}

/* The rise of the value in a round, lately. It overshoots for some rounds after a polish, so it
 * counts from the least value of a stretch before the span. */
static double recent_rise(const struct cut_loop *loop, int span)
{
    const double stretches_in_span = 3;
    int end = loop->rounds->count - span;
    double earlier = INFINITY;
    for (int round = (int)fmax(end - 1 - span / stretches_in_span, 0); round < end; round++)
        earlier = fmin(earlier, loop->values[round]);
    return (loop->rounds->value - earlier) / span;
}

static double gain_of_branch(const struct cut_rounds *rounds)
{
    const double in_mean_row_norms =
        1.1; /* on a graph of any size, if it lies where the gap does */
    return in_mean_row_norms * relaxation_mean_norm(&rounds->relaxation);
}

double cut_loop_levels(const struct cut_loop *loop)
{
    return (cut_loop_gap(loop) + expected_shortfall(loop)) / gain_of_branch(loop->rounds);
}

/* How many rounds closing a node in one window by branching may be expected to take. */
static double rounds_in_tree(const struct cut_rounds *rounds)
{
    enum { SMALL_TREE_ROUNDS = 3, LARGE_TREE_ROUNDS = 15 };
    enum { TREE_WITH_ROWS_ROUNDS = 6, ROOT_WITH_ROWS_ROUNDS = 30 };
    if (rounds->relaxation.subproblem->rows)
        return rounds->is_root ? ROOT_WITH_ROWS_ROUNDS : TREE_WITH_ROWS_ROUNDS;
    return rounds->merged.couplings.size < LARGE_NODE_COUNT ? SMALL_TREE_ROUNDS : LARGE_TREE_ROUNDS;
}

/* Whether a round that gains so much is worth more than a branch, in windows. A tree has about
 * 2^levels leaves, so the round saves the share ln 2 * gain / (a branch's gain) of it. Below the
 * root, the children's rounds would bring most of that gain anyway. */
static bool pays_in_windows(const struct cut_loop *loop, double gain)
{
    const double rounds_in_young_leaf = 12, polish_by_age = 0.05, most_leaves_in_node = 2;
    const double least_rounds = 3, rounds_for_each_level = 0.5;
    const double share_for_root = 0.3; /* of the gain; branches would have brought the rest */
    const struct cut_rounds *rounds = loop->rounds;
    const double levels = cut_loop_levels(loop), saved = gain / gain_of_branch(rounds),
                 leaf = rounds_in_young_leaf + polish_by_age * rounds->relaxation.subproblem->age;
    if (!rounds->is_root)
        return rounds->count < least_rounds + rounds_for_each_level * fmin(levels, leaf) ||
               (levels < leaf * saved && rounds->count < most_leaves_in_node * leaf);
    /* A tree that is out of reach raises the bound by a branch's gain as the time doubles. */
    const double tree = fmin(share_for_root * leaf * exp2(levels), rounds->count);
    return levels < leaf * saved || tree * M_LN2 * saved > 1;
}

/* The estimate has passed the cutoff, but no proof follows. In windows each child would need a long
 * polish of its own, so the rounds get longer. */
static bool has_stalled_past_cutoff(const struct cut_loop *loop)
{
    enum { MOST_FAILURES = 3, MOST_FAILURES_WITH_ROWS = 4, MOST_WAIT = 10 };
    enum { MOST_FAILURES_IN_WINDOWS = 10, MOST_WAIT_IN_WINDOWS = 100 };
    int wait = loop->rounds->count - loop->proof_round;
    if (loop->rounds->relaxation.subproblem->rows && !loop->rounds->is_windowed)
        return loop->failed_proofs >= (loop->rounds->is_root ? 2 : 1) * MOST_FAILURES_WITH_ROWS ||
               (wait > MOST_WAIT && loop->rounds->count - loop->open_round > MOST_WAIT);
    if (loop->rounds->is_windowed)
        return loop->failed_proofs >= MOST_FAILURES_IN_WINDOWS ||
               loop->rounds->count >
                   2 * fmax(loop->proof_round, loop->open_round) + MOST_WAIT_IN_WINDOWS;
    return loop->failed_proofs >= MOST_FAILURES || wait > MOST_WAIT;
}

/* Fixing needs settled multipliers, and the value overshoots a known state until they are. */
static bool is_settling(const struct cut_loop *loop)
{
    enum { MOST_ROUNDS = 150, RESOLUTIONS = 2 };
    const struct cut_rounds *rounds = loop->rounds;
    return loop->has_state_at_cutoff && rounds->is_windowed && rounds->count < MOST_ROUNDS &&
           fabs((double)bnb_cutoff(loop->bnb) - rounds->value) >
               RESOLUTIONS * rounds_resolution(rounds);
}

bool cut_loop_is_spent(const struct cut_loop *loop)
{
    enum { LEAST_AGE_IN_WINDOWS = 25, LEAST_AGE_WITH_ROWS = 40, NO_TREE_ROUNDS = 1000 };
    /* The rise is taken over the last third of the rounds, since it is noisy. */
    enum { LEAST_SPAN = 3, LEAST_SPAN_WITHOUT_TREE = 12 };
    const double spans_in_all = 3;
    const struct cut_rounds *rounds = loop->rounds;
    int span = (int)fmax(loop->bnb->may_branch ? LEAST_SPAN : LEAST_SPAN_WITHOUT_TREE,
                         rounds->count / spans_in_all);
    if (rounds->count <= span + 1 || is_settling(loop))
        return false;
    const double gap = cut_loop_gap(loop) + expected_shortfall(loop);
    if ((rounds->is_windowed ? gap : cut_loop_gap(loop)) < 0)
        return has_stalled_past_cutoff(loop);
    if (rounds->is_windowed && rounds->relaxation.subproblem->age < LEAST_AGE_IN_WINDOWS)
        return false;
    /* The multipliers of rows may have far to climb before the value moves. */
    if (rounds->relaxation.subproblem->rows &&
        rounds->relaxation.subproblem->age < LEAST_AGE_WITH_ROWS)
        return false;
    const double rise = recent_rise(loop, span),
                 gain = rounds->is_windowed ? fmax(rise, 0) + shortfall_saved_by_round(loop) : rise;
    if (!loop->bnb->may_branch) /* only a stall ends the rounds */
        return !(gap < NO_TREE_ROUNDS * gain);
    return rounds->is_windowed ? !pays_in_windows(loop, gain)
                               : !(gap < rounds_in_tree(rounds) * gain);
}
