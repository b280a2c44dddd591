/* A certificate's file, in any of its formats. */
#ifndef VERIFY_CERTIFICATE_H
#define VERIFY_CERTIFICATE_H

#include "claim.h"

/* Whether the file proves its claim on this model. Format 1 states no tolerance, and gets the given
 * one. Either way the caller frees the claim's `state`. */
bool check_certificate(struct claim *claim, const char *path, const chimera_model *model,
                       double unstated_tolerance, struct error *error);

#endif
