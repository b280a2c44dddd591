/* Merges the nodes that single constraints tie to the constant, or to each other. It works on all
 * digits of the constraints. */
#ifndef SDP_PROPAGATION_H
#define SDP_PROPAGATION_H

#include "common/search/proof.h"
#include "subproblem.h"

enum row_status { ROWS_BROKEN, ROWS_OPEN, ROWS_HOLD /* in all of its states */ };

/* Each merge is a branch of the proof, of which one side breaks a constraint. `proof` moves on to
 * the other. */
enum row_status propagate(struct subproblem *subproblem, struct proof_node **proof);

#endif
