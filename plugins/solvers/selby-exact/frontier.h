/* The dynamic program: for each state of the frontier, the least cost of all columns up to it. */
#ifndef SELBY_EXACT_FRONTIER_H
#define SELBY_EXACT_FRONTIER_H

#include "common/parallel/team.h"
#include "kernels/butterflies.h"
#include "strip.h"

/* For each column, roughly. */
#define SECONDS_PER_TABLE_BYTE 7e-10

/* The memory that a sweep needs, for any number of rows. */
double frontier_bytes(const struct strip *strip);

struct sweep_result {
    bool is_complete; /* otherwise the host said to stop, and the cost is that of the first columns
                       */
    uint64_t cost;
    uint64_t frontier; /* the last column's, in a best state */
};

struct sweep_result sweep_strip(chimera_host *host, struct team *team,
                                const struct butterfly_kernels *kernels, const struct strip *strip);

#endif
