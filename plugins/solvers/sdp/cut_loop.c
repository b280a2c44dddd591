#include "cut_loop.h"

#include "fixing.h"
#include "lib/base/clock.h"
#include "lib/base/memory.h"
#include "rank.h"
#include "rounding.h"

#include <math.h>

/* From the first size on, a root takes long enough to be worth bounds on the way. From the second,
 * even its first dozen rounds do. */
enum { LARGE_NODE_COUNT = 200, HUGE_NODE_COUNT = 2500 };
enum { EARLY_REPORT = 13, USUAL_REPORT = 39, REPORT_SPACING = 3 };
/* From this round on, a polish would upset the rounds that follow, and works on a copy. */
enum { SETTLED_ROUND = 25 };
/* The last polish gets this share of the time so far, and so many rounds' time besides. */
#define LAST_POLISH_SHARE_OF_TIME 0.15
#define LAST_POLISH_SPARE_ROUNDS 2
/* The heuristic's next turn comes when the rounds so far have grown by this factor. */
#define HEURISTIC_SPACING 1.5

struct cut_loop cut_loop_start(struct cut_rounds *rounds)
{
    const struct subproblem *subproblem = rounds->relaxation.subproblem;
    /* What a polish is taken to lose until one has shown it, in resolutions. Inherited multipliers
     * have settled, and lose little. */
    const double in_one_window = 20, with_new_cliques = 17, with_inherited_cliques = 2.5;
    double in_windows = subproblem->age == 0 ? with_new_cliques : with_inherited_cliques;
    double resolutions = rounds->is_windowed ? in_windows : in_one_window;
    return (struct cut_loop){rounds,
                             rounds->relaxation.bnb,
                             rounds->is_root && subproblem->node_count >= LARGE_NODE_COUNT,
                             .shortfall = resolutions * rounds_resolution(rounds),
                             .next_report = subproblem->age == 0 ? 1 : USUAL_REPORT,
                             .start = wall_seconds(),
                             .has_state_at_cutoff = rounds->relaxation.bnb->incumbent.needs_ties &&
                                                    holds_incumbent(rounds)};
}

/* In a census, states lie right at the cutoff, and the value overshoots them for long. No bound can
 * follow from that, so the loop should go on to fixing. */
double cut_loop_gap(const struct cut_loop *loop)
{
    const double overshoot = 4 * rounds_resolution(loop->rounds);
    const struct incumbent *incumbent = &loop->bnb->incumbent;
    const bool has_ties = incumbent->takes_census && incumbent->step > 2 * overshoot;
    const double gap = (double)bnb_cutoff(loop->bnb) - loop->rounds->value;
    return has_ties ? fmax(gap, loop->has_state_at_cutoff ? 0 : -INFINITY) + overshoot : gap;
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
    loop->counted_evaluations = relaxation->evaluation_count;
    loop->start += wall_seconds() - start;
    pthread_mutex_lock(&bnb->lock);
    incumbent_refresh(&bnb->incumbent);
    pthread_mutex_unlock(&bnb->lock);
}

void cut_loop_free(struct cut_loop *loop)
{
    count_work(loop);
    free(loop->values);
}

void cut_loop_run_round(struct cut_loop *loop)
{
    struct cut_rounds *rounds = loop->rounds;
    count_work(loop);
    double start = wall_seconds();
    run_round(rounds);
    *APPEND(loop->values, loop->value_count) = rounds->value;
    loop->open_round = cut_loop_gap(loop) >= 0 ? rounds->count : loop->open_round;
    if (rounds->is_root || rounds->count == 1)
        round_by_hyperplanes(loop->bnb, rounds->relaxation.subproblem, 1);
    rounds->seconds += loop->round_seconds = wall_seconds() - start;
}

/* A longer polish loses less, so it gets a share of the work so far. */
static int polish_steps_of(const struct cut_loop *loop)
{
    enum { LEAST_STEPS = 44 };
    const double in_windows = 5, in_one_window = 2.25; /* steps for each round so far */
    return (int)fmax(LEAST_STEPS, (loop->rounds->is_windowed ? in_windows : in_one_window) *
                                      loop->rounds->count);
}

/* What a proof and its certificate may take, after the polish. Both grow with the cliques. */
static double seconds_to_prove(const struct cut_loop *loop)
{
    enum { LAST_PROOFS = 2, LAST_ROUNDS = 5 }; /* as long as so many of either */
    return loop->is_long
               ? fmax(LAST_PROOFS * loop->proof_seconds, LAST_ROUNDS * loop->round_seconds)
               : 0;
}

