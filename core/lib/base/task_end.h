/* Whether a heuristic needs an end of its own. */
#ifndef LIB_TASK_END_H
#define LIB_TASK_END_H

#include <chimera/plugin.h>
#include <math.h>

/* If so, the host ends the run, and a heuristic goes on until then by default. */
static inline bool task_has_end(const chimera_task *task)
{
    return task->has_target || isfinite(task->time_limit);
}

/* Besides the optimum, it asks how many states have it, or for the lowest ones. */
static inline bool task_wants_census(const chimera_task *task)
{
    return task->wants_degeneracy || task->lowest > 0;
}

#endif
