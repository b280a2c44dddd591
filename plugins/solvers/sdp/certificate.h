#ifndef SDP_CERTIFICATE_H
#define SDP_CERTIFICATE_H

#include "dual.h"

/* What the dual has proved, as a `matrix` of doc/certificates.md; or as a `fix`, if its graph was
 * loosened. */
struct proof_piece piece_of(const struct dual *dual);

/* `members` are the subproblem's. The children come by whether the second node is negated. */
void branch_in_proof(struct proof_node *proof, const literal *members, int32_t first,
                     int32_t second, struct proof_node *children[2]);
/* No state of the node meets this constraint. The hard rows are numbered after the constraints. */
void offer_broken(struct proof_node *proof, int32_t constraint);
/* The part of the head that states the rows. The caller frees it. */
char *describe_rows(const struct hard_rows *rows, int scale);

#endif
