/* Makes any dimod sampler a solver. Its helper is a program like those of exec, which also keeps
 * the time. */
#include "lib/base/bundled.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "running.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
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

/* The package chimera_run names its own Python. */
static void choose_interpreter(struct handover *handover)
{
    const char *named = getenv("CHIMERA_PYTHON");
    if (named && *named && strcmp(handover->words[0], USUAL_PYTHON) == 0) {
        free(handover->words[0]);
        handover->words[0] = copy_text(named);
    }
}

/* As the file's last line, since the environment has no room for a large one. */
static bool add_start(FILE *file, const chimera_task *task)
{
    fseek(file, 0, SEEK_END);
    fputs("# start", file);
    for (int32_t spin = 0; spin < task->model->spin_count; spin++)
        fprintf(file, " %d", task->start[spin]);
    return fflush(file) == 0 && lseek(fileno(file), 0, SEEK_SET) == 0;
}

static void add_number(struct handover *handover, int64_t number)
{
    char *word = format_text("%" PRId64, number);
    handover_add_word(handover, word);
    free(word);
}

static chimera_result run_helper(chimera_host *host, const chimera_task *task,
                                 struct handover *handover)
{
    int leave[2];
    if ((task->start && !add_start(handover->file, task)) || pipe(leave) != 0)
        return host->fail(host, "cannot hand the problem over: %s", strerror(errno));
    const char *const words[] = {"-c", helper_text, host->option(host, "sampler")->text,
                                 host->option(host, "arguments")->text,
                                 host->option(host, "parameters")->text};
    choose_interpreter(handover);
    /* Rounded up, so that the batches do not end just short of it. */
    set_number_in_environment("CHIMERA_TIME_LIMIT", ceil(1e3 * task->time_limit) / 1e3);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        handover_add_word(handover, words[i]);
    add_number(handover, host->option(host, "max_calls")->integer);
    add_number(handover, leave[0]);
    struct listener listener = listener_start(host, &handover->model);
    listener.batches = (struct batches){true, .leave = leave[1], .seconds_left = task->time_limit,
                                        .started = INFINITY};
    chimera_result result =
        run_program(handover, host->option(host, "interpreter")->text, listener);
    close(leave[0]);
    close(leave[1]);
    return result;
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    host->count_time(host, 0, 0);
    json_statistic(host, "may_cost_money", json_false());
    struct handover handover;
    chimera_result result =
        handover_prepare(&handover, host, task, host->option(host, "interpreter"));
    if (result == CHIMERA_OK)
        result = run_helper(host, task, &handover);
    handover_free(&handover);
    return result;
}

CHIMERA_PLUGIN = {
    BUNDLED(SOLVER, "python"), .summary = "runs any dimod sampler, and times its sampling alone",
    .options = options,        .flags = CHIMERA_SAMPLER | CHIMERA_RUNS_PROGRAMS,
    .results_revision = 2,     .solve = solve};