static void attempt_proof(struct cut_loop *loop, enum aim aim, int step_count)
{
    enum { STEPS_FOR_EACH_HYPERPLANE = 4 }; /* so that rounding costs a share of the polish */
    const double share_for_factoring = 0.7; /* of the reserve; the rest settles the diagonal */
    struct cut_rounds *rounds = loop->rounds;
    struct subproblem *subproblem = rounds->relaxation.subproblem, saved = {0};
    if (rounds->is_windowed && rounds->count > SETTLED_ROUND) {
        saved = subproblem_copy(subproblem);
        widen_factor(subproblem,
                     subproblem->rank < MAX_RANK_IN_ROUNDS ? subproblem->rank + CHUNK : MAX_RANK);
    }
    double deadline = loop->bnb->incumbent.deadline, reserve = seconds_to_prove(loop);
    double estimate = polish(rounds, step_count, deadline - reserve), start = wall_seconds();
    if (subproblem->age > 1)
        loop->shortfall = fmax(rounds->value - estimate, 0) + rounds_resolution(rounds);
    if (loop->is_long && subproblem->age > 1)
        round_by_hyperplanes(loop->bnb, subproblem,
                             (int)fmin(step_count, STEPS_FOR_EACH_HYPERPLANE * rounds->count) /
                                 STEPS_FOR_EACH_HYPERPLANE);
    loop->proof_round = rounds->count;
    if (aim != ONLY_TO_CLOSE || estimate > bnb_cutoff(loop->bnb)) {
        prove_bound(rounds, aim, step_count,
                    subproblem->age > 1 ? deadline - share_for_factoring * reserve : deadline);
        loop->proof_seconds = wall_seconds() - start;
    }
    if (saved.factor) {
        subproblem_restore(subproblem, saved);
        if (subproblem->rows) /* their sums have the factor's shape */
            relaxation_refresh(&rounds->relaxation, rounds->settings.penalty_scale);
    }
}

/* The estimate has to pass the cutoff by about what the last polish lost, or by less as the
 * multipliers settle. */
static bool may_close(const struct cut_loop *loop)
{
    enum { FIRST_ROUND_IN_WINDOWS = 12 };
    /* A failed attempt is followed by a pause, which grows so that attempts stay a small share. */
    enum { LEAST_PAUSE = 2, ROUNDS_FOR_LONGER_PAUSE = 5 };
    const double head_start = 12;    /* in rounds: the loss falls as 1 / (round + this)^2 */
    const double hoped_share = 0.65; /* of that loss, since an attempt costs less than waiting */
    const struct cut_rounds *rounds = loop->rounds;
    double settling = (loop->proof_round + head_start) / (rounds->count + head_start);
    settling = rounds->is_root && loop->proof_round <= 1 ? 1 : settling * settling;
    int next_round = loop->proof_round > 0 ? loop->proof_round + LEAST_PAUSE +
                                                 loop->proof_round / ROUNDS_FOR_LONGER_PAUSE
                                           : 1;
    return rounds->count >= next_round &&
           (!rounds->is_windowed || rounds->count >= FIRST_ROUND_IN_WINDOWS) &&
           cut_loop_gap(loop) + hoped_share * loop->shortfall * settling < 0;
}

/* The last bound has to be proved, and its certificate written, before the time is up. Returns
 * whether that has been done now. */
static bool meet_deadline(struct cut_loop *loop)
{
    const double step_speedup = 1.5; /* of a polish over a round, which also separates */
    const double least_round_seconds = 1e-6;
    const struct cut_rounds *rounds = loop->rounds;
    double now = wall_seconds();
    double seconds_left = loop->bnb->incumbent.deadline - seconds_to_prove(loop) - now;
    if (!loop->is_long || loop->has_met_deadline || rounds->relaxation.subproblem->age <= 1 ||
        seconds_left > LAST_POLISH_SHARE_OF_TIME * (now - loop->start) +
                           LAST_POLISH_SPARE_ROUNDS * loop->round_seconds)
        return false;
    loop->has_met_deadline = true;
    double rounds_left =
        fmin(fmax(seconds_left / (loop->round_seconds + least_round_seconds), 1), rounds->count);
    attempt_proof(loop, ANY_BOUND, (int)(step_speedup * rounds_left * rounds->settings.step_count));
    proof_close(rounds->proof);
    return true;
}

