/* QPLIB's format. It has one item a line, and the objective is constant + sum of b x + 1/2 sum of
 * v x y over the lines as they are listed. */
#ifndef QPLIB_QPLIB_H
#define QPLIB_QPLIB_H

#include <chimera/plugin.h>

int qplib_detect(const chimera_source *source);
chimera_result qplib_read(chimera_host *host, const chimera_source *source);
chimera_result qplib_write(chimera_host *host, const chimera_model *model, FILE *stream);

#endif
