/* The processes in which solvers keep something for many runs. See `serve` in plugin.h. */
#ifndef HOST_SERVERS_H
#define HOST_SERVERS_H

#include "host/engine/solve_step.h"
#include "host/process/child.h"

struct server {
    struct digest key; /* of the steps that it is for */
    struct child child;
    int socket;
    bool is_busy;
};

/* Starts zeroed. */
struct servers {
    struct server *items;
    size_t count;
};

/* The socket of an idle server for this step, which it starts if need be; or -1. */
int servers_lend(struct servers *servers, const struct solve_step *step, struct registry *registry);
/* A server that may be in the middle of its work is ended. The socket may be -1. */
void servers_take_back(struct servers *servers, int socket, bool is_idle);
void servers_end(struct servers *servers);

#endif
