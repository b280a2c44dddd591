/* Fixing by the dual. Where the relaxation has made up its mind about many edges, one more bound
 * can show that no better state differs on any of them. */
#ifndef SDP_FIXING_H
#define SDP_FIXING_H

#include "cut_rounds.h"

/* If they succeed, both make the subproblem in which those edges are merged, and move the rounds'
 * proof on to it. */

bool holds_incumbent(const struct cut_rounds *rounds);
/* For a relaxation whose value is the energy of the incumbent or, on a large graph, of any state.
 * It may close the rounds instead. */
bool fix_all_edges(struct cut_rounds *rounds, struct subproblem *smaller);
/* For any small gap. It takes many rounds. */
bool fix_sure_edges(struct cut_rounds *rounds, struct subproblem *smaller);

#endif
