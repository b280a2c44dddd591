/* Reads the lines that a program prints. They are described in doc/exec.md. */
#ifndef EXEC_PROTOCOL_H
#define EXEC_PROTOCOL_H

#include "lib/base/error.h"

#include <chimera/plugin.h>
#include <sys/types.h>

/* The helper of the solver python times its own batches of reads, and has lines for that. */
struct batches {
    bool are_used;
    bool is_arriving; /* a batch is taken whole, or its best reads would count too often */
    bool are_paid;    /* then each is waited for */
    bool have_ended;  /* the helper has said so */
    bool may_serve_again;
    int socket;               /* on which it is told whether to begin one */
    double last_sign_of_life; /* to the host, in wall_seconds */
    double seconds_left;      /* of the time limit */
    double started;           /* the batch that the helper is at, in wall_seconds; or INFINITY */
};

struct listener {
    chimera_host *host;
    const chimera_model *model; /* in the terms of the program's file */
    int8_t *state;
    double best_energy;
    char *line; /* the one that has not ended yet */
    size_t length, capacity, line_number;
    chimera_result result; /* once it is not CHIMERA_OK, nothing more is read */
    struct error reason;
    struct batches batches;
};

struct listener listener_start(chimera_host *host, const chimera_model *model);
void listener_take(struct listener *listener, const char *bytes, size_t count);
/* Takes what the descriptor has, perhaps after a short wait. Returns how many bytes that was: 0 at
 * its end, and -1 if there are none for now. */
ssize_t listener_read(struct listener *listener, int descriptor, bool waits);
bool listener_gives_up_batch(struct listener *listener);
/* For a result that is not CHIMERA_OK. */
chimera_result listener_result(const struct listener *listener);
void listener_free(struct listener *listener);

#endif
