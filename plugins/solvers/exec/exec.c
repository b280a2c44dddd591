/* Makes any program a solver. */
#include "lib/base/bundled.h"
#include "running.h"

static const chimera_option options[] = {
    {"command", CHIMERA_OPTION_COMMAND, NULL,
     "the program and its arguments; {file}, {seed}, {threads}, {time_limit}, {target} and {start} "
     "are filled in",
     .is_list = true, .is_required = true},
    {"format", CHIMERA_OPTION_FORMAT, NULL,
     "hand over the problem in its own terms and this format; by default it is the Ising energy as "
     "coo"},
    {0}};

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    const chimera_value *command = host->option(host, "command");
    if (task->start && task->model->spin_count > MOST_START_SPINS)
        return host->skip(host, "exec can hand over a start of at most %d variables",
                          MOST_START_SPINS);
    struct handover handover;
    chimera_result result = handover_prepare(&handover, host, task, command);
    if (result == CHIMERA_OK)
        result = run_program(host, &handover, command->text);
    handover_free(&handover);
    return result;
}

CHIMERA_PLUGIN = {
    BUNDLED(SOLVER, "exec"), .summary = "runs any program that prints states, bounds or samples",
    .options = options,      .flags = CHIMERA_RUNS_PROGRAMS,
    .results_revision = 1,   .solve = solve};
