/* harden's part of a certificate for the problem that `lift` was given. */
#ifndef HARDEN_ARGUMENT_H
#define HARDEN_ARGUMENT_H

#include <chimera/model.h>
#include <stdio.h>

/* Writes the penalties, for the soft model's weights cut to this share, and for its hard form.
 * False if they are not such as `lift` finds, or have too many digits. */
bool write_penalties(FILE *stream, const chimera_model *soft, const chimera_model *hard,
                     double share);

#endif
