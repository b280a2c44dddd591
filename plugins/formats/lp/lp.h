/* CPLEX's LP format, and SCIP's PIP format, which is the same with polynomials. */
#ifndef LP_LP_H
#define LP_LP_H

#include <chimera/plugin.h>

int lp_detect(const chimera_source *source);
chimera_result lp_read(chimera_host *host, const chimera_source *source, bool is_polynomial);
chimera_result lp_write(chimera_host *host, const chimera_model *model, FILE *stream,
                        bool is_polynomial);

#endif
