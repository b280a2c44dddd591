/* One solver on one instance with one seed. */
#ifndef HOST_RUN_H
#define HOST_RUN_H

#include "host/plan/problem.h"

struct run {
    const struct instance *instance;
    const struct solve_step *step;
    size_t solver; /* the step's index */
    int64_t repeat;
    uint64_t seed;
    double target;          /* an objective, or NAN */
    struct digest key;      /* names the run in the store */
    struct digest save_key; /* the same whatever its limits of time and memory */
    struct digest
        earlier_key; /* empty, unless another release has stored it and --force is not given */
};

#endif
