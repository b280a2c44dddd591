/* chimera-run */
#include "host/base/log.h"
#include "host/campaign/dry_run.h"
#include "host/campaign/outline.h"
#include "host/campaign/progress.h"
#include "host/campaign/reports.h"
#include "host/campaign/scheduler.h"
#include "host/cli/conformance/conformance.h"
#include "host/cli/describe.h"
#include "host/cli/direct_form.h"
#include "host/cli/reference.h"
#include "host/cli/schema.h"
#include "host/cli/slurm.h"
#include "host/options/yaml_tree.h"
#include "host/process/interrupt.h"
#include "host/process/output.h"
#include "lib/text/files.h"

#include "lib/base/simd.h"
#include <errno.h>
#include <math.h>
#include <string.h>

#include <unistd.h>

enum { EXIT_RUN_FAILED = 1, EXIT_WRONG_INPUT = 2 };

static int refuse(const struct error *error)
{
    log_message(LOG_ERROR, "%s", error->message);
    return EXIT_WRONG_INPUT;
}

static int run_campaign(struct campaign *campaign, const struct arguments *arguments)
{
    struct error error;
    const char *folder = campaign->store.folder;
    if (campaign->solves_nothing && folder && access(folder, F_OK) != 0) {
        error_format(&error, "%s: there are no results to report on", folder);
        return refuse(&error);
    }
    if (!store_open(&campaign->store, &error))
        return refuse(&error);
    struct experiment *experiment = campaign->experiment;
    struct model_list stream = {.descriptor = -1};
    if (arguments->stream) {
        if (!model_list_open(&stream, experiment->sets, &experiment->registry, &error))
            return refuse(&error);
        experiment->instance_count = STREAMED_INSTANCES;
        experiment->instances = allocate(STREAMED_INSTANCES, sizeof *experiment->instances);
    }
    size_t count = experiment->instance_count;
    struct job *jobs = allocate(count, sizeof *jobs);
    interrupt_defer();
    schedule_runs(campaign, jobs, arguments->stream ? &stream : NULL, arguments->jobs,
                  arguments->json || arguments->stream);
    model_list_close(&stream);
    bool is_whole = !campaign_must_stop(campaign),
         has_reports = campaign->shard.count == 0 && !arguments->stream;
    if (is_whole && has_reports)
        outline_keep(campaign, jobs, arguments->outline ? output() : NULL);
    bool succeeded = is_whole && (!has_reports || reports_run(campaign, jobs, !arguments->json)) &&
                     !campaign->has_lost_records && !campaign->has_failed_runs;
    for (size_t i = 0; i < count; i++)
        job_free(&jobs[i]);
    free(jobs);
    if (!is_whole && interrupt_count() == 0)
        log_message(
            LOG_ERROR,
            "stopped, since no results can be stored; once they can, the same command resumes");
    if (is_whole && campaign->shard.count > 0)
        log_message(LOG_NOTE, "when all shards have ended, --reports-only makes the reports");
    if (interrupt_count() == 0)
        return succeeded ? EXIT_SUCCESS : EXIT_RUN_FAILED;
    log_message(LOG_ERROR, "interrupted%s",
                campaign->store.folder ? "; the same command resumes" : "");
    return EXIT_INTERRUPTED;
}

/* Each is a name, or a map in YAML. NULL on an error. */
static const struct node *reports_of(struct pool *pool, struct words steps, struct error *error)
{
    const struct place place = {"--report"};
    struct node *reports = node_collection(pool, place, NODE_LIST);
    for (size_t i = 0; i < steps.count; i++) {
        const struct node *step = *steps.items[i] == '{'
                                      ? yaml_read_text(pool, place.source, steps.items[i], error)
                                      : node_scalar(pool, place, steps.items[i]);
        if (!step)
            return NULL;
        node_put(pool, reports, NULL, step);
    }
    return reports;
}

static bool read_with_reports(struct experiment *experiment, const struct node *root,
                              struct words steps, struct error *error)
{
    struct pool *pool = &experiment->pool;
    const struct node *reports = reports_of(pool, steps, error);
    if (reports && steps.count > 0 && root->type == NODE_MAP) {
        struct node *changed = node_copy_without(pool, root, "compare");
        node_put_named(pool, changed, "compare", reports);
        root = changed;
    }
    return reports && experiment_read(experiment, root, experiment->path, error);
}

static bool is_direct_form(const struct arguments *arguments)
{
    return arguments->solvers.count + arguments->certificates.count > 0;
}

static bool load_experiment(struct experiment *experiment, const struct arguments *arguments,
                            struct error *error)
{
    if (!is_direct_form(arguments)) {
        const char *path = experiment->path = arguments->files.items[0];
        const struct node *root = yaml_read_file(&experiment->pool, path, &experiment->text, error);
        return root && experiment_find_plugins(experiment, root, path, error) &&
               read_with_reports(experiment, root, arguments->reports, error);
    }
    registry_add_standard_folders(&experiment->registry);
    experiment->is_streamed = arguments->stream;
    const struct reader reader = {&experiment->pool, &experiment->registry, "", error};
    const struct node *root = direct_form_tree(&reader, arguments);
    return root && read_with_reports(experiment, root, arguments->reports, error);
}

