/* The heuristic's turns beside the rounds. */
#ifndef SDP_STATE_SEARCH_H
#define SDP_STATE_SEARCH_H

#include "loop_state.h"

void seek_state_if_due(struct cut_loop *loop);
/* For a node that stays open. */
void seek_last_state(struct cut_loop *loop);

#endif
