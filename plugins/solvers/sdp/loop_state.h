/* Where the cutting-plane loop of a node stands. With the subproblem, it is what a save needs. */
#ifndef SDP_LOOP_STATE_H
#define SDP_LOOP_STATE_H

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
    bool is_at_incumbent; /* the last polish has ended there, and is kept for fixing */
    struct attempt attempt;
};

/* Zeroes it. */
void cut_loop_free(struct cut_loop *loop);
void cut_loop_archive(struct archive *archive, struct cut_loop *loop,
                      const struct subproblem *subproblem);

/* What the estimate still lacks for closing the node. */
double cut_loop_gap(const struct cut_loop *loop);

#endif