static const char *output_folder(struct experiment *experiment, const struct arguments *arguments)
{
    if (arguments->out || is_direct_form(arguments))
        return arguments->out;
    const char *name = pool_keep(&experiment->pool, path_safe_name(experiment->name));
    return pool_keep(&experiment->pool, path_join("results", name));
}

static int run_experiment(struct experiment *experiment, const struct arguments *arguments)
{
    struct error error;
    if (!load_experiment(experiment, arguments, &error))
        return refuse(&error);
    const char *stamp = arguments->repeat_older_than;
    struct campaign campaign = {experiment,
                                {output_folder(experiment, arguments)},
                                arguments->shard,
                                arguments->force || stamp,
                                arguments->reports_only,
                                .keeps_runs_after = stamp ? file_change_time(stamp) : INFINITY};
    if (isnan(campaign.keeps_runs_after)) {
        error_format(&error, "--repeat-older-than %s: %s", stamp, strerror(errno));
        return refuse(&error);
    }
    if (arguments->slurm && !slurm_submit(experiment, arguments, campaign.store.folder, &error))
        return refuse(&error);
    if (arguments->dry_run)
        dry_run_print(&campaign, arguments->json);
    int status =
        arguments->slurm || arguments->dry_run ? EXIT_SUCCESS : run_campaign(&campaign, arguments);
    json_decref(campaign.earlier.keys);
    return status;
}

static int report_on_printed_records(struct experiment *experiment,
                                     const struct arguments *arguments)
{
    struct error error;
    struct job *jobs = NULL;
    registry_add_standard_folders(&experiment->registry);
    const struct reader reader = {&experiment->pool, &experiment->registry, "", &error};
    const struct node *reports = reports_of(reader.pool, arguments->reports, &error);
    struct campaign campaign = {experiment, {arguments->out}};
    int status = EXIT_SUCCESS;
    if (!reports || !steps_read(&reader, CHIMERA_REPORT, reports, &experiment->reports) ||
        !call_check_steps(&reader, &experiment->reports) ||
        !outline_read(experiment, &jobs, arguments->printed_records, &error))
        status = refuse(&error);
    else if (!reports_run(&campaign, jobs, true))
        status = EXIT_RUN_FAILED;
    for (size_t i = 0; jobs && i < experiment->instance_count; i++)
        job_free(&jobs[i]);
    free(jobs);
    return status;
}

static int tell_of_plugins(struct registry *registry, const struct arguments *arguments)
{
    struct error error;
    registry_add_standard_folders(registry);
    if (arguments->list_plugins)
        list_plugins(registry);
    if (arguments->reference)
        reference_print(registry);
    if (arguments->schema)
        schema_print(registry);
    bool is_found = !arguments->describe || describe_plugins(registry, arguments->describe, &error);
    return is_found ? EXIT_SUCCESS : refuse(&error);
}

static int run_command(struct experiment *experiment, const struct arguments *arguments)
{
    struct error error;
    struct registry *registry = &experiment->registry;
    if (arguments->checked_plugin &&
        !registry_add_file(registry, arguments->checked_plugin, &error))
        return refuse(&error);
    for (size_t i = 0; i < arguments->plugin_folders.count; i++)
        if (!registry_add_folder(registry, arguments->plugin_folders.items[i], &error))
            return refuse(&error);
    if (arguments->list_plugins || arguments->describe || arguments->reference || arguments->schema)
        return tell_of_plugins(registry, arguments);
    if (arguments->printed_records)
        return report_on_printed_records(experiment, arguments);
    enum simd_level level = SIMD_PORTABLE;
    if (!simd_choose(&level, &error))
        return refuse(&error);
    if (!arguments->checked_plugin)
        return run_experiment(experiment, arguments);
    size_t failures = 0;
    if (!conformance_check(experiment, arguments, &failures, &error))
        return refuse(&error);
    return failures > 0 ? EXIT_RUN_FAILED : EXIT_SUCCESS;
}

int main(int count, char **words)
{
    struct arguments arguments = {0};
    struct experiment experiment = {0};
    struct error error;
    int status = EXIT_SUCCESS;
    interrupt_install();
    output_reserve();
    bool is_parsed = arguments_parse(&arguments, words + (count > 0), &error);
    log_configure(arguments.quiet);
    if (is_parsed && arguments.progress_descriptor) {
        interrupt_with_caller();
        progress_send_to(arguments.progress_descriptor);
    }
    if (!is_parsed) {
        error_format(&error, "chimera-run: %s", error.message);
        status = refuse(&error);
    } else if (arguments.help) {
        fputs(usage_text, output());
    } else if (arguments.version) {
        fprintf(output(), "chimera-run %s (plugin ABI %d, store format %d)\n", PACKAGE_VERSION,
                CHIMERA_ABI_VERSION, STORE_FORMAT);
    } else if (arguments.records) {
        status = records_print(arguments.records, arguments.outline, output(), &error)
                     ? EXIT_SUCCESS
                     : refuse(&error);
    } else {
        status = run_command(&experiment, &arguments);
    }
    if (fflush(output()) != 0 || ferror(output())) {
        log_message(LOG_ERROR, "cannot write to standard output");
        status = status == EXIT_SUCCESS ? EXIT_RUN_FAILED : status;
    }
    experiment_free(&experiment);
    arguments_free(&arguments);
    return status;
}
