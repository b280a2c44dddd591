/* One thread's search. It shares the work among the kinds of round, and gives more to those that
 * have lately gained. */
#ifndef TABU_SCHEDULE_H
#define TABU_SCHEDULE_H

#include "conversion.h"
#include "effort.h"

struct round_settings {
    chimera_host *host;
    const chimera_task *task;
    const struct conversion *conversion;
    double most_sweeps; /* the work of flipping each variable so often, or INFINITY */
    bool uses[METHOD_COUNT], uses_windows;
};

struct round_counts {
    int64_t rounds, gains[METHOD_COUNT], window_gains, child_gains;
};

struct round_counts run_rounds(const struct round_settings *settings, int32_t thread);

#endif
