/* A trajectory leads from random positions, through the bifurcation, to a local minimum. */
#ifndef BIFURCATION_TRAJECTORY_H
#define BIFURCATION_TRAJECTORY_H

#include "dynamics.h"

/* One read. Each further trajectory restarts from the best end so far, which is the result. */
struct course {
    const struct dynamics *dynamics;
    int64_t trajectory_count;
    int64_t step_count; /* of each */
    uint64_t seed;
    const int8_t *start; /* the signs of the first positions, or NULL */
};

/* What one thread needs for its reads. */
struct trajectory {
    chimera_host *host;
    const struct couplings *couplings;
    struct oscillators oscillators;
    struct changes changes;
    int64_t steps_done, changes_done; /* over all its reads */
};

struct trajectory trajectory_make(chimera_host *host, const struct couplings *couplings);
void trajectory_free(struct trajectory *trajectory);

/* Returns false if the host stopped it, and still leaves a state. */
bool trajectory_run(struct trajectory *trajectory, struct course course, int8_t *state);

#endif
