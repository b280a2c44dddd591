#include "host/campaign/reports.h"

#include "host/base/log.h"
#include "host/process/interrupt.h"
#include "host/process/output.h"
#include "host/process/trial.h"
#include "lib/text/files.h"

#include <math.h>
#include <string.h>

struct report_context {
    chimera_results results; /* first, so that services find the rest */
    struct campaign *campaign;
    chimera_instance *instances;
    const struct step *step;
    bool prints_text, has_printed;
    struct call call;
    char *json, *path;
    struct problem problem;
    struct atomic_file file;
};

static struct report_context *context_of(chimera_results *results)
{
    return (struct report_context *)results;
}

static bool may_go_on(struct report_context *context)
{
    return interrupt_count() == 0 || FAIL(&context->call.error, "interrupted");
}

static const char *get_record_json(chimera_results *results, const chimera_record *record,
                                   bool with_states)
{
    struct report_context *context = context_of(results);
    if (!may_go_on(context))
        return NULL;
    free(context->json);
    context->json =
        record_json((const struct record *)record, &context->campaign->store, with_states);
    if (!context->json)
        error_format(&context->call.error, "a record has gone from the store");
    return context->json;
}

static const char *attached_file(chimera_results *results, const chimera_record *record,
                                 const char *name)
{
    struct report_context *context = context_of(results);
    const char *text = get_record_json(results, record, false),
               *folder = context->campaign->store.folder;
    json_t *json = text && folder ? json_loads(text, 0, NULL) : NULL;
    const char *relative = json_string_value(json_object_get(json_object_get(json, "files"), name));
    free(context->path);
    context->path = relative && path_stays_below(relative) ? path_join(folder, relative) : NULL;
    json_decref(json);
    return context->path;
}

static const chimera_model *load_model(chimera_results *results, const chimera_instance *instance)
{
    struct report_context *context = context_of(results);
    struct experiment *experiment = context->campaign->experiment;
    if (!may_go_on(context))
        return NULL;
    problem_free(&context->problem);
    if (problem_load(&context->problem, experiment,
                     &experiment->instances[instance - context->instances]) != CHIMERA_OK)
        context->call.error = context->problem.error;
    const chimera_model *model = context->problem.model;
    return model && check_takes_model(context->step->plugin, model, &context->call.error) ? model
                                                                                          : NULL;
}

static bool commit_file(struct report_context *context)
{
    return may_go_on(context) &&
           (!context->file.stream || atomic_file_commit(&context->file, &context->call.error));
}

static bool check_output_path(const struct report_context *context, const char *path,
                              struct error *error)
{
    if (!context->campaign->store.folder)
        return FAIL(error, "there is no output folder; give --out");
    return path_stays_below(path) || FAIL(error, "'%s' does not lie below the output folder", path);
}

static FILE *create_file(chimera_results *results, const char *relative_path)
{
    struct report_context *context = context_of(results);
    if (!commit_file(context) || !check_output_path(context, relative_path, &context->call.error))
        return NULL;
    char *path = path_join(context->campaign->store.folder, relative_path);
    atomic_file_open(&context->file, path, &context->call.error);
    free(path);
    return context->file.stream;
}

/* A blank line parts one report's text from the next. */
static void print_text(struct report_context *context, const struct text_builder *text)
{
    fputs(context->has_printed ? "\n" : "", output());
    fwrite(text->text, 1, text->length, output());
    fflush(output());
    context->has_printed = true;
}

static bool run_report(struct report_context *context)
{
    const struct step *step = context->step;
    struct text_builder text;
    struct error error;
    context->results.text = text_builder_open(&text);
    call_start(&context->call, step, &context->campaign->experiment->registry);
    chimera_result result = step->plugin->descriptor.report(&context->call.host, &context->results);
    if (result == CHIMERA_OK && !commit_file(context))
        result = CHIMERA_FAILED;
    atomic_file_discard(&context->file);
    text_builder_close(&text);
    if (!call_succeeded(&context->call, result, &error))
        log_message(result == CHIMERA_SKIPPED ? LOG_WARNING : LOG_ERROR, "report %s: %s",
                    step->plugin->name, error.message);
    if (context->prints_text && text.length > 0)
        print_text(context, &text);
    free(text.text);
    call_finish(&context->call);
    return result == CHIMERA_OK || result == CHIMERA_SKIPPED;
}

