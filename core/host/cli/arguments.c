#include "host/cli/arguments.h"

#include "host/base/quantity.h"
#include "host/base/suggest.h"
#include "host/plan/instance_file.h"
#include "host/plan/slurm_keys.h"
#include "lib/base/memory.h"
#include "lib/base/text.h"
#include "lib/text/files.h"
#include "lib/text/text_file.h"

#include <fcntl.h>
#include <limits.h>
#include <regex.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_JOBS = 512 };
#define DEFAULT_SOLVER "auto"

const char usage_text[] =
    "Usage: chimera-run EXPERIMENT.yaml [OPTION]...\n"
    "       chimera-run [--solver NAME]... [-o KEY=VALUE]... [OPTION]... FILE...\n"
    "       chimera-run --stream [--solver NAME]... [-o KEY=VALUE]... [OPTION]...\n"
    "       chimera-run --verify CERTIFICATE FILE [OPTION]...\n"
    "       chimera-run --records DIR | --report-on FILE --report NAME\n"
    "       chimera-run --check-plugin FILE.so [-o KEY=VALUE]...\n"
    "       chimera-run --list-plugins | --describe [KIND/]NAME | --reference | --schema\n"
    "\n"
    "Runs an experiment on Ising, QUBO and MaxCut problems, or solves files directly.\n"
    "\n"
    "  --out DIR          where records and reports go; for an experiment the default is\n"
    "                     results/NAME, and otherwise nothing is stored\n"
    "  --jobs N           how many runs go at once (default 1)\n"
    "  --json             print one record a line instead of the reports' text\n"
    "  --quiet            print no progress\n"
    "  --progress-fd N    write progress as JSON to this descriptor, and end with the caller\n"
    "  --dry-run          check everything, print the plan, and solve nothing\n"
    "  --force            repeat runs that are already stored\n"
    "  --repeat-older-than FILE\n"
    "                     repeat only those that were stored before FILE last changed\n"
    "  --report NAME      make this report, in place of the usual ones; may be repeated\n"
    "  --records DIR      print all records that are stored in DIR, one a line\n"
    "  --outline          also print a line that says which records make up the experiment\n"
    "  --report-on FILE   make the reports from such a line and its records\n"
    "  --plugin-path DIR  look for plugins here first; may be repeated\n"
    "\n"
    "With an experiment:\n"
    "  --shard I/N        do only part I of N, and no reports\n"
    "  --slurm            submit the parts as a job array, and then the reports\n"
    "  --reports-only     solve nothing, and report on the stored runs\n"
    "\n"
    "With files to solve:\n"
    "  --solver NAME      may be repeated; the default is " DEFAULT_SOLVER
    ", which looks for a proof\n"
    "  -o KEY=VALUE       a key of the solve step, with its value in YAML: -o time_limit=10s\n"
    "  -o NAME.KEY=VALUE  the same, for one of several solvers\n"
    "  --stream           take a list of problems from standard input, and print their records\n"
    "\n"
    "With a proof to check:\n"
    "  --verify CERTIFICATE\n"
    "                     print what it proves of FILE; this needs no store and never solves\n"
    "\n"
    "With files to solve or to check against:\n"
    "  --format NAME      the files' format; by default it is detected\n"
    "  --problem KIND     ising, qubo or maxcut, for files that do not say\n"
    "  --sense SENSE      min or max, for files that do not say\n"
    "  --unit NUMBER      snap rounded weights to multiples of this, such as 1/75\n"
    "  --pairs HOW        once or twice: how a pair counts that may stand for both directions\n"
    "  --encoding NAME    of text that is not UTF-8, such as windows-1252\n"
    "\n"
    "About plugins:\n"
    "  --list-plugins     list the installed ones\n"
    "  --describe NAME    print one's options\n"
    "  --reference        print every key and option as Markdown\n"
    "  --schema           print the JSON Schema of experiments, for editors\n"
    "  --check-plugin F   test that the plugin in file F does what it claims\n"
    "\n"
    "  --help             print this text\n"
    "  --version          print the versions of the program, the plugin ABI and the store\n"
    "\n"
    "Exit status: 0 no run or check failed, 1 some did, 2 wrong input, 130 interrupted.\n";

