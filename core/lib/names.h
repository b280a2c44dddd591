/* The words that records and messages use for the ABI's enumerations. */
#ifndef LIB_NAMES_H
#define LIB_NAMES_H

#include <chimera/results.h>

const char *problem_name(chimera_problem problem);
const char *sense_name(chimera_sense sense);
const char *status_name(chimera_status status);

#endif
