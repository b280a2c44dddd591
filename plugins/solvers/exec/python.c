/* Makes any dimod sampler a solver. Its helper prints the lines of exec's programs, keeps the
 * time, and stays for further runs. */
#include "handover.h"
#include "lib/base/bundled.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/base/program.h"
#include "protocol.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define USUAL_PYTHON "python3"
#ifndef HELPER_FOLDER
#define HELPER_FOLDER "plugins/solvers/exec"
#endif

/* The helper lies within the plugin, so that the two can never part. */
__asm__(".pushsection .rodata\n"
        "helper_text:\n"
        ".incbin \"" HELPER_FOLDER "/sample_in_batches.py\"\n"
        ".byte 0\n"
        ".popsection");
extern const char helper_text[] __attribute__((visibility("hidden")));

static const chimera_option options[] = {
    {"sampler", CHIMERA_OPTION_IMPORT, NULL,
     "a dimod sampler, or a class or function that makes one", .is_required = true},
    {"parameters", CHIMERA_OPTION_MAP, "{}", "keyword arguments for its method sample"},
    {"arguments", CHIMERA_OPTION_MAP, "{}", "keyword arguments for making it"},
    {"max_calls", CHIMERA_OPTION_INTEGER, NULL,
     "the most calls towards a time limit or target; by default 1 if they may cost money", 1,
     INFINITY},
    {"interpreter", CHIMERA_OPTION_COMMAND, USUAL_PYTHON, "the Python that has the sampler",
     .is_list = true},
    {0}};

/* Runs the helper, and says why it has ended. The package chimera_run names its own Python. */
static void serve(chimera_host *host, int socket)
{
    const chimera_value *interpreter = host->option(host, "interpreter");
    const char *named = getenv("CHIMERA_PYTHON"), *const ending[] = {"-c", helper_text, NULL};
    const char **words = allocate(interpreter->item_count + COUNT_OF(ending), sizeof *words);
    for (size_t i = 0; i < interpreter->item_count; i++)
        words[i] = interpreter->items[i]->text;
    memcpy((void *)&words[interpreter->item_count], (const void *)ending, sizeof ending);
    if (named && *named && strcmp(words[0], USUAL_PYTHON) == 0)
        words[0] = named;
    struct program program;
    struct error error;
    if (program_start(&program, words, interpreter->text, socket, socket, &error) &&
        program_finish(program, words[0], &error))
        dprintf(socket, "\nend\n");
    else
        dprintf(socket, "\nfail %s\n", error.message);
    free((void *)words);
}

static json_t *environment_of_run(void)
{
    json_t *values = json_object();
    static const char *const names[] = {"CHIMERA_SEED", "CHIMERA_THREADS", "CHIMERA_TIME_LIMIT",
                                        "CHIMERA_TARGET", "CHIMERA_UNASKED_REPEAT"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        json_object_set_new(values, names[i], json_string(getenv(names[i])));
    return values;
}

/* A line of JSON, and then the problem. The caller frees the text. */
static struct text_builder request_for(chimera_host *host, const chimera_task *task, FILE *problem)
{
    /* Rounded up, so that the batches do not end just short of it. */
    set_number_in_environment("CHIMERA_TIME_LIMIT", ceil(1e3 * task->time_limit) / 1e3);
    json_t *start = json_array();
    for (int32_t spin = 0; task->start && spin < task->model->spin_count; spin++)
        json_array_append_new(start, json_integer(task->start[spin]));
    fseek(problem, 0, SEEK_END);
    json_t *header = json_pack(
        "{s:s, s:s, s:s, s:I, s:o, s:o, s:I}", "sampler", host->option(host, "sampler")->text,
        "arguments", host->option(host, "arguments")->text, "parameters",
        host->option(host, "parameters")->text, "max_calls",
        (json_int_t)host->option(host, "max_calls")->integer, "environment", environment_of_run(),
        "start", start, "bytes", (json_int_t)ftell(problem));
    struct text_builder request;
    json_dumpf(header, text_builder_open(&request), 0);
    json_decref(header);
    fputc('\n', request.stream);
    rewind(problem);
    char bytes[BUFSIZ];
    for (size_t count = 0; (count = fread(bytes, 1, sizeof bytes, problem)) > 0;)
        fwrite(bytes, 1, count, request.stream);
    text_builder_close(&request);
    return request;
}

/* It sends between reads, since the helper may fail, or still be starting at Ctrl-C. */
static chimera_result converse(chimera_host *host, const chimera_task *task,
                               struct handover *handover, int socket)
{
    const struct text_builder request = request_for(host, task, handover->file);
    struct listener listener = listener_start(host, &handover->model);
    listener.batches = (struct batches){true, .socket = socket, .seconds_left = task->time_limit,
                                        .started = INFINITY};
    bool is_open = true;
    for (size_t sent = 0; is_open && !listener.batches.have_ended &&
                          listener.result == CHIMERA_OK && !listener_gives_up_batch(&listener);) {
        const ssize_t count = sent < request.length
                                  ? send(socket, request.text + sent, request.length - sent,
                                         MSG_DONTWAIT | MSG_NOSIGNAL)
                                  : 0;
        sent += count > 0 ? (size_t)count : 0;
        is_open = listener_read(&listener, socket, count <= 0) != 0;
    }
    if (!listener.batches.may_serve_again)
        shutdown(socket, SHUT_RDWR);
    listener_free(&listener);
    free(request.text);
    if (listener.result != CHIMERA_OK)
        return listener_result(&listener);
    return is_open ? CHIMERA_OK : host->fail(host, "the sampler's process has gone");
}

/* Where the host has no server, or an earlier part of the run has shut it down. */
static chimera_result converse_with_own_server(chimera_host *host, const chimera_task *task,
                                               struct handover *handover)
{
    int ends[2] = {-1, -1};
    const pid_t server =
        socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 ? fork() : -1;
    if (server == 0) {
        setpgid(0, 0);
        serve(host, ends[1]);
        _exit(EXIT_SUCCESS);
    }
    chimera_result result =
        server < 0 ? host->fail(host, "cannot start Python: %s", strerror(errno)) : CHIMERA_OK;
    close(ends[1]);
    if (server > 0) {
        setpgid(server, server);
        result = converse(host, task, handover, ends[0]);
        kill(-server, SIGKILL);
        waitpid(server, NULL, 0);
    }
    close(ends[0]);
    return result;
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    host->count_time(host, 0, 0);
    json_statistic(host, "may_cost_money", json_false());
    struct handover handover;
    chimera_result result =
        handover_prepare(&handover, host, task, host->option(host, "interpreter"));
    const bool has_server =
        task->server >= 0 && recv(task->server, &(char){0}, 1, MSG_PEEK | MSG_DONTWAIT) != 0;
    if (result == CHIMERA_OK)
        result = has_server ? converse(host, task, &handover, task->server)
                            : converse_with_own_server(host, task, &handover);
    handover_free(&handover);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "python"),
                  .summary = "runs any dimod sampler, and times its sampling alone",
                  .options = options,
                  .flags = CHIMERA_SAMPLER | CHIMERA_RUNS_PROGRAMS,
                  .results_revision = 2,
                  .solve = solve,
                  .serve = serve};
