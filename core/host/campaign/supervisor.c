#include "host/campaign/supervisor.h"

#include "host/process/interrupt.h"
#include "lib/base/clock.h"
#include "lib/base/memory.h"
#include "lib/base/program.h"

#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* How long a worker may take to stop. A remote solver has jobs to cancel. */
#define GRACE_SECONDS 0.5
#define REMOTE_GRACE_SECONDS 15.0
#define UNCOUNTED_GRACE_SECONDS 120.0
/* Lets a worker go on while the host is busy. The system may grant less. */
enum { PIPE_BYTES = 1 << 20 };
/* Waking the host costs a worker 10 µs for each message, which is much of a short run. So its first
 * messages wait in the pipe. They carry their own times, and the worker's end is noticed at once.
 */
#define UNHEARD_SECONDS 0.002

static void wake(int signal_number)
{
    (void)signal_number;
}

void supervisor_start(struct supervisor *supervisor, size_t slot_count)
{
    *supervisor = (struct supervisor){allocate(slot_count, sizeof(struct worker)), slot_count};
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = wake, .sa_flags = SA_RESTART}, NULL);
    /* Delivered only while waiting, so that no exit slips between a check and the wait. */
    sigset_t child;
    sigemptyset(&child);
    sigaddset(&child, SIGCHLD);
    sigprocmask(SIG_BLOCK, &child, &supervisor->usual_signals);
    sigdelset(&supervisor->usual_signals, SIGCHLD);
}

void supervisor_finish(struct supervisor *supervisor)
{
    sigprocmask(SIG_SETMASK, &supervisor->usual_signals, NULL);
    servers_end(&supervisor->servers);
    free(supervisor->workers);
}

struct worker *supervisor_free_slot(const struct supervisor *supervisor)
{
    for (size_t i = 0; i < supervisor->slot_count; i++)
        if (!supervisor->workers[i].run)
            return &supervisor->workers[i];
    return NULL;
}

static double grace_of(const struct worker *worker)
{
    bool is_remote = worker->run->step->solver.plugin->descriptor.flags & CHIMERA_REMOTE;
    return is_remote ? REMOTE_GRACE_SECONDS : GRACE_SECONDS;
}

/* A keeper doubles the cost of a fork, so the bundled solvers go without one. An exact one may
 * choose a third party's. */
static bool may_start_processes(const struct solve_step *step, const struct registry *registry)
{
    const struct plugin *solver = step->solver.plugin;
    return !solver->is_bundled || solver->descriptor.flags & CHIMERA_RUNS_PROGRAMS ||
           !steps_are_bundled(&step->transforms) ||
           (solver->descriptor.flags & CHIMERA_EXACT && registry_added_solver(registry, 0));
}

static void load_helpers(const struct plugin *solver, struct registry *registry)
{
    char *names = copy_text(solver->descriptor.helpers ? solver->descriptor.helpers : ""),
         *rest = NULL;
    for (char *name = strtok_r(names, " ", &rest); name; name = strtok_r(NULL, " ", &rest))
        registry_find_full_name(registry, name);
    free(names);
}

bool may_share_worker(const struct solve_step *step, const struct registry *registry)
{
    return !may_start_processes(step, registry) &&
           !(step->solver.plugin->descriptor.flags & CHIMERA_REMOTE) &&
           !solve_step_key(step, "memory_limit")->is_set;
}

static void await_run(struct worker *worker)
{
    const struct run *run = worker->run = worker->batch.items[worker->position].run;
    worker->has_outcome = false;
    worker->started = wall_seconds();
    worker->kill_at = worker->started + solve_step_time_limit(run->step) + grace_of(worker);
    outcome_start(&worker->outcome, worker->batch.items[worker->position].model);
    worker->outcome.best_reads.most = (size_t)solve_step_key(run->step, "samples")->integer;
    worker->outcome.census.wanted_count = (size_t)solve_step_key(run->step, "lowest")->integer;
    worker->outcome.census.wants_degeneracy = solve_step_key(run->step, "degeneracy")->integer;
}

struct worker *worker_launch(struct supervisor *supervisor, const struct batch *batch,
                             struct registry *registry, const struct store *store)
{
    struct worker *worker = supervisor_free_slot(supervisor);
    *worker = (struct worker){*batch};
    worker->batch.server = servers_lend(&supervisor->servers, batch->items->run->step, registry);
    await_run(worker);
    const struct run *run = worker->run;
    load_helpers(run->step->solver.plugin, registry);
    int ends[2] = {-1, -1};
    /* Tidy the heap once, here. A worker that did it would copy every page that it touches. */
    malloc_trim(0);
    struct child child = pipe2(ends, O_CLOEXEC) == 0
                             ? child_start(may_start_processes(run->step, registry))
                             : (struct child){-1};
    if (child.process == 0) {
        close(ends[0]);
        worker_main(&worker->batch, registry, store, ends[1]);
    }
    if (child.process < 0) {
        outcome_fail(&worker->outcome, "cannot start a worker: %s", strerror(errno));
        worker->has_outcome = true;
        close(ends[0]);
    } else {
        fcntl(ends[0], F_SETFL, O_NONBLOCK);
        if (fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES) > 0)
            worker->listen_from = wall_seconds() + UNHEARD_SECONDS;
        worker->child = child;
        worker->descriptor = ends[0];
    }
    close(ends[1]);
    return worker;
}

void worker_release(struct supervisor *supervisor, struct worker *worker)
{
    servers_take_back(&supervisor->servers, worker->batch.server, worker->outcome.details != NULL);
    outcome_free(&worker->outcome);
    free(worker->inbox.bytes);
    *worker = (struct worker){0};
}

