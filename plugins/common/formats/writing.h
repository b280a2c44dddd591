/* What several formats must settle before they write a model. */
#ifndef COMMON_WRITING_H
#define COMMON_WRITING_H

#include "common/formats/written_terms.h"

#include <chimera/plugin.h>

/* For a format that holds minimised Ising problems and QUBOs: fails for any other. */
chimera_result writing_check_minimised(chimera_host *host, const chimera_model *model,
                                       const char *format);

/* By spin: the labels themselves if they are ascending indices, and otherwise the positions, with
 * a warning. The caller frees them. */
int32_t *writing_indices(chimera_host *host, const chimera_model *model, const char *format,
                         int32_t first_index, bool allows_gaps);

/* Tells the user that positions stand for the labels. */
void writing_warn_of_positions(chimera_host *host, const char *format, int32_t first_index);

/* For a format whose labels are fields: fails if one would not be read back as itself. Sets
 * `has_names` if some are not numbers from 0. */
chimera_result writing_check_labels(chimera_host *host, const chimera_model *model,
                                    const char *format, bool *has_names);
/* As a field, in quotes if need be. */
void writing_label(FILE *stream, const char *label, char after);

/* Whether the label is that very number, as a program prints it. */
bool label_is_number(const char *label, int64_t number);

/* For a file in the format of this name. The caller frees it. */
char *format_extension(chimera_host *host, const char *name);

#endif
