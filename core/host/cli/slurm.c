#include "host/cli/slurm.h"

#include "host/base/json_text.h"
#include "host/base/log.h"
#include "host/base/quantity.h"
#include "host/plan/shard.h"
#include "host/plan/slurm_keys.h"
#include "host/process/output.h"
#include "lib/base/program.h"
#include "lib/text/escape.h"
#include "lib/text/files.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { USUAL_SHARDS = 16 };
/* Its time tells a shard that Slurm has requeued which of the stored runs are new already. */
#define FORCE_STAMP "slurm/forced"

struct submission {
    struct experiment *experiment;
    const struct arguments *arguments;
    const char *folder; /* the output folder */
    size_t shard_count;
    struct words command; /* the one that is being put together */
};

__attribute__((format(printf, 2, 3))) static void add_word(struct submission *submission,
                                                           const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    *APPEND(submission->command.items, submission->command.count) =
        pool_keep(&submission->experiment->pool, format_text_list(format, arguments));
    va_end(arguments);
}

static void print_command(FILE *stream, const struct words *command)
{
    for (size_t i = 0; i < command->count; i++) {
        fputs(i > 0 ? " " : "", stream);
        print_shell_word(stream, command->items[i]);
    }
}

static char *write_script(struct submission *submission, bool is_array)
{
    const struct arguments *arguments = submission->arguments;
    struct pool *pool = &submission->experiment->pool;
    submission->command.count = 0;
    add_word(submission, "%s", (char *)pool_keep(pool, program_path()));
    add_word(submission, "--out=%s", submission->folder);
    for (size_t i = 0; i < arguments->plugin_folders.count; i++)
        add_word(submission, "--plugin-path=%s", arguments->plugin_folders.items[i]);
    const char *path = arguments->files.items[0];
    add_word(submission, "%s%s", *path == '-' ? "./" : "", path);
    if (is_array)
        add_word(submission, "--jobs=%zu", arguments->jobs);
    if (is_array && arguments->force)
        add_word(submission, "--repeat-older-than=%s/" FORCE_STAMP, submission->folder);
    if (!is_array)
        add_word(submission, "--reports-only");
    if (!is_array && arguments->json)
        add_word(submission, "--json");
    struct text_builder script;
    FILE *stream = text_builder_open(&script);
    fputs("#!/bin/sh\ncd ", stream);
    print_shell_word(stream, pool_keep(pool, allocated(get_current_dir_name())));
    fputs(" || exit\nexec ", stream);
    print_command(stream, &submission->command);
    if (is_array)
        fprintf(stream, " --shard \"$SLURM_ARRAY_TASK_ID/%zu\"", submission->shard_count);
    fputc('\n', stream);
    return pool_keep(pool, text_builder_close(&script));
}

static void add_common_options(struct submission *submission)
{
    static const char *const passed_on[] = {"partition", "account", "qos", "constraint"};
    const struct settings *keys = &submission->experiment->slurm;
    for (size_t i = 0; i < COUNT_OF(passed_on); i++)
        if (settings_value(keys, passed_on[i])->is_set)
            add_word(submission, "--%s=%s", passed_on[i], settings_value(keys, passed_on[i])->text);
    const chimera_value *time = settings_value(keys, "time"),
                        *memory = settings_value(keys, "memory");
    double seconds = 0;
    if (is_slurm_time(time->text))
        add_word(submission, "--time=%s", time->text);
    else if (parse_duration(time->text, &seconds))
        add_word(submission, "--time=%.0f", ceil(seconds / 60));
    if (memory->is_set)
        add_word(submission, "--mem=%.0fM", ceil(memory->real / 0x1p20));
}

/* How many words a dependency takes that starts with this one, or 0. sbatch takes abbreviations. */
static size_t dependency_length(const char *word)
{
    size_t name_length = strcspn(word, "=");
    if (strncmp(word, "-d", 2) == 0)
        return word[2] ? 1 : 2;
    if (name_length >= strlen("--dep") && strncmp(word, "--dependency", name_length) == 0)
        return word[name_length] ? 1 : 2;
    return 0;
}

/* The user's dependency holds the array back, and the reports through it. */
static void add_further_options(struct submission *submission, bool is_array)
{
    const chimera_value *further = settings_value(&submission->experiment->slurm, "options");
    for (size_t i = 0; i < further->item_count;) {
        size_t left_out = is_array ? 0 : dependency_length(further->items[i]->text);
        if (left_out == 0)
            add_word(submission, "%s", further->items[i++]->text);
        i += left_out;
    }
}

