/* Holds a run's record against its certificate. */
#ifndef VERIFY_RECORD_H
#define VERIFY_RECORD_H

#include "lib/base/error.h"

#include <chimera/results.h>

/* Whether the certificate at `path` holds, and proves all that the record says of its result.
 * `text` is the whole record as JSON. */
bool check_record(const chimera_record *record, const char *text, const char *path,
                  const chimera_model *model, struct error *error);

#endif
