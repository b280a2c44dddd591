/* chimera-run */
#include "host/describe.h"
#include "host/direct_form.h"
#include "host/dry_run.h"
#include "host/interrupt.h"
#include "host/log.h"
#include "host/reports.h"
#include "host/scheduler.h"
#include "host/yaml_tree.h"
#include "lib/files.h"
#include "lib/simd.h"

enum { EXIT_RUN_FAILED = 1, EXIT_WRONG_INPUT = 2 };

static int refuse(const struct error *error)
{
    log_message(LOG_ERROR, "%s", error->message);
    return EXIT_WRONG_INPUT;
}

static bool some_run_failed(const struct job *jobs, size_t count)
{
    for (size_t i = 0; i < count; i++)
        for (size_t run = 0; run < jobs[i].run_count; run++)
            if (jobs[i].records[run]->view.status == CHIMERA_STATUS_FAILED)
                return true;
    return false;
}

static int run_campaign(struct campaign *campaign, const struct arguments *arguments)
{
    struct error error;
    if (!store_open(&campaign->store, &error))
        return refuse(&error);
    size_t count = campaign->experiment->instance_count;
    struct job *jobs = allocate(count, sizeof *jobs);
    interrupt_defer();
    schedule_runs(campaign, jobs, arguments->jobs, arguments->json);
    bool succeeded = interrupt_count() == 0 && reports_run(campaign, jobs, !arguments->json) &&
                     !campaign->has_lost_records && !some_run_failed(jobs, count);
    for (size_t i = 0; i < count; i++)
        job_free(&jobs[i]);
    free(jobs);
    if (interrupt_count() == 0)
        return succeeded ? EXIT_SUCCESS : EXIT_RUN_FAILED;
    log_message(LOG_ERROR, "interrupted%s",
                campaign->store.folder ? "; the same command resumes" : "");
    return EXIT_INTERRUPTED;
}

static bool load_experiment(struct experiment *experiment, const struct arguments *arguments,
                            struct error *error)
{
    if (arguments->solvers.count == 0) {
        const char *path = arguments->files.items[0];
        const struct node *root = yaml_read_file(&experiment->pool, path, error);
        return root && experiment_find_plugins(experiment, root, path, error) &&
               experiment_read(experiment, root, path, error);
    }
    registry_add_standard_folders(&experiment->registry);
    const struct reader reader = {&experiment->pool, &experiment->registry, "", error};
    const struct node *root = direct_form_tree(&reader, arguments);
    return root && experiment_read(experiment, root, NULL, error);
}

static const char *output_folder(struct experiment *experiment, const struct arguments *arguments)
{
    if (arguments->out || arguments->solvers.count > 0)
        return arguments->out;
    const char *name = pool_keep(&experiment->pool, path_safe_name(experiment->name));
    return pool_keep(&experiment->pool, path_join("results", name));
}

static int run_command(struct experiment *experiment, const struct arguments *arguments)
{
    struct error error;
    for (size_t i = 0; i < arguments->plugin_folders.count; i++)
        if (!registry_add_folder(&experiment->registry, arguments->plugin_folders.items[i], &error))
            return refuse(&error);
    if (arguments->list_plugins || arguments->describe) {
        registry_add_standard_folders(&experiment->registry);
        if (arguments->list_plugins)
            list_plugins(&experiment->registry);
        bool is_found = !arguments->describe ||
                        describe_plugins(&experiment->registry, arguments->describe, &error);
        return is_found ? EXIT_SUCCESS : refuse(&error);
    }
    enum simd_level level = SIMD_PORTABLE;
    if (!simd_choose(&level, &error) || !load_experiment(experiment, arguments, &error))
        return refuse(&error);
    struct campaign campaign = {
        experiment, {output_folder(experiment, arguments)}, arguments->force};
    if (!arguments->dry_run)
        return run_campaign(&campaign, arguments);
    dry_run_print(&campaign, arguments->json);
    return EXIT_SUCCESS;
}

int main(int count, char **words)
{
    struct arguments arguments = {0};
    struct experiment experiment = {0};
    struct error error;
    int status = EXIT_SUCCESS;
    interrupt_install();
    bool is_parsed = arguments_parse(&arguments, words + (count > 0), &error);
    log_configure(arguments.quiet);
    if (!is_parsed) {
        error_format(&error, "chimera-run: %s", error.message);
        status = refuse(&error);
    } else if (arguments.help) {
        fputs(usage_text, stdout);
    } else if (arguments.version) {
        printf("chimera-run %s (plugin ABI %d, store format %d)\n", PACKAGE_VERSION,
               CHIMERA_ABI_VERSION, STORE_FORMAT);
    } else {
        status = run_command(&experiment, &arguments);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        log_message(LOG_ERROR, "cannot write to standard output");
        status = status == EXIT_SUCCESS ? EXIT_RUN_FAILED : status;
    }
    experiment_free(&experiment);
    arguments_free(&arguments);
    return status;
}
