/* Prints what an experiment would do, and changes nothing. */
#ifndef HOST_DRY_RUN_H
#define HOST_DRY_RUN_H

#include "host/job.h"

/* As a table, or as one JSON object for each set and solver. */
void dry_run_print(struct campaign *campaign, bool prints_json);

#endif