/* Exactly one destination is set. */
struct flag {
    const char *name, *short_name;
    bool *is_given;
    const char **value;
    struct words *values;
};

static bool refuse_unknown(const char *word, const struct flag *flags, struct error *error)
{
    struct text_builder names;
    FILE *stream = text_builder_open(&names);
    for (const struct flag *flag = flags; flag->name; flag++)
        fprintf(stream, "%s ", flag->name);
    char *typed = copy_span(word, strcspn(word, "="));
    error_format(error, "unknown option '%s'; %s", typed,
                 suggest(typed, text_builder_close(&names), ' ').text);
    free(typed);
    free(names.text);
    return false;
}

/* Unlike getopt_long, this takes no abbreviations: a later release could make one ambiguous.
 * `attached` is the value in --name=value and -nvalue, or NULL. */
static const struct flag *find_flag(const struct flag *flags, const char *word,
                                    const char **attached)
{
    size_t length = strcspn(word, "=");
    for (const struct flag *flag = flags; flag->name; flag++) {
        if (strlen(flag->name) == length && strncmp(word, flag->name, length) == 0) {
            *attached = word[length] ? word + length + 1 : NULL;
            return flag;
        }
        if (flag->short_name && strncmp(word, flag->short_name, 2) == 0) {
            *attached = word[2] ? word + 2 : NULL;
            return flag;
        }
    }
    return NULL;
}

static bool parse_words(const struct flag *flags, struct words *files, char **words,
                        struct error *error)
{
    for (bool has_options = true; *words; words++) {
        const char *word = *words, *value = NULL;
        if (!has_options || word[0] != '-' || !word[1]) {
            *APPEND(files->items, files->count) = strcmp(word, "-") == 0 ? "/dev/stdin" : word;
            continue;
        }
        if (strcmp(word, "--") == 0) {
            has_options = false;
            continue;
        }
        const struct flag *flag = find_flag(flags, word, &value);
        if (!flag)
            return refuse_unknown(word, flags, error);
        if (!flag->is_given && !value && words[1])
            value = *++words;
        if (flag->is_given ? value != NULL : !value || !*value)
            return FAIL(error, "%s %s", flag->name,
                        flag->is_given ? "takes no value" : "needs a value");
        if (flag->is_given)
            *flag->is_given = true;
        else if (flag->value)
            *flag->value = value;
        else if (flag->values)
            *APPEND(flag->values->items, flag->values->count) = value;
    }
    return true;
}

/* A key that every experiment has and no instance does. */
static bool has_key_of_experiment(const char *text)
{
    regex_t key;
    if (!strstr(text, "instances") || strstr(text, "\"variable_") ||
        regcomp(&key, "^([^#]*[{,])? *[\"']?instances[\"']? *:",
                REG_EXTENDED | REG_NEWLINE | REG_NOSUB) != 0)
        return false;
    bool has_key = regexec(&key, text, 0, NULL, 0) == 0;
    regfree(&key);
    return has_key;
}

/* By its name or its content. A file that cannot be read is left to whichever reader its name
 * suggests, but a pipe has no second chance. */
static bool tell_experiment(const char *path, bool *is_experiment, struct error *error)
{
    enum { MAX_LOOKED_AT = 4 << 20 };
    *is_experiment = field_is_one_of(path_extension(path), "yaml yml");
    if (*is_experiment)
        return true;
    struct stat status;
    struct text_file file = {path, .stays_packed = true}; /* a binary problem needs no unpacker */
    struct error ignored;
    if (stat(path, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)) {
        file.bytes = read_file(path, MAX_LOOKED_AT, &file.byte_count, &ignored);
    } else {
        const char *piped = peek_at_pipe(path, MAX_INSTANCE_FILE_BYTES, &file.byte_count, error);
        if (!piped)
            return false;
        if (file.byte_count <= MAX_LOOKED_AT)
            file.bytes = duplicate(piped, file.byte_count + 1, 1);
    }
    if (file.bytes && text_file_decode(&file, MAX_LOOKED_AT, &ignored)) {
        *is_experiment = has_key_of_experiment(file.text);
        text_file_free(&file);
    }
    return true;
}

