/* How many reads a sampler takes, and how long they are. */
#ifndef COMMON_READ_PLAN_H
#define COMMON_READ_PLAN_H

#include "lib/base/task_end.h"

#include <chimera/plugin.h>
#include <math.h>

enum { DEFAULT_READS = 128, DEFAULT_READ_LENGTH = 1000 };
#define MAX_READ_LENGTH 1e15

#define READS_OPTION                                                                               \
    {                                                                                              \
        "reads", CHIMERA_OPTION_INTEGER, NULL,                                                     \
            "how many states to sample; by default 128, or until a time_limit or target", 1, 1e15  \
    }

struct read_plan {
    int64_t limit;  /* INT64_MAX if the host alone ends the run */
    int64_t length; /* in sweeps or steps; 0 if the reads get ever longer */
};

static inline struct read_plan read_plan_of(chimera_host *host, const chimera_task *task,
                                            const char *length_option)
{
    const chimera_value *reads = host->option(host, "reads");
    const chimera_value *length = host->option(host, length_option);
    const bool is_endless = !reads->is_set && task_has_end(task);
    return (struct read_plan){is_endless      ? INT64_MAX
                              : reads->is_set ? reads->integer
                                              : DEFAULT_READS,
                              length->is_set ? length->integer
                              : is_endless   ? 0
                                             : DEFAULT_READ_LENGTH};
}

/* Not knowing how long a read must be, a search tries ever longer ones. */
static inline int64_t read_length(struct read_plan plan, double first, double growth, int64_t turn)
{
    return plan.length ? plan.length
                       : (int64_t)fmin(first * pow(growth, (double)turn), MAX_READ_LENGTH);
}

#endif
