#include "host/campaign/worker.h"

#include "host/base/json_text.h"
#include "host/base/log.h"
#include "host/engine/inner_solver.h"
#include "host/engine/pipeline.h"
#include "host/engine/solver_call.h"
#include "host/plan/start_state.h"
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

void worker_main(const struct run *run, const chimera_model *model, struct registry *registry,
                 const struct store *store, int descriptor)
{
    search.registry = registry;
    search.add_services = add_services;
    storage.store = store;
    storage.key = run->key;
    search.descriptor = descriptor;
    storage.files = json_object();
    search.inner_plugins = json_object();
    search.process = getpid();
    output_give_up();
    log_redirect(send_log);
    struct frame root;
    struct error error = {""};
    json_t *details =
        json_pack("{s:O, s:O}", "files", storage.files, "inner_plugins", search.inner_plugins);
    frame_start(&root, &search, NULL, model);
    bool is_prepared = prepare(&root, run, &error);

    run_clock_start(&search.clock);
    pipeline_configure(&root, run->step, run->target);
    chimera_result result =
        is_prepared ? pipeline_run(&root, run->step, details, &error) : CHIMERA_FAILED;
    if (getpid() != search.process) /* a copy that the solver forked */
        _exit(EXIT_SUCCESS);
    frame_should_stop(&root); /* notes the cause, also for a solver that never asked */
    struct message done = {MESSAGE_DONE, .seconds = run_clock_seconds(&search.clock)};
    done.number = run_clock_cpu_seconds(&search.clock);

    json_object_set_new(details, "result",
                        json_integer(search.has_fault ? CHIMERA_FAILED : result));
    json_object_set_new(details, "message",
                        json_of_text(search.has_fault ? search.fault.message : error.message));
    json_object_set_new(details, "stopped_by", json_of_text(root.stopped_by));
    const char *text = json_to_text(details);
    done.size = (uint32_t)strlen(text);
    fflush(stdout);
    pthread_mutex_lock(&search.lock);
    channel_send(descriptor, done, text);
    _exit(EXIT_SUCCESS);
}
