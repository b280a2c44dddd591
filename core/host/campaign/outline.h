/* What reports need to know of an experiment beside its records: its solvers, sets and instances,
 * and which runs belong to it. With that, tables can be made without its files or plugins. */
#ifndef HOST_OUTLINE_H
#define HOST_OUTLINE_H

#include "host/campaign/job.h"

/* Keeps it in the store, if there is one, and prints it as a line of JSON unless `stream` is NULL.
 */
void outline_keep(const struct campaign *campaign, const struct job *jobs, FILE *stream);

/* All records in a folder of results, one a line. With `has_outline`, that of the last experiment
 * comes first, followed by its records in their order, unless the store lacks any of that. */
bool records_print(const char *folder, bool has_outline, FILE *stream, struct error *error);

/* Reads an outline and its records, as they are printed. The caller frees the jobs, one for each of
 * the experiment's instances, whatever the result. */
bool outline_read(struct experiment *experiment, struct job **jobs, const char *path,
                  struct error *error);

#endif