static bool parse_shard(const char *text, struct shard *shard, struct error *error)
{
    const char *slash = strchr(text, '/');
    char *first = copy_span(text, strcspn(text, "/"));
    int64_t number = 0, count = 0;
    bool is_valid = slash && parse_integer(first, &number) && parse_integer(slash + 1, &count) &&
                    number >= 1 && number <= count && count <= MAX_SHARDS;
    free(first);
    *shard = (struct shard){(size_t)number - 1, (size_t)count};
    return is_valid ||
           FAIL(error, "--shard must be I/N, with I from 1 to N and N up to %d, not '%s'",
                MAX_SHARDS, text);
}

/* Programs that solvers start do not inherit it. */
static bool parse_descriptor(const char *text, int *descriptor, struct error *error)
{
    int64_t number = 0;
    bool is_open = parse_integer(text, &number) && number > STDERR_FILENO && number <= INT_MAX &&
                   fcntl((int)number, F_SETFD, FD_CLOEXEC) == 0;
    *descriptor = (int)number;
    return is_open ||
           FAIL(error, "--progress-fd must be an open descriptor above 2, not '%s'", text);
}

static bool check_division(const struct arguments *arguments, struct error *error)
{
    if ((arguments->shard.count > 0) + arguments->slurm + arguments->reports_only > 1)
        return FAIL(error, "give only one of --shard, --slurm and --reports-only");
    if (arguments->reports_only && arguments->force)
        return FAIL(error, "--reports-only repeats no run, so it does not go with --force");
    if (arguments->repeat_older_than &&
        (arguments->force || arguments->slurm || arguments->reports_only))
        return FAIL(error,
                    "--repeat-older-than does not go with --force, --slurm or --reports-only");
    if (arguments->reports.count > 0 && arguments->slurm)
        return FAIL(error, "--report does not go with --slurm");
    if (arguments->solvers.count == 0)
        return true;
    if (arguments->slurm)
        return FAIL(error, "--slurm needs an experiment file");
    if (arguments->shard.count > 0 && !arguments->out && !arguments->json)
        return FAIL(error, "a shard prints no report, so give --out or --json");
    return !arguments->reports_only || arguments->out ||
           FAIL(error, "--reports-only needs the store; give --out");
}

/* Its exit status 0 must always mean that the certificate was checked, so it goes only with the
 * flags that say how to read the file. */
static bool check_verification(const struct arguments *arguments, const struct flag *flags,
                               struct error *error)
{
    const char *allowed = "--verify --format --problem --sense --unit --pairs --encoding --quiet "
                          "--plugin-path --help";
    for (const struct flag *flag = flags; flag->name; flag++) {
        bool is_given = flag->is_given ? *flag->is_given
                        : flag->value  ? *flag->value != NULL
                                       : flag->values->count > 0;
        if (is_given && word_position(allowed, flag->name) < 0)
            return FAIL(error, "%s does not go with --verify", flag->name);
    }
    return (arguments->certificates.count == 1 && arguments->files.count == 1) ||
           FAIL(error, "--verify takes one certificate, and then the one file of its problem");
}

