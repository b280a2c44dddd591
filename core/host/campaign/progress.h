/* Shows how the runs are going: a bar on a terminal, a line for each run in a pipe, or JSON. */
#ifndef HOST_PROGRESS_H
#define HOST_PROGRESS_H

#include "host/campaign/supervisor.h"
#include "host/store/record.h"

struct progress {
    size_t total, ended, resumed;
    double started, next_draw;
};

#define PROGRESS_SECONDS 0.1

/* From then on progress is JSON, an object on each line. */
void progress_send_to(int descriptor);
void progress_run_ended(struct progress *progress, const struct run *run,
                        const struct record *record);
void progress_draw(struct progress *progress, const struct supervisor *supervisor);
void progress_finish(const struct progress *progress, const struct store *store,
                     bool solves_nothing);

#endif
