/* The members of a CQM file that hold its variables, its objective and the left sides of its
 * constraints. Each is read as a file of its own, `part`. */
#ifndef DIMOD_EXPRESSION_H
#define DIMOD_EXPRESSION_H

#include "formats/dimod/cqm.h"

/* Version 2 lists the variables once, and its expressions refer to their positions. */
bool expression_read_variables(struct json_file *part, struct cqm *cqm, size_t count);
bool expression_read(struct json_file *part, const struct cqm *cqm, struct terms *terms);

/* In version 1 each is a whole model, binary or not, which may bring new variables. */
bool expression_read_model(struct json_file *part, struct cqm *cqm, struct terms *terms);

#endif
