/* An exact solver that `auto` may choose: with no field and no positive coupling, all spins agree.
 */
#include <chimera/plugin.h>
#include <stdlib.h>
#include <string.h>

static bool is_ferromagnet(const chimera_model *model)
{
    for (int32_t edge = 0; edge < model->edge_count; edge++)
        if (model->edges[edge].coupling > 0)
            return false;
    return !model->has_fields;
}

static chimera_result estimate(chimera_host *host, const chimera_task *task, chimera_estimate *cost)
{
    if (!is_ferromagnet(task->model))
        return host->skip(host, "it is no ferromagnet");
    cost->seconds = 1e-8 * (task->model->spin_count + task->model->edge_count);
    return CHIMERA_OK;
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    if (!is_ferromagnet(task->model))
        return host->skip(host, "it is no ferromagnet");
    int8_t *state = (int8_t *)malloc((size_t)task->model->spin_count);
    if (!state)
        return host->fail(host, "out of memory");
    memset(state, 1, (size_t)task->model->spin_count);
    host->report_bound(host, host->report_state(host, state));
    free(state);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {CHIMERA_ABI,
                  .kind = CHIMERA_SOLVER,
                  .name = "ferromagnet",
                  .version = "1.0",
                  .summary = "proves ferromagnets without fields",
                  .flags = CHIMERA_EXACT,
                  .solve = solve,
                  .estimate = estimate};