static void add_array_options(struct submission *submission)
{
    const struct experiment *experiment = submission->experiment;
    const chimera_value *parallel = settings_value(&experiment->slurm, "max_parallel");
    const chimera_value *cpus = settings_value(&experiment->slurm, "cpus");
    if (parallel->is_set)
        add_word(submission, "--array=1-%zu%%%" PRId64, submission->shard_count, parallel->integer);
    else
        add_word(submission, "--array=1-%zu", submission->shard_count);
    double threads = 1;
    for (size_t i = 0; i < experiment->solver_count; i++)
        threads = fmax(threads, solve_step_key(&experiment->solvers[i], "threads")->real);
    add_word(submission, "--cpus-per-task=%.0f",
             cpus->is_set ? cpus->real : threads * (double)submission->arguments->jobs);
}

/* Slurm expands % in the name of a log. */
static void add_log_option(struct submission *submission, const char *name)
{
    struct pool *pool = &submission->experiment->pool;
    struct text_builder folder;
    FILE *stream = text_builder_open(&folder);
    char *absolute =
        path_join(pool_keep(pool, allocated(get_current_dir_name())), submission->folder);
    for (const char *at = absolute; *at; at++)
        fprintf(stream, *at == '%' ? "%%%c" : "%c", *at);
    add_word(submission, "--output=%s/slurm/%s",
             (char *)pool_keep(pool, text_builder_close(&folder)), name);
    free(absolute);
}

/* Returns the job's number, or NULL. */
static const char *run_sbatch(struct submission *submission, struct error *error)
{
    *APPEND(submission->command.items, submission->command.count) = NULL;
    char *reply = program_output(submission->command.items, error);
    if (!reply)
        return NULL;
    /* The last line is "NUMBER" or "NUMBER;CLUSTER". Some sites print others before it. */
    const char *line = pool_keep(&submission->experiment->pool, reply);
    for (const char *end = NULL; (end = strchr(line, '\n')) && end[1];)
        line = end + 1;
    size_t length = strspn(line, "0123456789");
    if (length == 0)
        error_format(error, "sbatch gave no job number");
    return length > 0 ? pool_keep(&submission->experiment->pool, copy_span(line, length)) : NULL;
}

/* The reports if there is an array to wait for, and otherwise the array. */
static const char *submit(struct submission *submission, const char *array, struct error *error)
{
    const char *script = write_script(submission, !array), *role = array ? "reports" : "shards";
    submission->command.count = 0;
    add_word(submission, "sbatch");
    add_word(submission, "--parsable");
    char *name = path_safe_name(submission->experiment->name);
    add_word(submission, "--job-name=%s-%s", name, role);
    free(name);
    add_log_option(submission, array ? "reports.out" : "shard-%a.out");
    if (!array)
        add_array_options(submission);
    add_common_options(submission);
    add_further_options(submission, !array);
    if (array)
        add_word(submission, "--dependency=afterany:%s", array);
    add_word(submission, "%s%s/slurm/%s.sh", *submission->folder == '-' ? "./" : "",
             submission->folder, role);
    if (submission->arguments->dry_run) {
        FILE *stream = submission->arguments->json ? stderr : output();
        print_command(stream, &submission->command);
        fprintf(stream, "\n%s\n", script);
        return "ARRAY";
    }
    const char *path = submission->command.items[submission->command.count - 1];
    return write_file(path, script, strlen(script), error) ? run_sbatch(submission, error) : NULL;
}

bool slurm_submit(struct experiment *experiment, const struct arguments *arguments,
                  const char *output_folder, struct error *error)
{
    struct stat status;
    if (stat(arguments->files.items[0], &status) != 0 || !S_ISREG(status.st_mode) ||
        strcmp(arguments->files.items[0], "/dev/stdin") == 0)
        return FAIL(error, "--slurm needs the experiment in a file, which the jobs read again");
    const chimera_value *shards = settings_value(&experiment->slurm, "shards");
    double useful = fmax(fmin((double)shard_useful_count(experiment), USUAL_SHARDS), 1);
    struct submission submission = {experiment, arguments, output_folder,
                                    (size_t)(shards->is_set ? shards->real : useful)};
    const char *stamp = pool_keep(&experiment->pool, path_join(output_folder, FORCE_STAMP));
    if (arguments->force && !arguments->dry_run && !write_file(stamp, "", 0, error))
        return false;
    const char *array = submit(&submission, NULL, error);
    const char *reports = array ? submit(&submission, array, error) : NULL;
    free(submission.command.items);
    if (array && !reports)
        return FAIL(error, "%s. The shards are job %s; run with --reports-only when it has ended",
                    error->message, array);
    if (reports && !arguments->dry_run) {
        if (arguments->json)
            json_print_line(output(), json_pack("{s:I, s:I}", "shards", strtoll(array, NULL, 10),
                                                "reports", strtoll(reports, NULL, 10)));
        else
            fprintf(output(), "shards: job %s\nreports: job %s\n", array, reports);
        log_message(LOG_NOTE,
                    "%zu shards are submitted; the reports will be in %s/slurm/reports.out",
                    submission.shard_count, output_folder);
    }
    return reports != NULL;
}