static void prove_if_due(struct cut_loop *loop)
{
    struct cut_rounds *rounds = loop->rounds;
    if (loop->is_long && !loop->has_met_deadline && rounds->count >= loop->next_report) {
        attempt_proof(loop, ANY_BOUND, polish_steps_of(loop));
        int first = rounds->merged.couplings.size < HUGE_NODE_COUNT ? USUAL_REPORT : EARLY_REPORT;
        loop->next_report = rounds->count == 1 ? first : REPORT_SPACING * rounds->count;
    } else if (may_close(loop)) {
        bool is_worth_reporting = loop->is_long && rounds->count > USUAL_REPORT;
        attempt_proof(loop, is_worth_reporting ? ANY_BOUND : ONLY_TO_CLOSE, polish_steps_of(loop));
        loop->failed_proofs++;
    }
}

/* It takes a few per cent of the time of so many rounds. It works on a copy of the incumbent, which
 * other threads may improve meanwhile. */
static void run_heuristic(const struct cut_loop *loop, double round_count)
{
    const double effort_per_spin_and_round = 40, most_share_of_time_left = 0.25;
    struct bnb *bnb = loop->bnb;
    chimera_task task = *bnb->task;
    task.seed = random_bits(&loop->rounds->relaxation.subproblem->random) >> 2;
    task.time_limit = most_share_of_time_left * (bnb->incumbent.deadline - wall_seconds());
    if (!bnb->uses_heuristic)
        return;
    pthread_mutex_lock(&bnb->lock);
    struct incumbent copy = bnb->incumbent;
    task.start = copy.state = duplicate(copy.state, (size_t)task.model->spin_count, 1);
    pthread_mutex_unlock(&bnb->lock);
    /* With constraints, rounding seldom gives a feasible state, and the heuristic mends it. */
    struct subproblem *subproblem = loop->rounds->relaxation.subproblem;
    int8_t *rounded = subproblem->rows ? state_by_hyperplane(subproblem) : NULL;
    task.start = rounded ? rounded : task.start;
    incumbent_run_heuristic(&copy, &task,
                            effort_per_spin_and_round * round_count /
                                fmin(task.model->spin_count, LONGEST_HEURISTIC_SPINS));
    pthread_mutex_lock(&bnb->lock);
    if (incumbent_is_feasible(&copy))
        incumbent_offer(&bnb->incumbent, copy.state);
    pthread_mutex_unlock(&bnb->lock);
    free(rounded);
    free(copy.state);
}

/* The rounds go on for longer on a hard problem, where the first state may not be the best. */
static void seek_state_at_root(struct cut_loop *loop, int round_count)
{
    enum { HYPERPLANES_FOR_EACH_ROUND = 2 };
    if (!loop->is_long || loop->has_met_deadline || rounds_are_over(loop->rounds))
        return;
    loop->heuristic_round = loop->rounds->count;
    round_by_hyperplanes(loop->bnb, loop->rounds->relaxation.subproblem,
                         HYPERPLANES_FOR_EACH_ROUND * loop->rounds->count);
    run_heuristic(loop, round_count);
}

/* A state that is one step off makes the tree of a large sparse graph far larger, and branching is
 * slow to find the better one. So it is with constraints. */
static void seek_state_in_tree(const struct cut_loop *loop)
{
    const struct cut_rounds *rounds = loop->rounds;
    struct bnb *bnb = loop->bnb;
    const bool is_large = rounds->is_windowed && bnb->task->model->spin_count >= LARGE_NODE_COUNT;
    if (rounds->is_root || !(is_large || rounds->relaxation.subproblem->rows) ||
        rounds_are_over(rounds) || !pthread_equal(pthread_self(), bnb->first_thread))
        return;
    pthread_mutex_lock(&bnb->lock);
    double round_count = bnb->round_count / bnb->task->threads;
    pthread_mutex_unlock(&bnb->lock);
    if (round_count < HEURISTIC_SPACING * bnb->heuristic_round)
        return;
    run_heuristic(loop, round_count - bnb->heuristic_round);
    bnb->heuristic_round = round_count;
}

