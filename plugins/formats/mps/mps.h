/* MPS with a quadratic objective. Blanks separate its fields, so names hold none. */
#ifndef MPS_MPS_H
#define MPS_MPS_H

#include <chimera/plugin.h>

int mps_detect(const chimera_source *source);
chimera_result mps_read(chimera_host *host, const chimera_source *source);
chimera_result mps_write(chimera_host *host, const chimera_model *model, FILE *stream);

#endif
