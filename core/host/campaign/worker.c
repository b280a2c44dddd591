#include "host/campaign/worker.h"

#include "host/base/json_text.h"
#include "host/base/log.h"
#include "host/campaign/resuming.h"
#include "host/engine/inner_solver.h"
#include "host/engine/pipeline.h"
#include "host/engine/solver_call.h"
#include "host/plan/start_state.h"
#include "host/process/interrupt.h"
#include "host/process/output.h"
#include "host/store/ledger.h"
#include "lib/base/clock.h"
#include "lib/text/files.h"

#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static struct search search = {.lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP};

/* Where the run keeps its files and journal. */
static struct {
    const struct store *store;
    struct digest key;
    json_t *files;
} storage;

static bool attach_file(chimera_host *host, const char *name, const void *bytes, size_t size)
{
    if (frame_of(host)->attachments) {
        frame_attach(frame_of(host), bytes, size);
        return true;
    }
    if (!storage.store->folder)
        return false;
    struct error error;
    char *path = store_attach(storage.store, storage.key, name, bytes, size, &error);
    bool is_stored = path != NULL;
    if (is_stored)
        json_object_set_new(storage.files, name, json_of_text(path));
    else /* a record without its file would count as complete */
        search_fault(&search, error.message);
    free(path);
    return is_stored;
}

static bool append_journal(chimera_host *host, const char *line)
{
    (void)host;
    return store_append_journal(storage.store, storage.key, line);
}

static bool spend(chimera_host *host, double seconds, double limit, double *total)
{
    (void)host;
    return ledger_spend(storage.store, seconds, limit, total);
}

static void add_services(chimera_host *host)
{
    host->attach_file = attach_file;
    host->append_journal = append_journal;
    host->spend = spend;
    host->run_solver = run_inner_solver;
    host->supervise_solver = supervise_inner_solver;
    host->estimate_solver = estimate_inner_solver;
    host->added_solver_at = added_solver_at;
    add_saving_services(host);
}

static void send_log(enum log_level level, const char *text)
{
    search_send(&search, MESSAGE_LOG, level, text, strlen(text));
}

/* The limit is on top of what the worker inherits from the host. */
static bool limit_memory(int64_t bytes, struct error *error)
{
    size_t size = 0;
    char *status = read_file("/proc/self/status", 1 << 20, &size, error);
    const char *line = status ? strstr(status, "VmData:") : NULL;
    rlim_t inherited = line ? 1024 * strtoull(line + strlen("VmData:"), NULL, 10) : 0;
    free(status);
    struct rlimit limit;
    getrlimit(RLIMIT_DATA, &limit);
    if (inherited + (rlim_t)bytes < limit.rlim_cur)
        limit.rlim_cur = inherited + (rlim_t)bytes;
    return setrlimit(RLIMIT_DATA, &limit) == 0 || FAIL(error, "cannot set the memory limit");
}

static bool prepare(struct frame *frame, const struct run *run, struct error *error)
{
    const chimera_value *start = solve_step_key(run->step, "start");
    const chimera_value *memory = solve_step_key(run->step, "memory_limit");
    frame->task.seed = run->seed;
    frame->task.is_stored = storage.store->folder != NULL;
    frame->task.is_unasked_repeat = *run->earlier_key.hex;
    frame->task.instance = run->instance->name;
    frame->task.journal = store_read_journal(storage.store, run->key);
    if (start->is_set)
        frame->task.start = start_state_read(start->text, frame->task.model, error);
    return (!start->is_set || frame->task.start) &&
           (!memory->is_set || limit_memory(memory->integer, error));
}

/* Returns whether the worker goes on, which it may until that time. */
static bool carry_out(const struct batch *batch, size_t position, double last_start)
{
    const struct run *run = batch->items[position].run;
    storage.key = run->key;
    storage.files = json_object();
    search.inner_plugins = json_object();
    struct frame root;
    struct error error = {""};
    json_t *details =
        json_pack("{s:o, s:o}", "files", storage.files, "inner_plugins", search.inner_plugins);
    frame_start(&root, &search, NULL, batch->items[position].model);
    root.task.server = batch->server;
    bool is_prepared = prepare(&root, run, &error);

    run_clock_start(&search.clock);
    pipeline_configure(&root, run->step, run->target);
    resume_run(&root, run, storage.store);
    chimera_result result =
        is_prepared ? pipeline_run(&root, run->step, details, &error) : CHIMERA_FAILED;
    if (getpid() != search.process) /* a copy that the solver forked */
        _exit(EXIT_SUCCESS);
    frame_should_stop(&root); /* notes the cause, also for a solver that never asked */
    struct message done = {MESSAGE_DONE, .seconds = run_clock_seconds(&search.clock)};
    done.number = run_clock_cpu_seconds(&search.clock);

    result = search.has_fault ? CHIMERA_FAILED : result;
    const bool goes_on = position + 1 < batch->count && result != CHIMERA_FAILED &&
                         interrupt_count() == 0 && wall_seconds() < last_start;
    json_object_set_new(details, "result", json_integer(result));
    json_object_set_new(details, "message",
                        json_of_text(search.has_fault ? search.fault.message : error.message));
    json_object_set_new(details, "stopped_by", json_of_text(root.stopped_by));
    json_object_set_new(details, "goes_on", json_boolean(goes_on));
    const char *text = json_to_text(details);
    done.size = (uint32_t)strlen(text);
    fflush(stdout);
    pthread_mutex_lock(&search.lock); /* against threads that a solver has left behind */
    channel_send(search.descriptor, done, text);
    if (goes_on)
        pthread_mutex_unlock(&search.lock);
    return goes_on;
}

void worker_main(const struct batch *batch, struct registry *registry, const struct store *store,
                 int descriptor)
{
    search.registry = registry;
    search.add_services = add_services;
    search.descriptor = descriptor;
    search.process = getpid();
    storage.store = store;
    output_give_up();
    log_redirect(send_log);
    const double last_start = wall_seconds() + BATCH_SECONDS;
    for (size_t position = 0; carry_out(batch, position, last_start);)
        position++;
    _exit(EXIT_SUCCESS);
}
