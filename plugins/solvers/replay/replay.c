/* Turns recorded samples into a sampler's record. */
#include "common/formats/numpy_array.h"
#include "common/hardware/solver_description.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/text/field.h"
#include "lib/text/files.h"
#include "tape.h"

#include <ctype.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define MAX_RECORDING_BYTES ((size_t)1 << 30)

static const chimera_option options[] = {
    {"file", CHIMERA_OPTION_FILE, NULL,
     "the recordings: dimod SampleSets, Solver API answers, LANL's results and logs, .npy or CSV",
     .is_list = true, .is_required = true},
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

static bool play_text(struct tape *tape, const struct text_file *file)
{
    if (is_solver_log(file))
        return play_log(tape, file);
    return (starts_like_json(file) ? play_json : play_table)(tape, file);
}

static bool play_content(struct tape *tape, const struct text_file *file)
{
    double earlier_reads = tape->settled_reads = tape->reads;
    bool is_played = is_numpy_array(file->bytes, file->byte_count)
                         ? play_array(tape, file)
                         : !file->is_binary && play_text(tape, file);
    return is_played && tape_check_penalties(tape, file->path) &&
           (tape->reads > earlier_reads ||
            FAIL(&tape->error, "%s: the file holds no samples", file->path));
}

static bool play_file(struct tape *tape, const char *path)
{
    struct text_file file = {path, .may_be_binary = true};
    file.bytes = read_file(path, MAX_RECORDING_BYTES, &file.byte_count, &tape->error);
    if (!file.bytes || !text_file_decode(&file, MAX_RECORDING_BYTES, &tape->error))
        return false;
    const bool is_played = play_content(tape, &file);
    text_file_free(&file);
    return is_played;
}

/* By bisection, in lines that are sorted. Its text is NULL if there is none. */
static struct field line_starting_with(struct field lines, const char *key)
{
    for (const char *low = lines.text, *high = low + lines.length; low < high;) {
        const size_t half = (size_t)(high - low) / 2;
        const char *before = memrchr(low, '\n', half), *start = before ? before + 1 : low,
                   *end = memchr(low + half, '\n', (size_t)(high - low) - half);
        const size_t length = (size_t)((end ? end : high) - start);
        const int order = strncmp(start, key, length < strlen(key) ? length : strlen(key));
        if (order == 0 && length >= strlen(key))
            return (struct field){start + strlen(key), length - strlen(key)};
        if (order > 0)
            high = start;
        else
            low = end ? end + 1 : high;
    }
    return (struct field){0};
}

/* Python's `sample_sets`. A line has an instance's name in hexadecimal, a blank, and JSON. A run
 * reads only its own. */
static bool play_sample_sets(struct tape *tape, const char *path, const char *instance)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    const off_t size = lseek(descriptor, 0, SEEK_END);
    char *lines = mmap(NULL, (size_t)size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    close(descriptor);
    if (lines == MAP_FAILED)
        return FAIL(&tape->error, "%s: the file is empty or cannot be read", path);
    struct text_builder key;
    text_builder_open(&key);
    for (const char *at = instance; *at; at++)
        fprintf(key.stream, "%02x", (unsigned char)*at);
    fputc(' ', key.stream);
    const struct field line =
        line_starting_with((struct field){lines, (size_t)size}, text_builder_close(&key));
    char *text = line.text ? copy_span(line.text, line.length) : NULL;
    const bool is_played =
        !text || play_content(tape, &(struct text_file){"sample_sets", text, line.length, text,
                                                        line.length});
    munmap(lines, (size_t)size);
    free(key.text);
    free(text);
    return is_played;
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
    for (size_t i = 0; is_played && i < files->item_count; i++) {
        const char *path = files->items[i]->text;
        if (field_is_one_of(path_extension(path), "sample-sets"))
            is_played = play_sample_sets(&tape, path, task->instance);
        else if (!goes_by_name || is_named_after(path, task->instance))
            is_played = play_file(&tape, path);
    }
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
