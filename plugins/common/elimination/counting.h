/* Counts the states of least cost. */
#ifndef COMMON_COUNTING_H
#define COMMON_COUNTING_H

#include "common/elimination/natural.h"
#include "common/elimination/tables.h"

/* For a pass that has kept all differences. Returns false if the host says to stop. */
bool count_best_states(const struct pass *pass, struct natural *count);

#endif