static void reply_with_success(void *context, FILE *reply)
{
    if (run_report(context))
        fputs(((struct report_context *)context)->has_printed ? "printed" : "silent", reply);
}

static bool run_report_apart(struct report_context *context)
{
    struct error error;
    char *reply =
        trial_run((struct trial){"it", reply_with_success, context, .may_speak = true}, &error);
    if (!reply)
        log_message(LOG_ERROR, "report %s: %s", context->step->plugin->name, error.message);
    bool has_succeeded = reply && *reply;
    context->has_printed |= has_succeeded && strcmp(reply, "printed") == 0;
    free(reply);
    return has_succeeded;
}

/* A report may also write through a format. */
static bool is_all_bundled(const struct step *step, struct registry *registry)
{
    bool is_bundled = step->plugin->is_bundled;
    for (const chimera_option *option = step->settings.options; option->name; option++) {
        struct error ignored;
        const char *name = settings_value(&step->settings, option->name)->text;
        const struct plugin *format = option->type == CHIMERA_OPTION_FORMAT && name
                                          ? registry_find(registry, CHIMERA_FORMAT, name, &ignored)
                                          : NULL;
        is_bundled &= !format || format->is_bundled;
    }
    return is_bundled;
}

static const chimera_instance **describe_instances(struct report_context *context,
                                                   const struct job *jobs, struct pool *pool)
{
    const struct experiment *experiment = context->campaign->experiment;
    size_t count = experiment->instance_count;
    const chimera_instance **pointers = pool_allocate(pool, count, sizeof(chimera_instance *));
    context->instances = pool_allocate(pool, count, sizeof *context->instances);
    for (size_t i = 0; i < count; i++) {
        const struct instance *instance = &experiment->instances[i];
        const chimera_record **records =
            pool_allocate(pool, jobs[i].run_count, sizeof(chimera_record *));
        for (size_t run = 0; run < jobs[i].run_count; run++)
            records[run] = &jobs[i].records[run]->view;
        context->instances[i] =
            (chimera_instance){sizeof(chimera_instance),
                               instance->set->name,
                               instance->name,
                               jobs[i].known_objective,
                               instance->known_is_proved && !isnan(jobs[i].known_objective),
                               jobs[i].run_count,
                               records,
                               &instance->set->combination};
        pointers[i] = &context->instances[i];
    }
    return pointers;
}

static void describe_results(struct report_context *context, const struct job *jobs,
                             struct pool *pool)
{
    const struct experiment *experiment = context->campaign->experiment;
    const char **labels = pool_allocate(pool, experiment->solver_count, sizeof *labels);
    const chimera_combination **combinations =
        pool_allocate(pool, experiment->solver_count, sizeof(chimera_combination *));
    for (size_t i = 0; i < experiment->solver_count; i++) {
        labels[i] = experiment->solvers[i].shown_label;
        combinations[i] = &experiment->solvers[i].combination;
    }
    context->results =
        (chimera_results){.struct_size = sizeof(chimera_results),
                          .experiment = experiment->name,
                          .solver_count = experiment->solver_count,
                          .solvers = labels,
                          .instance_count = experiment->instance_count,
                          .instances = describe_instances(context, jobs, pool),
                          .record_json = get_record_json,
                          .load_model = load_model,
                          .create_file = create_file,
                          .attached_file = attached_file,
                          .description = experiment->description,
                          .file_name = experiment->path ? path_name(experiment->path) : NULL,
                          .file_text = experiment->text,
                          .seed = experiment->seed,
                          .transforms = experiment->transform_names,
                          .output_folder = context->campaign->store.folder,
                          .combinations = combinations,
                          .lacks_models = experiment->lacks_models};
}

bool reports_run(struct campaign *campaign, const struct job *jobs, bool prints_text)
{
    const struct steps *reports = &campaign->experiment->reports;
    struct pool pool = {0};
    struct report_context context = {.campaign = campaign, .prints_text = prints_text};
    describe_results(&context, jobs, &pool);
    bool all_succeeded = true;
    for (size_t i = 0; i < reports->count && interrupt_count() == 0; i++) {
        context.step = &reports->items[i];
        all_succeeded &= (is_all_bundled(context.step, &campaign->experiment->registry)
                              ? run_report
                              : run_report_apart)(&context);
    }
    free(context.json);
    free(context.path);
    problem_free(&context.problem);
    pool_free(&pool);
    return all_succeeded;
}
