/* Carries out all runs, instance by instance, so that few models are in memory at once. */
#ifndef HOST_SCHEDULER_H
#define HOST_SCHEDULER_H

#include "host/campaign/job.h"
#include "host/plan/model_list.h"

/* So many may wait for an earlier one to end. */
enum { STREAMED_INSTANCES = 1024 };

/* Fills `jobs`, which has a zeroed entry for each instance. With `prints_json`, prints each
 * instance's records as soon as they, and all before them, are final. If the campaign must stop,
 * some runs have no record. With a `stream`, the experiment's instances are places for those that
 * it gives, and a job is freed once it is printed. */
void schedule_runs(struct campaign *campaign, struct job *jobs, struct model_list *stream,
                   size_t parallel_runs, bool prints_json);

#endif
