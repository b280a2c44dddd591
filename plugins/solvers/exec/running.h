/* Starts a program, listens to it, and ends it in time. */
#ifndef EXEC_RUNNING_H
#define EXEC_RUNNING_H

#include "handover.h"

chimera_result run_program(chimera_host *host, const struct handover *handover, const char *folder);

#endif
