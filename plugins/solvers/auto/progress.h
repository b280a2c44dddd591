/* What a run of `auto` has achieved so far, and the steps by which it gets further. */
#ifndef AUTO_PROGRESS_H
#define AUTO_PROGRESS_H

#include <chimera/plugin.h>

struct progress {
    chimera_host *host;
    chimera_task task; /* it starts from the best state */
    int8_t *state;
    double energy, bound, deadline;
    double search_seconds; /* its share of the time limit, until it has had that */
    double search_turns;
    bool is_proved, needs_first_state;
};

struct progress progress_start(chimera_host *host, const chimera_task *task);
void progress_free(struct progress *progress);

/* Runs a step, given without its braces, from the best state, and takes what it has found. */
const chimera_answer *run_step(struct progress *progress, const char *step,
                               const chimera_supervision *supervision);

/* Whether there is the time to set up a solver. Before one that needs so many seconds for a bound,
 * `search` gets what it might not get later. */
bool prepare_step(struct progress *progress, double first_bound_seconds);
/* For a supervision with the progress as its context. It takes the best state, and gives `search`
 * its share when half of the time limit has gone. */
bool keep_share_of_search(void *progress, const chimera_standing *standing);
/* For about so much work, or with INFINITY for the time that is left. */
void run_search(struct progress *progress, double seconds);

#endif
