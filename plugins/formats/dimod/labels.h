/* dimod's labels are numbers, strings and tuples. The last become their JSON, such as [1, "x"]. */
#ifndef DIMOD_LABELS_H
#define DIMOD_LABELS_H

#include "common/formats/json_file.h"

#define NO_LABEL "a label must be a string, a number below 2^53, or a list of those"

bool dimod_read_labels(struct json_file *json, const json_t *list, size_t count);
void dimod_label_by_position(struct label_list *labels, size_t count);

/* A label that spells a number or a tuple is written as one. */
void dimod_write_label(FILE *stream, const char *label);
void dimod_write_labels(FILE *stream, const chimera_model *model);

const char *dimod_vartype(const chimera_model *model);

#endif
