/* Builds the experiment that `--solver NAME FILE...` stands for, or `--verify CERTIFICATE FILE`,
 * which has no solve step. */
#ifndef HOST_DIRECT_FORM_H
#define HOST_DIRECT_FORM_H

#include "host/cli/arguments.h"
#include "host/options/value.h"

/* NULL on an error. */
const struct node *direct_form_tree(const struct reader *reader, const struct arguments *arguments);

/* A list with a step for each of the arguments' solvers, with its -o keys; or NULL. */
struct node *direct_form_steps(const struct reader *reader, chimera_kind kind,
                               const struct arguments *arguments);

#endif
