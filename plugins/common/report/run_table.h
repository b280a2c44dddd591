/* A table with a row for each run. The caller frees it. */
#ifndef COMMON_REPORT_RUN_TABLE_H
#define COMMON_REPORT_RUN_TABLE_H

#include "lib/text/table.h"

#include <chimera/results.h>

/* Up to this many runs are listed without being asked for. */
enum { FEW_RUNS = 24 };

struct table table_of_runs(chimera_results *results);
/* The first of the runs that have no feasible state. */
struct table table_of_mishaps(chimera_results *results, size_t limit);

#endif
