/* Reads the lines that a program prints. They are described in doc/exec.md. */
#ifndef EXEC_PROTOCOL_H
#define EXEC_PROTOCOL_H

#include "lib/error.h"

#include <chimera/plugin.h>

struct listener {
    chimera_host *host;
    const chimera_model *model; /* in the terms of the program's file */
    int8_t *state;
    double best_energy;
    char *line; /* the one that has not ended yet */
    size_t length, capacity, line_number;
    chimera_result result; /* once it is not CHIMERA_OK, nothing more is read */
    struct error reason;
};

struct listener listener_start(chimera_host *host, const chimera_model *model);
void listener_take(struct listener *listener, const char *bytes, size_t count);
void listener_free(struct listener *listener);

#endif
