#include "running.h"

#include "lib/base/clock.h"
#include "lib/base/program.h"
#include "protocol.h"

#include <math.h>
#include <signal.h>
#include <unistd.h>

/* From SIGTERM to SIGKILL. It is less than the host gives this plugin. */
#define GRACE_SECONDS 0.3

/* Returns whether the program ended by itself. Its own children may still hold the pipe. */
static bool follow(struct listener *listener, struct program program)
{
    chimera_host *host = listener->host;
    double kill_at = INFINITY;
    while (!process_has_exited(program.process) && listener->result == CHIMERA_OK &&
           wall_seconds() < kill_at) {
        if (listener_read(listener, program.output, true) == 0)
            usleep(100); /* it has closed its output, and is about to exit */
        if (isinf(kill_at) && host->should_stop(host)) {
            kill(program.process, SIGTERM);
            kill_at = wall_seconds() + GRACE_SECONDS;
        }
    }
    kill(program.process, SIGKILL);
    double give_up_at = wall_seconds() + GRACE_SECONDS / 3;
    while (listener_read(listener, program.output, false) > 0 &&
           (isinf(kill_at) || wall_seconds() < give_up_at) && listener->result == CHIMERA_OK)
        continue;
    return isinf(kill_at) && !host->should_stop(host);
}

chimera_result run_program(chimera_host *host, const struct handover *handover, const char *folder)
{
    struct program program;
    struct error error;
    if (!program_start(&program, (const char *const *)handover->words, folder,
                       fileno(handover->file), -1, &error))
        return host->fail(host, "%s", error.message);
    struct listener listener = listener_start(host, &handover->model);
    bool was_left_alone = follow(&listener, program);
    bool has_succeeded = program_finish(program, handover->words[0], &error);
    if (has_succeeded) /* otherwise a last line without its end may have been cut short */
        listener_take(&listener, "\n", 1);
    listener_free(&listener);
    if (listener.result != CHIMERA_OK)
        return listener_result(&listener);
    if (was_left_alone && !has_succeeded)
        return host->fail(host, "%s", error.message);
    return isinf(listener.best_energy) && was_left_alone
               ? host->fail(host, "%s printed no line that starts with 'state' or 'sample'",
                            handover->words[0])
               : CHIMERA_OK;
}
