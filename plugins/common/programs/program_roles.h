/* What each variable of a linear program is for. */
#ifndef COMMON_PROGRAM_ROLES_H
#define COMMON_PROGRAM_ROLES_H

#include "common/programs/row_table.h"

/* Gives each variable its role, and marks the rows that are bounds or hold the objective. Fails for
 * a variable that has no role, and for any other row that is not linear. */
bool linear_program_find_roles(struct linear_program *program, struct row_table *table);

#endif