static void take_messages(struct worker *worker)
{
    struct message message;
    const char *payload = NULL;
    while (!worker->outcome.is_done && (payload = inbox_take(&worker->inbox, &message))) {
        outcome_take(&worker->outcome, message, payload);
        if (message.type == MESSAGE_RESUMED) {
            worker->started -= worker->outcome.earlier.seconds;
            worker->kill_at -= worker->outcome.earlier.seconds;
        }
        if (message.type == MESSAGE_CLOCK && worker->interrupts_passed == 0)
            worker->kill_at = wall_seconds() + UNCOUNTED_GRACE_SECONDS +
                              fmax(solve_step_time_limit(worker->run->step) - message.seconds, 0);
    }
}

/* Returns false if there was nothing to read. */
static bool listen_to(struct worker *worker)
{
    bool is_closed = false;
    take_messages(worker);
    bool has_read = !worker->outcome.is_done && worker->descriptor >= 0 &&
                    inbox_fill(&worker->inbox, worker->descriptor, &is_closed);
    take_messages(worker);
    if (is_closed) {
        close(worker->descriptor);
        worker->descriptor = -1;
    }
    return has_read;
}

static void explain_exit(struct worker *worker, int status)
{
    struct outcome *outcome = &worker->outcome;
    const chimera_value *limit = solve_step_key(worker->run->step, "memory_limit");
    explain_exit_status(status, "the solver", &outcome->message);
    if (limit->is_set && outcome->state && WIFEXITED(status) &&
        WEXITSTATUS(status) == EXIT_OUT_OF_MEMORY) {
        outcome->stopped_by = "memory_limit"; /* what it has reported stands */
        return;
    }
    outcome_fail(outcome, "%s%s%s", outcome->message.message,
                 limit->is_set ? "; memory_limit is " : "", limit->text);
}

static void end_worker(struct worker *worker, bool is_overdue)
{
    struct outcome *outcome = &worker->outcome;
    double seconds = wall_seconds() - worker->started;
    struct rusage usage = {0};
    int status = child_end(worker->child, &usage);
    worker->child.process = 0;
    while (!outcome->is_done && listen_to(worker))
        continue;
    if (worker->descriptor >= 0)
        close(worker->descriptor);
    if (!outcome->details) {
        outcome->seconds = seconds;
        outcome->cpu_seconds = outcome->earlier.cpu_seconds + usage_seconds(&usage);
    }
    if (!outcome->is_done && is_overdue) {
        outcome->stopped_by = worker->interrupts_passed > 0 ? "interrupt" : "time_limit";
        outcome->was_killed = true;
        error_format(&outcome->message, "the solver did not stop when asked, and was killed");
    } else if (!outcome->is_done) {
        explain_exit(worker, status);
    }
}

static void attend_to(struct worker *worker)
{
    if (worker->interrupts_passed < interrupt_count()) {
        worker->interrupts_passed = interrupt_count();
        kill(worker->child.process, SIGTERM);
        double grace = worker->interrupts_passed > 1 ? 0 : grace_of(worker);
        worker->kill_at = fmin(worker->kill_at, wall_seconds() + grace);
    }
    struct outcome *outcome = &worker->outcome;
    listen_to(worker);
    const bool has_exited = !outcome->is_done && process_has_exited(worker->child.process);
    while (has_exited && listen_to(worker))
        continue;
    const bool has_ended = outcome->is_done || has_exited;
    worker->has_outcome = has_ended || wall_seconds() >= worker->kill_at;
    if (!worker->has_outcome)
        return;
    if (worker->position + 1 == worker->batch.count ||
        !json_is_true(json_object_get(outcome->details, "goes_on")))
        end_worker(worker, !has_ended);
    outcome_conclude(outcome);
}

bool worker_go_on(struct worker *worker)
{
    if (!worker->child.process)
        return false;
    outcome_free(&worker->outcome);
    worker->position++;
    await_run(worker);
    if (worker->interrupts_passed > 0)
        worker->kill_at = fmin(worker->kill_at, worker->started + grace_of(worker));
    if (worker->listen_from > 0)
        worker->listen_from = worker->started + UNHEARD_SECONDS;
    attend_to(worker);
    return true;
}

void supervisor_wait(struct supervisor *supervisor, int descriptor, double seconds)
{
    struct pollfd *pipes = allocate(supervisor->slot_count + 1, sizeof *pipes);
    pipes[supervisor->slot_count] = (struct pollfd){descriptor, POLLIN};
    double now = wall_seconds();
    for (size_t i = 0; i < supervisor->slot_count; i++) {
        const struct worker *worker = &supervisor->workers[i];
        bool is_running = worker->child.process != 0, is_heard = now >= worker->listen_from;
        pipes[i] = (struct pollfd){is_running ? worker->descriptor : -1, is_heard ? POLLIN : 0};
        double due = is_heard ? worker->kill_at : worker->listen_from;
        if (worker->run)
            seconds = fmin(seconds, is_running ? fmax(due - now, 0) : 0);
    }
    struct timespec timeout = {(time_t)seconds, (long)(1e9 * fmod(seconds, 1))};
    ppoll(pipes, supervisor->slot_count + 1, &timeout, &supervisor->usual_signals);
    free(pipes);
    for (size_t i = 0; i < supervisor->slot_count; i++)
        if (supervisor->workers[i].run && supervisor->workers[i].child.process)
            attend_to(&supervisor->workers[i]);
}
