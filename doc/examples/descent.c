/* A solver: flips single spins until no flip helps. */
#include <chimera/plugin.h>
#include <stdlib.h>

static const chimera_option options[] = {
    {"passes", CHIMERA_OPTION_INTEGER, "100", "the most passes over the spins", 1, 1e9}, {0}};

static bool improve(const chimera_model *model, int8_t *state)
{
    bool has_flipped = false;
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        double field = model->fields[spin];
        for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++)
            field += model->edges[model->neighbour_edges[i]].coupling * state[model->neighbours[i]];
        if (field * state[spin] > 0) {
            state[spin] = (int8_t)-state[spin];
            has_flipped = true;
        }
    }
    return has_flipped;
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    int8_t *state = (int8_t *)malloc((size_t)task->model->spin_count);
    if (!state)
        return host->fail(host, "out of memory");
    for (int32_t spin = 0; spin < task->model->spin_count; spin++)
        state[spin] = (int8_t)(task->start ? task->start[spin] : 1);
    int64_t passes = host->option(host, "passes")->integer;
    host->report_state(host, state);
    while (passes-- > 0 && !host->should_stop(host) && improve(task->model, state))
        host->report_state(host, state);
    free(state);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {CHIMERA_ABI,
                  .kind = CHIMERA_SOLVER,
                  .name = "descent",
                  .version = "1.0",
                  .summary = "flips single spins until no flip helps",
                  .options = options,
                  .solve = solve};