void cut_loop_follow_up(struct cut_loop *loop)
{
    enum { FIRST_HEURISTIC_ROUND = 16 };
    struct cut_rounds *rounds = loop->rounds;
    if (!meet_deadline(loop))
        prove_if_due(loop);
    if (rounds->count >= FIRST_HEURISTIC_ROUND &&
        rounds->count >= HEURISTIC_SPACING * loop->heuristic_round)
        seek_state_at_root(loop, rounds->count - loop->heuristic_round);
    rounds->is_closed = bnb_is_closed_by(loop->bnb, rounds->relaxation.subproblem->bound);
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

/* How many rounds closing this gap by branching may be expected to take. That doubles with each
 * part of the gap that one branch closes, and on a large graph a branch helps in just one region.
 */
static double rounds_in_tree(const struct cut_loop *loop, double gap)
{
    enum { NODES_IN_REGION = 400 };
    /* In one window a branch soon pays. Without a tree, only a stall should end the rounds. */
    enum { SMALL_TREE_ROUNDS = 3, LARGE_TREE_ROUNDS = 15, NO_TREE_ROUNDS = 1000 };
    enum { TREE_WITH_ROWS_ROUNDS = 6, ROOT_WITH_ROWS_ROUNDS = 30 };
    const double rounds_in_one_region = 4;
    const double gain_of_branch = 4.5;          /* in mean row norms, if there is one region */
    const double most_times_rounds_so_far = 10; /* or a large gap would keep it here for ever */
    const struct cut_rounds *rounds = loop->rounds;
    int32_t size = rounds->merged.couplings.size;
    if (!loop->bnb->may_branch)
        return NO_TREE_ROUNDS;
    if (rounds->relaxation.subproblem->rows && !rounds->is_windowed)
        return rounds->is_root ? ROOT_WITH_ROWS_ROUNDS : TREE_WITH_ROWS_ROUNDS;
    if (!rounds->is_windowed)
        return size < LARGE_NODE_COUNT ? SMALL_TREE_ROUNDS : LARGE_TREE_ROUNDS;
    double regions = fmax(1, (double)size / NODES_IN_REGION),
           least = rounds_in_one_region * regions * regions;
    double gain = gain_of_branch * rounds->relaxation.total_norm / size / regions;
    return fmin(least * exp2(gap / gain), fmax(least, most_times_rounds_so_far * rounds->count));
}

/* The estimate has passed the cutoff, but no proof follows. In windows a branch helps less, so the
 * rounds get longer. */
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
               wait > loop->proof_round + MOST_WAIT_IN_WINDOWS;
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
    enum { LEAST_AGE_IN_WINDOWS = 25, LEAST_AGE_WITH_ROWS = 40 };
    /* The rise is taken over the last third of the rounds, since it is noisy. */
    enum { LEAST_SPAN = 3, LEAST_SPAN_WITHOUT_TREE = 12 };
    const double spans_in_all = 3;
    const struct cut_rounds *rounds = loop->rounds;
    int span = (int)fmax(loop->bnb->may_branch ? LEAST_SPAN : LEAST_SPAN_WITHOUT_TREE,
                         rounds->count / spans_in_all);
    if (rounds->count <= span + 1 || is_settling(loop))
        return false;
    if (cut_loop_gap(loop) < 0)
        return has_stalled_past_cutoff(loop);
    if (rounds->is_windowed && rounds->relaxation.subproblem->age < LEAST_AGE_IN_WINDOWS)
        return false;
    /* The multipliers of rows may have far to climb before the value moves. */
    if (rounds->relaxation.subproblem->rows &&
        rounds->relaxation.subproblem->age < LEAST_AGE_WITH_ROWS)
        return false;
    double gap = cut_loop_gap(loop) + loop->shortfall;
    return !(gap < rounds_in_tree(loop, gap) * recent_rise(loop, span));
}

void cut_loop_seek_last_state(struct cut_loop *loop)
{
    seek_state_at_root(loop, loop->rounds->count);
    seek_state_in_tree(loop);
    loop->rounds->is_closed =
        bnb_is_closed_by(loop->bnb, loop->rounds->relaxation.subproblem->bound);
}

void cut_loop_prove_last_bound(struct cut_loop *loop)
{
    enum { THOROUGH_STEPS = 1000 };
    int step_count = polish_steps_of(loop);
    if (rounds_are_over(loop->rounds) || loop->has_met_deadline)
        return;
    if (loop->bnb->may_branch)
        attempt_proof(loop, ANY_BOUND, step_count);
    else
        attempt_proof(loop, CLOSE_BOUND, (int)fmax(step_count, THOROUGH_STEPS));
}
