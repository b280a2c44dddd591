/* CPLEX's LP format, for problems whose variables are all binary and free of constraints. */
#ifndef LP_LP_H
#define LP_LP_H

#include <chimera/plugin.h>

chimera_result lp_read(chimera_host *host, const chimera_source *source);
chimera_result lp_write(chimera_host *host, const chimera_model *model, FILE *stream);

#endif
