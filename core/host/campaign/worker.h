/* What a forked worker does. */
#ifndef HOST_WORKER_H
#define HOST_WORKER_H

#include "host/plan/run.h"
#include "host/store/store.h"

enum { MOST_RUNS_OF_WORKER = 64 }; /* a power of two */
/* After this time a worker leaves the rest of its batch to others. */
#define BATCH_SECONDS 0.02

/* Short runs can share a worker, since a fork takes longer than they do. */
struct batch {
    struct {
        const struct run *run;
        const chimera_model *model;
    } items[MOST_RUNS_OF_WORKER];
    size_t count;
    int server; /* see chimera_task */
};

/* Solves, streams the findings to `descriptor`, and ends the process. The closing message of each
 * run says whether it `goes_on` to the next. */
_Noreturn void worker_main(const struct batch *batch, struct registry *registry,
                           const struct store *store, int descriptor);

#endif