static bool check_form(struct arguments *arguments, struct error *error)
{
    if (arguments->help || arguments->version || arguments->list_plugins || arguments->describe ||
        arguments->schema || arguments->reference || arguments->records)
        return true;
    if (arguments->printed_records)
        return (arguments->reports.count > 0 &&
                arguments->files.count + arguments->solvers.count == 0) ||
               FAIL(error, "--report-on takes a --report, and no experiment");
    if (arguments->checked_plugin)
        return arguments->files.count + arguments->solvers.count == 0 ||
               FAIL(error, "--check-plugin takes one plugin, and brings its own instances");
    if (arguments->stream && arguments->solvers.count == 0)
        *APPEND(arguments->solvers.items, arguments->solvers.count) = DEFAULT_SOLVER;
    if (arguments->stream)
        return (arguments->files.count + arguments->reports.count + arguments->shard.count == 0 &&
                !arguments->dry_run && !arguments->reports_only) ||
               FAIL(error, "--stream takes no files, shards, reports or --dry-run");
    bool is_experiment = true;
    if (arguments->solvers.count == 0 && arguments->files.count > 0 &&
        !tell_experiment(arguments->files.items[0], &is_experiment, error))
        return false;
    if (!is_experiment)
        *APPEND(arguments->solvers.items, arguments->solvers.count) = DEFAULT_SOLVER;
    if (arguments->solvers.count > 0)
        return arguments->files.count > 0 ||
               FAIL(error, "--solver needs at least one file to solve");
    if (arguments->files.count != 1)
        return FAIL(error, "give one experiment, or files to solve; see --help");
    bool has_keys = arguments->settings.count > 0 || arguments->format || arguments->problem ||
                    arguments->sense || arguments->unit || arguments->pairs || arguments->encoding;
    return !has_keys ||
           FAIL(error, "-o, --format, --problem, --sense, --unit, --pairs and --encoding go with "
                       "files to solve; an experiment has keys for them");
}

bool arguments_parse(struct arguments *arguments, char **words, struct error *error)
{
    const char *jobs = NULL, *shard = NULL, *progress = NULL;
    const struct flag flags[] = {{"--out", .value = &arguments->out},
                                 {"--jobs", "-j", .value = &jobs},
                                 {"--json", .is_given = &arguments->json},
                                 {"--quiet", "-q", .is_given = &arguments->quiet},
                                 {"--progress-fd", .value = &progress},
                                 {"--dry-run", .is_given = &arguments->dry_run},
                                 {"--force", .is_given = &arguments->force},
                                 {"--repeat-older-than", .value = &arguments->repeat_older_than},
                                 {"--shard", .value = &shard},
                                 {"--slurm", .is_given = &arguments->slurm},
                                 {"--reports-only", .is_given = &arguments->reports_only},
                                 {"--stream", .is_given = &arguments->stream},
                                 {"--report", .values = &arguments->reports},
                                 {"--verify", .values = &arguments->certificates},
                                 {"--records", .value = &arguments->records},
                                 {"--outline", .is_given = &arguments->outline},
                                 {"--report-on", .value = &arguments->printed_records},
                                 {"--plugin-path", .values = &arguments->plugin_folders},
                                 {"--solver", .values = &arguments->solvers},
                                 {"--option", "-o", .values = &arguments->settings},
                                 {"--format", .value = &arguments->format},
                                 {"--problem", .value = &arguments->problem},
                                 {"--sense", .value = &arguments->sense},
                                 {"--unit", .value = &arguments->unit},
                                 {"--pairs", .value = &arguments->pairs},
                                 {"--encoding", .value = &arguments->encoding},
                                 {"--list-plugins", .is_given = &arguments->list_plugins},
                                 {"--describe", .value = &arguments->describe},
                                 {"--reference", .is_given = &arguments->reference},
                                 {"--schema", .is_given = &arguments->schema},
                                 {"--check-plugin", .value = &arguments->checked_plugin},
                                 {"--help", "-h", .is_given = &arguments->help},
                                 {"--version", .is_given = &arguments->version},
                                 {0}};
    if (!parse_words(flags, &arguments->files, words, error))
        return false;
    int64_t job_count = 1;
    if (jobs && (!parse_integer(jobs, &job_count) || job_count < 1 || job_count > MAX_JOBS))
        return FAIL(error, "--jobs must be a whole number from 1 to %d, not '%s'", MAX_JOBS, jobs);
    arguments->jobs = (size_t)job_count;
    if (arguments->certificates.count > 0)
        return check_verification(arguments, flags, error);
    return (!shard || parse_shard(shard, &arguments->shard, error)) &&
           (!progress || parse_descriptor(progress, &arguments->progress_descriptor, error)) &&
           check_form(arguments, error) && check_division(arguments, error);
}

void arguments_free(struct arguments *arguments)
{
    free(arguments->files.items);
    free(arguments->solvers.items);
    free(arguments->settings.items);
    free(arguments->reports.items);
    free(arguments->certificates.items);
    free(arguments->plugin_folders.items);
}
