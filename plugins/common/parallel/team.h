/* Threads that wait for loops to share. */
#ifndef COMMON_TEAM_H
#define COMMON_TEAM_H

#include <chimera/plugin.h>
#include <pthread.h>

typedef void team_task(void *context, size_t item, int32_t member);

struct team {
    int32_t size; /* the most members that there can be */
    pthread_mutex_t lock;
    pthread_cond_t has_news;
    struct team_loop *loop; /* NULL between loops */
    uint64_t loop_number;
    bool is_dismissed;
};

#define TEAM_OF_ONE                                                                                \
    {                                                                                              \
        1, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER                                     \
    }

/* Calls `lead` on this thread, as member 0. Returns how many members there were. */
int32_t team_run(chimera_host *host, int32_t size, void (*lead)(struct team *team, void *context),
                 void *context);

/* For the leader: has the task done for each item from 0 to count - 1. Each member begins with a
 * stretch of its own, in order, and then helps the others from the ends of theirs. */
void team_for(struct team *team, size_t count, team_task *task, void *context);

#endif
