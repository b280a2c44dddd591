/* Inside a worker: the services by which a solver saves its work, and takes it up again. */
#ifndef HOST_RESUMING_H
#define HOST_RESUMING_H

#include "host/engine/frame.h"
#include "host/plan/run.h"
#include "host/store/store.h"

/* For a run that is about to begin, with its limits set. If earlier attempts have left saves, its
 * clock moves on to the latest of them, and it starts from their best state. */
void resume_run(struct frame *root, const struct run *run, const struct store *store);
void add_saving_services(chimera_host *host);

#endif
