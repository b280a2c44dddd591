/* Turns recorded samples into a sampler's record. */
#include "common/hardware/solver_description.h"
#include "lib/base/bundled.h"
#include "lib/text/files.h"
#include "tape.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define MAX_RECORDING_BYTES ((size_t)1 << 30)

static const chimera_option options[] = {
    {"file", CHIMERA_OPTION_FILE, NULL,
     "the recordings: dimod SampleSets, Solver API answers, dwisc results or CSV", .is_list = true,
     .is_required = true},
    {"by_name", CHIMERA_OPTION_BOOLEAN, "false",
     "give each instance only the files whose names begin with its own"},
    {"read_time", CHIMERA_OPTION_DURATION, NULL,
     "the anneal time of a read, where the files do not give it"},
    {"access_time", CHIMERA_OPTION_DURATION, NULL,
     "a read's share of the access time, where the files do not give it"},
    {"lenient", CHIMERA_OPTION_BOOLEAN, "false",
     "take files with other energies or further variables, or of which only some have timing"},
    {0}};

static bool is_named_after(const char *path, const char *instance)
{
    const char *name = path_name(path), *own = path_name(instance);
    return strncmp(name, own, strlen(own)) == 0 && !isalnum((unsigned char)name[strlen(own)]);
}

static bool play_file(struct tape *tape, const char *path)
{
    struct text_file file;
    if (!text_file_read(&file, path, MAX_RECORDING_BYTES, &tape->error))
        return false;
    double earlier_reads = tape->settled_reads = tape->reads;
    bool is_played = (starts_like_json(&file) ? play_json : play_table)(tape, &file);
    text_file_free(&file);
    return is_played && tape_check_penalties(tape, path) &&
           (tape->reads > earlier_reads ||
            FAIL(&tape->error, "%s: the file holds no samples", path));
}

/* The time that it takes to read the files must never pass for the machine's. */
static void report_given_times(chimera_host *host)
{
    const chimera_value *access = host->option(host, "access_time");
    host->report_read_time(host, host->option(host, "read_time")->real);
    host->statistic(host, "access_seconds_per_read", access->is_set ? access->real : NAN);
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    const chimera_value *files = host->option(host, "file");
    bool goes_by_name = host->option(host, "by_name")->integer, is_played = true;
    struct tape tape = tape_start(host, task->model);
    for (size_t i = 0; is_played && i < files->item_count; i++)
        if (!goes_by_name || is_named_after(files->items[i]->text, task->instance))
            is_played = play_file(&tape, files->items[i]->text);
    is_played = is_played && tape_check_timing(&tape);
    report_given_times(host);
    tape_finish(&tape);
    if (!is_played)
        return host->fail(host, "%s", tape.error.message);
    return tape.reads > 0 ? CHIMERA_OK : host->skip(host, "no file is for this instance");
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "replay"),
                  .summary =
                      "sampler: the states of a recorded run, with their energies recomputed",
                  .options = options,
                  .flags = CHIMERA_SAMPLER | CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 3,
                  .solve = solve};
