/* The messages that a worker streams to the host through a pipe. */
#ifndef HOST_CHANNEL_H
#define HOST_CHANNEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum message_type {
    MESSAGE_STATE,      /* payload: the spins */
    MESSAGE_SAMPLE,     /* payload: the spins; number: how often it was read */
    MESSAGE_BOUND,      /* number */
    MESSAGE_GAP,        /* number */
    MESSAGE_READ_TIME,  /* number */
    MESSAGE_PROGRESS,   /* number */
    MESSAGE_CLOCK,      /* the solver keeps the time */
    MESSAGE_LOG,        /* payload: text; number: its level */
    MESSAGE_LOWEST,     /* payload: the spins; number: how many more of the list follow */
    MESSAGE_DEGENERACY, /* payload: text */
    MESSAGE_RESUMED,    /* payload: the seconds and the CPU seconds of earlier attempts */
    MESSAGE_DONE        /* payload: a JSON object; number: the CPU seconds */
};

struct message {
    enum message_type type;
    uint32_t size;  /* of the payload that follows */
    double seconds; /* since the run began */
    double number;
};

/* Ends the process if the host is gone. */
void channel_send(int descriptor, struct message message, const void *payload);

/* Starts zeroed. */
struct inbox {
    char *bytes;
    size_t start, end, capacity;
};

/* Reads what a non-blocking descriptor holds, up to a limit. Returns false if that was nothing. */
bool inbox_fill(struct inbox *inbox, int descriptor, bool *is_closed);
/* The payload of the next whole message, valid until the next fill; or NULL. */
const char *inbox_take(struct inbox *inbox, struct message *message);

#endif
