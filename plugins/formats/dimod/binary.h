/* A BinaryQuadraticModel as to_file gives it. */
#ifndef DIMOD_BINARY_H
#define DIMOD_BINARY_H

#include "common/formats/json_file.h"
#include "common/formats/written_terms.h"

bool dimod_read_binary(struct json_file *json);
chimera_result dimod_write_binary(chimera_host *host, const chimera_model *model, FILE *stream);

/* As written_terms_of, for a model that is minimised and whose weights are doubles. */
chimera_result dimod_terms_in_doubles(chimera_host *host, const chimera_model *model,
                                      const char *format, struct written_terms *terms);

#endif
