/* The cutting-plane loop of a node. It decides, round by round, when to prove a bound, when to look
 * for states, and when to stop. */
#ifndef SDP_CUT_LOOP_H
#define SDP_CUT_LOOP_H

#include "loop_state.h"

/* For a loop that is zeroed, or has been read from a save. That may close the rounds. */
void cut_loop_start(struct cut_loop *loop, struct cut_rounds *rounds);
/* Zeroes it. */
void cut_loop_end(struct cut_loop *loop);

void cut_loop_run_round(struct cut_loop *loop);
/* Proves a bound and looks for a state, if either is due. */
void cut_loop_follow_up(struct cut_loop *loop);
/* Whether more rounds would not pay. */
bool cut_loop_is_spent(const struct cut_loop *loop);
/* In windows: how many levels of branches closing the node may be expected to take. */
double cut_loop_levels(const struct cut_loop *loop);

#endif
