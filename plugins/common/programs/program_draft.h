/* The last step in reading a linear program: from what the file says to a draft. */
#ifndef COMMON_PROGRAM_DRAFT_H
#define COMMON_PROGRAM_DRAFT_H

#include "common/programs/linear_program.h"

/* Emits the problem, or fails with the file's error if it was not read or is not binary. Frees it.
 */
chimera_result linear_program_finish(struct linear_program *program, chimera_sense sense,
                                     bool is_read);

#endif
