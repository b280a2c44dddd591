/* Starts workers, listens to them, and stops those that do not stop by themselves. */
#ifndef HOST_SUPERVISOR_H
#define HOST_SUPERVISOR_H

#include "host/campaign/servers.h"
#include "host/campaign/worker.h"
#include "host/engine/outcome.h"
#include "host/process/child.h"

#include <signal.h>

struct worker {
    struct batch batch;
    size_t position;       /* of the run in its batch */
    const struct run *run; /* NULL for a free slot */
    bool has_outcome;      /* the run has ended */
    struct child child;    /* its process is 0 once it has ended */
    int descriptor;
    int claim; /* the scheduler's */
    struct inbox inbox;
    struct outcome outcome;
    double started, listen_from, kill_at;
    int interrupts_passed;
};

struct supervisor {
    struct worker *workers;
    size_t slot_count;
    sigset_t usual_signals;
    struct servers servers;
};

void supervisor_start(struct supervisor *supervisor, size_t slot_count);
void supervisor_finish(struct supervisor *supervisor);

/* NULL if all are taken. */
struct worker *supervisor_free_slot(const struct supervisor *supervisor);
/* Whether its runs may be in a batch of several. */
bool may_share_worker(const struct solve_step *step, const struct registry *registry);
/* In a free slot, which it returns. */
struct worker *worker_launch(struct supervisor *supervisor, const struct batch *batch,
                             struct registry *registry, const struct store *store);
/* For one that has an outcome. It turns to the next run of its batch, if the process does. */
bool worker_go_on(struct worker *worker);
/* Frees the slot of a worker that has ended. */
void worker_release(struct supervisor *supervisor, struct worker *worker);

/* Waits until something happens, also on the descriptor unless that is -1, or for at most
 * `seconds`. Some workers may then have an outcome. */
void supervisor_wait(struct supervisor *supervisor, int descriptor, double seconds);

#endif
