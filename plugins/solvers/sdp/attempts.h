/* When a cut loop tries to prove a bound, and how hard. */
#ifndef SDP_ATTEMPTS_H
#define SDP_ATTEMPTS_H

#include "loop_state.h"

void attempts_start(struct cut_loop *loop);
/* For a loop that has been read from a save. It finishes an attempt that was under way. */
void attempts_resume(struct cut_loop *loop);

/* By how much the value has to pass the cutoff now for a proof, and what a round takes off that. */
double expected_shortfall(const struct cut_loop *loop);
double shortfall_saved_by_round(const struct cut_loop *loop);

void prove_if_due(struct cut_loop *loop);
/* For a node that stays open. */
void prove_last_bound(struct cut_loop *loop);

#endif
