#include "host/cli/conformance/conformance.h"

#include "host/cli/conformance/exam.h"
#include "host/cli/direct_form.h"
#include "host/engine/call.h"
#include "host/process/output.h"

#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>

static unsigned known_flags(chimera_kind kind)
{
    const unsigned of_solvers = CHIMERA_EXACT | CHIMERA_SAMPLER | CHIMERA_REMOTE |
                                CHIMERA_RUNS_PROGRAMS | CHIMERA_COUNTS_WORK | CHIMERA_TAKES_CENSUS;
    return (kind == CHIMERA_SOLVER ? of_solvers : 0) |
           (kind == CHIMERA_FORMAT ? CHIMERA_TAKES_PAIRS : 0) |
           (kind != CHIMERA_GENERATOR ? CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_HARD_CONSTRAINTS |
                                            CHIMERA_TAKES_PRODUCTS
                                      : 0);
}

static bool is_plain_name(const char *name)
{
    return *name && !strpbrk(name, " \t\n/:,=#{}[]\"'");
}

static bool check_option(const struct exam *exam, const chimera_option *option, struct error *error)
{
    if (!is_plain_name(option->name) || strchr(option->name, '.') ||
        strcmp(option->name, "use") == 0)
        return FAIL(error, "no experiment can use this name");
    if (options_have(option + 1, option->name))
        return FAIL(error, "it is in the table twice");
    if ((unsigned)option->type > CHIMERA_OPTION_IMPORT)
        return FAIL(error, "its type is unknown");
    if (option->type == CHIMERA_OPTION_CHOICE && !option->choices)
        return FAIL(error, "it has no choices");
    if (option->minimum > option->maximum)
        return FAIL(error, "its minimum is above its maximum");
    chimera_option alone[] = {*option, {0}};
    alone->is_required = false;
    struct reader reader = exam->reader;
    reader.error = error;
    return settings_read(&reader, &(struct node){NODE_MAP}, alone, NULL, &(struct settings){0});
}

static bool check_descriptor(const struct exam *exam, struct error *error)
{
    const chimera_plugin *descriptor = &exam->plugin->descriptor;
    if (!is_plain_name(descriptor->name))
        return FAIL(error, "its name has a character that an experiment cannot use there");
    if (strchr(descriptor->summary, '\n'))
        return FAIL(error, "its summary has more than one line");
    if (descriptor->flags & ~known_flags(descriptor->kind))
        return FAIL(error, "it has a flag that a %s cannot have", kind_name(descriptor->kind));
    for (const chimera_option *option = descriptor->options; option->name; option++)
        if (!check_option(exam, option, error))
            return FAIL(error, "the option '%s': %s", option->name, error->message);
    return true;
}

/* Whether the user has given what the plugin needs to run. Otherwise the error says what is
 * missing.
 */
static bool may_run(const struct exam *exam, struct error *error)
{
    const chimera_plugin *descriptor = &exam->plugin->descriptor;
    for (const chimera_option *option = descriptor->options; option->name; option++)
        if (option->is_required && !node_get(exam->step, option->name))
            return FAIL(error, "it needs -o %s=...", option->name);
    if (descriptor->kind == CHIMERA_REPORT)
        return FAIL(error, "a report's output is for you to judge");
    if (!(descriptor->flags & CHIMERA_REMOTE))
        return true;
    if (!options_have(descriptor->options, "endpoint"))
        return FAIL(error, "a remote solver is run only if it has the option endpoint");
    const struct node *endpoint = node_get(exam->step, "endpoint");
    return (endpoint && endpoint->type == NODE_SCALAR && *endpoint->text &&
            !node_is_null(endpoint)) ||
           FAIL(error, "a remote solver is run only against -o endpoint=...");
}

/* Shared with the processes that run the plugin. */
static struct undeclared_option {
    const struct plugin *plugin;
    atomic_bool is_found;
    char name[64];
} * undeclared;

static void note_undeclared(const struct plugin *plugin, const char *name)
{
    if (plugin == undeclared->plugin && !atomic_exchange(&undeclared->is_found, true))
        snprintf(undeclared->name, sizeof undeclared->name, "%s", name);
}

static void watch_options(const struct plugin *plugin)
{
    void *shared =
        mmap(NULL, sizeof *undeclared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    undeclared = allocated(shared == MAP_FAILED ? NULL : shared);
    undeclared->plugin = plugin;
    call_watch_options(note_undeclared);
}

static void judge_options(struct exam *exam)
{
    /* Bundled plugins share code that looks for the options of any of them. */
    if (undeclared->is_found && !exam->plugin->is_bundled)
        exam_note(exam, "options", WARNED,
                  "it asks for the option '%s', which its table lacks, so it is never set",
                  undeclared->name);
    call_watch_options(NULL);
    munmap(undeclared, sizeof *undeclared);
}

static bool examine(struct exam *exam)
{
    struct error error;
    if (!check_descriptor(exam, &error)) {
        exam_note(exam, "descriptor", FAILED, "%s", error.message);
        return true;
    }
    exam_note(exam, "descriptor", PASSED, "%s/%s, for plugin ABI %u", kind_name(exam->plugin->kind),
              exam->plugin->name, exam->plugin->descriptor.abi_version);
    if (!may_run(exam, &error)) {
        exam_note(exam, "all that runs it", SKIPPED, "%s", error.message);
        return true;
    }
    struct example *examples = examples_make();
    exam->examples = examples;
    watch_options(exam->plugin);
    bool has_right_keys =
        (exam->plugin->kind == CHIMERA_SOLVER ? examine_solver : examine_problem_maker)(exam);
    judge_options(exam);
    examples_free(examples);
    return has_right_keys;
}

bool conformance_check(struct experiment *experiment, const struct arguments *arguments,
                       size_t *failures, struct error *error)
{
    struct registry *registry = &experiment->registry;
    registry_add_standard_folders(registry);
    const struct plugin *plugin = registry->plugins;
    while (!plugin->is_singled_out)
        plugin++;
    struct exam exam = {
        {&experiment->pool, registry, "", error}, plugin, .prints_json = arguments->json};
    struct arguments one_step = *arguments;
    one_step.solvers = (struct words){&(const char *){plugin->name}, 1};
    const struct node *steps = direct_form_steps(&exam.reader, plugin->kind, &one_step);
    if (!steps)
        return false;
    exam.step = steps->items[0];
    if (!examine(&exam))
        return false;
    if (!arguments->json)
        fprintf(output(), "%zu passed, %zu failed, %zu skipped\n", exam.counts[PASSED],
                exam.counts[FAILED], exam.counts[SKIPPED]);
    *failures = exam.counts[FAILED];
    return true;
}
