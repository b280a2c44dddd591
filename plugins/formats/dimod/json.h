/* A BinaryQuadraticModel as to_serializable gives it: parallel lists, in which variables are
 * positions. */
#ifndef DIMOD_JSON_H
#define DIMOD_JSON_H

#include "common/formats/json_file.h"

bool dimod_read_json(struct json_file *json);
chimera_result dimod_write_json(chimera_host *host, const chimera_model *model, FILE *stream);

#endif
