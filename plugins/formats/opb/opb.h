/* The format of the pseudo-Boolean competitions, and its variant WBO with soft constraints. */
#ifndef OPB_OPB_H
#define OPB_OPB_H

#include <chimera/plugin.h>

/* A product with k negated variables stands for 2^k products without any. */
enum { MOST_NEGATIONS = 16 };

int opb_detect(const chimera_source *source);
chimera_result opb_read(chimera_host *host, const chimera_source *source);
chimera_result opb_write(chimera_host *host, const chimera_model *model, FILE *stream);

#endif
