/* The words that records and messages use for the ABI's enumerations, and what they mean. */
#ifndef LIB_NAMES_H
#define LIB_NAMES_H

#include <chimera/results.h>

const char *problem_name(chimera_problem problem);
const char *sense_name(chimera_sense sense);
const char *status_name(chimera_status status);

/* It has a feasible state. An `unknown` run has a state too, but one that breaks a constraint. */
static inline bool has_objective(const chimera_record *record)
{
    return record->status == CHIMERA_STATUS_OPTIMAL || record->status == CHIMERA_STATUS_FEASIBLE;
}

/* Neither skipped nor failed. */
static inline bool has_result(const chimera_record *record)
{
    return record->status != CHIMERA_STATUS_SKIPPED && record->status != CHIMERA_STATUS_FAILED;
}

#endif
