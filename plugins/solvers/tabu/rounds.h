/* One thread's search. Each round runs one method, on the whole problem or on a window of the best
 * state. Most of the work goes to the method that has lately gained on the whole, and to windows
 * for as long as they gain. */
#ifndef TABU_ROUNDS_H
#define TABU_ROUNDS_H

#include "conversion.h"

#include <chimera/plugin.h>

enum method { TABU_SEARCH, EXCHANGES, CHAINS, METHOD_COUNT };

struct round_settings {
    chimera_host *host;
    const chimera_task *task;
    const struct conversion *conversion;
    double most_sweeps; /* the work of flipping each variable so often, or INFINITY */
    bool uses[METHOD_COUNT], uses_windows;
};

struct round_counts {
    int64_t rounds, gains[METHOD_COUNT], window_gains;
};

struct round_counts run_rounds(const struct round_settings *settings, int32_t thread);

#endif
