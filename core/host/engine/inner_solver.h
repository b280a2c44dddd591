/* Inside a worker: the service by which one solver runs another. */
#ifndef HOST_INNER_SOLVER_H
#define HOST_INNER_SOLVER_H

#include <chimera/plugin.h>

const chimera_answer *run_inner_solver(chimera_host *host, const char *text,
                                       const chimera_model *model, const int8_t *start);
const chimera_answer *supervise_inner_solver(chimera_host *host, const char *text,
                                             const chimera_model *model, const int8_t *start,
                                             const chimera_supervision *supervision);
chimera_result estimate_inner_solver(chimera_host *host, const char *text,
                                     chimera_estimate *estimate);
const char *added_solver_at(chimera_host *host, size_t index);

#endif
