/* Cbc on a model with constraints or products. */
#ifndef COIN_DIRECT_MIP_H
#define COIN_DIRECT_MIP_H

#include <chimera/plugin.h>

/* Reads HEURISTIC_OPTION and the option general_cuts. */
chimera_result solve_direct_mip(chimera_host *host, const chimera_task *task);

#endif
