#include "state_search.h"

#include "lib/base/clock.h"
#include "lib/base/memory.h"
#include "rounding.h"

#include <math.h>

/* The heuristic's next turn comes when the rounds so far have grown by this factor. */
#define HEURISTIC_SPACING 1.5
/* On a large graph, a proof that is late often lacks only a better state, and a wrong one misleads
 * the focus. So the heuristic's share of the time grows there, to about a tenth. */
#define ROUNDS_OF_PLAIN_TURN 16.0
#define MOST_GROWTH_OF_TURN 20
#define GROWTH_IN_TREE 5
#define MOST_SHARE_OF_TIME_LEFT 0.25

/* It takes about one per cent of the time of so many rounds. It works on a copy of the incumbent,
 * which other threads may improve meanwhile. */
static void run_heuristic(const struct cut_loop *loop, double round_count)
{
    const double effort_per_spin_and_round = 40;
    struct bnb *bnb = loop->bnb;
    chimera_task task = *bnb->task;
    task.seed = random_bits(&loop->rounds->relaxation.subproblem->random) >> 2;
    task.time_limit = MOST_SHARE_OF_TIME_LEFT * (bnb->incumbent.deadline - wall_seconds());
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
    const double growth =
        fmin(fmax(pow(loop->rounds->count / ROUNDS_OF_PLAIN_TURN, 2), 1), MOST_GROWTH_OF_TURN);
    /* Each thread does a turn's work. */
    run_heuristic(loop, round_count *
                            (loop->rounds->is_windowed ? growth / loop->bnb->task->threads : 1));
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
    double round_count = bnb->statistics.round_count / bnb->task->threads;
    pthread_mutex_unlock(&bnb->lock);
    if (round_count < HEURISTIC_SPACING * bnb->heuristic_round)
        return;
    run_heuristic(loop, (round_count - bnb->heuristic_round) * (is_large ? GROWTH_IN_TREE : 1));
    bnb->heuristic_round = round_count;
}

void seek_state_if_due(struct cut_loop *loop)
{
    enum { FIRST_HEURISTIC_ROUND = 16 };
    const int count = loop->rounds->count;
    if (count >= FIRST_HEURISTIC_ROUND && count >= HEURISTIC_SPACING * loop->heuristic_round)
        seek_state_at_root(loop, count - loop->heuristic_round);
}

void seek_last_state(struct cut_loop *loop)
{
    seek_state_at_root(loop, loop->rounds->count -
                                 (loop->rounds->is_windowed ? loop->heuristic_round : 0));
    seek_state_in_tree(loop);
    loop->rounds->is_closed =
        bnb_is_closed_by(loop->bnb, loop->rounds->relaxation.subproblem->bound);
}
