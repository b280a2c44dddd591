#ifndef LAGRANGE_CERTIFICATE_H
#define LAGRANGE_CERTIFICATE_H

#include "common/search/proof.h"
#include "relaxation.h"

/* Offers the shares, which prove this bound, as a `leaf` of doc/certificates.md. */
void offer_leaf(struct proof_node *node, const struct relaxation *relaxation, long double bound);

#endif
