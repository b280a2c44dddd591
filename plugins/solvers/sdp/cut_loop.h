/* The cutting-plane loop of a node. It decides, round by round, when to prove a bound, when to look
 * for states, and when to stop. */
#ifndef SDP_CUT_LOOP_H
#define SDP_CUT_LOOP_H

#include "cut_rounds.h"

/* From this size on, a root takes long enough to be worth bounds on the way. */
enum { LARGE_NODE_COUNT = 200 };

/* The last one at a proof, which may be under way. */
struct attempt {
    enum aim aim;
    bool is_to_close; /* it has a chance of that */
    struct polish polish;
    struct subproblem unpolished; /* zeroed, unless the polish is working on a copy */
};

struct cut_loop {
    struct cut_rounds *rounds;
    struct bnb *bnb;
    bool is_long;   /* it is a large root, which reports bounds and seeks states on the way */
    double *values; /* by round */
    size_t value_count;
    int proof_round;  /* of the last attempt at a proof */
    int open_round;   /* the last that left a gap */
    double shortfall; /* how far its polish ended below the value; in windows, before any decay */
    int failed_proofs, next_report, heuristic_round;
    double start, round_seconds, proof_seconds;
    bool has_met_deadline;
    double counted_evaluations;
    bool has_state_at_cutoff;
    struct attempt attempt;
};

/* For a loop that is zeroed, or has been read from a save. That may close the rounds. */
void cut_loop_start(struct cut_loop *loop, struct cut_rounds *rounds);
/* Both zero it. The first is for one that has been started. */
void cut_loop_end(struct cut_loop *loop);
void cut_loop_free(struct cut_loop *loop);
void cut_loop_archive(struct archive *archive, struct cut_loop *loop,
                      const struct subproblem *subproblem);

/* What the estimate still lacks for closing the node. */
double cut_loop_gap(const struct cut_loop *loop);

void cut_loop_run_round(struct cut_loop *loop);
/* Proves a bound and looks for a state, if either is due. */
void cut_loop_follow_up(struct cut_loop *loop);
/* Whether more rounds would not pay. */
bool cut_loop_is_spent(const struct cut_loop *loop);

#endif
