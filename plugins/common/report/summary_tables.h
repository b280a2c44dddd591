/* The tables of the report `summary`. The caller frees them. */
#ifndef COMMON_REPORT_SUMMARY_TABLES_H
#define COMMON_REPORT_SUMMARY_TABLES_H

#include "common/report/standing.h"
#include "lib/text/table.h"

#define SUMMARY_OPTIONS                                                                            \
    {"within", CHIMERA_OPTION_DURATION, NULL,                                                      \
     "also count the runs that found the best value within each of these times", .is_list = true}, \
        DEVIATION_OPTION

#define TRANSFORM_NOTE "All values and proofs are of the problems after the transform: %s."

/* By set: how many instances are proved, and the gaps of the others. */
struct table summary_of_sets(chimera_host *host, chimera_results *results);
/* By set and solver: how often it found the best value, how near it came, and how fast. */
struct table summary_of_solvers(chimera_host *host, chimera_results *results);
/* The columns of both and of the feasibility table, with a row for each set and solver. On false
 * the reason is kept. */
bool fill_summary_in_one(struct table *table, chimera_host *host, chimera_results *results);

#endif
