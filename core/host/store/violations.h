/* What a record says of broken constraints. */
#ifndef HOST_VIOLATIONS_H
#define HOST_VIOLATIONS_H

#include <chimera/model.h>
#include <jansson.h>

/* An object with "violations" for the hard constraints that the state breaks, and "soft_violations"
 * for the soft ones: by name, and by how much. It lacks those that would be empty. */
json_t *violations_describe(const chimera_model *model, const int8_t *state);

/* The constraints that were broken most often, by name, with their counts in falling order. */
json_t *violations_rank(const chimera_model *model, const double *times_broken);

#endif
