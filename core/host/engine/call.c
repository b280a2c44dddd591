#include "host/engine/call.h"

#include "host/base/json_text.h"
#include "host/base/log.h"
#include "lib/model/constraints.h"
#include "lib/model/model.h"

#include <string.h>

struct call *call_of(chimera_host *host)
{
    return (struct call *)host;
}

static void (*note_undeclared_option)(const struct plugin *plugin, const char *name);

void call_watch_options(void (*note)(const struct plugin *plugin, const char *name))
{
    note_undeclared_option = note;
}

static const chimera_value *get_option(chimera_host *host, const char *name)
{
    const struct step *step = call_of(host)->step;
    if (note_undeclared_option && !options_have(step->settings.options, name))
        note_undeclared_option(step->plugin, name);
    return settings_value(&step->settings, name);
}

CHIMERA_PRINTF(3)
static void log_line(chimera_host *host, chimera_log_level level, const char *format, ...)
{
    (void)host;
    va_list arguments;
    va_start(arguments, format);
    char *text = format_text_list(format, arguments);
    va_end(arguments);
    log_message(level == CHIMERA_LOG_NOTE ? LOG_NOTE : LOG_WARNING, "%s", text);
    free(text);
}

CHIMERA_PRINTF(2) static chimera_result fail(chimera_host *host, const char *format, ...)
{
    ERROR_FROM_ARGUMENTS(&call_of(host)->error, format);
    return CHIMERA_FAILED;
}

CHIMERA_PRINTF(2) static chimera_result skip(chimera_host *host, const char *format, ...)
{
    ERROR_FROM_ARGUMENTS(&call_of(host)->error, format);
    return CHIMERA_SKIPPED;
}

static const char *get_reason(chimera_host *host)
{
    return call_of(host)->error.message;
}

static void set_statistic(chimera_host *host, const char *name, double value)
{
    json_object_set_new(call_of(host)->statistics, name, json_of_number(value));
}

static void set_statistic_json(chimera_host *host, const char *name, const char *json)
{
    json_t *value = json_loads(json, JSON_DECODE_ANY, NULL);
    if (value)
        json_object_set_new(call_of(host)->statistics, name, value);
    else
        log_message(LOG_WARNING, "%s: the statistic '%s' is not JSON, and is dropped",
                    call_of(host)->step->plugin->name, name);
}

static const chimera_plugin *plugin_at(chimera_host *host, chimera_kind kind, size_t index)
{
    const struct plugin *plugin = registry_at(call_of(host)->registry, kind, index);
    return plugin ? &plugin->descriptor : NULL;
}

static const chimera_plugin *find_plugin(chimera_host *host, chimera_kind kind, const char *name)
{
    struct error ignored;
    const struct plugin *plugin = registry_find(call_of(host)->registry, kind, name, &ignored);
    return plugin ? &plugin->descriptor : NULL;
}

/* The size of a draft in the first ABI. */
#define LEAST_DRAFT_SIZE (offsetof(chimera_draft, has_no_unit) + sizeof(bool))

bool draft_copy(const chimera_draft *draft, chimera_draft *copy, struct error *error)
{
    if (draft->struct_size < LEAST_DRAFT_SIZE)
        return FAIL(error, "the plugin must set its draft's struct_size to sizeof(chimera_draft)");
    *copy = (chimera_draft){0};
    memcpy(copy, draft, draft->struct_size < sizeof *copy ? draft->struct_size : sizeof *copy);
    copy->struct_size = sizeof *copy;
    return true;
}

static bool labels_are_distinct(const chimera_model *model, struct error *error)
{
    json_t *seen = json_object();
    bool are_distinct = true;
    for (int32_t spin = 0; spin < model->spin_count && are_distinct; spin++) {
        json_object_set_new(seen, model->labels[spin], json_null());
        are_distinct = json_object_size(seen) > (size_t)spin ||
                       FAIL(error, "two variables have the label '%s'", model->labels[spin]);
    }
    json_object_clear(seen);
    for (int32_t i = 0; i < model->constraint_count && are_distinct; i++) {
        const char *name = model->constraints[i].name;
        json_object_set_new(seen, name, json_null());
        are_distinct = json_object_size(seen) > (size_t)i ||
                       FAIL(error, "two constraints have the name '%s'", name);
    }
    json_decref(seen);
    return are_distinct;
}

/* The bundled plugins' labels are distinct by construction, and may be millions. */
static const chimera_model *make_model(chimera_host *host, const chimera_draft *draft)
{
    struct call *call = call_of(host);
    chimera_draft copy;
    const chimera_model *model =
        draft_copy(draft, &copy, &call->error) ? model_build(&copy, &call->error) : NULL;
    if (!model || call->step->plugin->is_bundled || labels_are_distinct(model, &call->error))
        return model;
    model_free(model);
    return NULL;
}

static void free_model(chimera_host *host, const chimera_model *model)
{
    (void)host;
    model_free(model);
}

uint32_t flag_lacking_for(const struct plugin *plugin, const chimera_model *model)
{
    const uint32_t flags = plugin->descriptor.flags;
    const bool has_soft = soft_constraint_count(model) > 0;
    if (model->constraint_count > 0 &&
        !(flags & (CHIMERA_TAKES_CONSTRAINTS | (has_soft ? 0 : CHIMERA_TAKES_HARD_CONSTRAINTS))))
        return CHIMERA_TAKES_CONSTRAINTS;
    return model->product_count > 0 ? CHIMERA_TAKES_PRODUCTS & ~flags : 0;
}

bool check_takes_model(const struct plugin *plugin, const chimera_model *model, struct error *error)
{
    const uint32_t lacking = flag_lacking_for(plugin, model);
    const bool is_constraints = lacking == CHIMERA_TAKES_CONSTRAINTS;
    return !lacking ||
           FAIL(error,
                "the problem has %s, which the %s %s does not take; apply the transform %s first",
                is_constraints ? "constraints" : "terms of higher order", kind_name(plugin->kind),
                plugin->name, is_constraints ? "penalize" : "quadratize");
}

static chimera_result write_model(chimera_host *host, const char *format,
                                  const chimera_model *model, FILE *file)
{
    struct call *caller = call_of(host), call;
    const struct plugin *plugin =
        registry_find(caller->registry, CHIMERA_FORMAT, format, &caller->error);
    if (!plugin)
        return CHIMERA_FAILED;
    if (!plugin->descriptor.write)
        return fail(host, "the format %s cannot be written", format);
    if (!check_takes_model(plugin, model, &caller->error))
        return CHIMERA_FAILED;
    struct pool pool = {0};
    struct step step;
    bool is_written = step_of_plugin(&(struct reader){&pool, caller->registry, "", &caller->error},
                                     plugin, &step);
    if (is_written) {
        call_start(&call, &step, caller->registry);
        is_written = call_succeeded(&call, plugin->descriptor.write(&call.host, model, file),
                                    &caller->error);
        call_finish(&call);
    }
    pool_free(&pool);
    return is_written ? CHIMERA_OK : CHIMERA_FAILED;
}

chimera_result call_emit(chimera_host *host, const chimera_draft *draft)
{
    struct call *call = call_of(host);
    const chimera_model *model = make_model(host, draft);
    if (!model)
        return CHIMERA_FAILED;
    call->emitted = grow_by_one(call->emitted, call->emitted_count, sizeof(chimera_model *));
    call->emitted[call->emitted_count++] = model;
    return CHIMERA_OK;
}

void call_start(struct call *call, const struct step *step, struct registry *registry)
{
    *call = (struct call){.host = {.abi_version = CHIMERA_ABI_VERSION,
                                   .struct_size = sizeof(chimera_host),
                                   .option = get_option,
                                   .log = log_line,
                                   .fail = fail,
                                   .skip = skip,
                                   .reason = get_reason,
                                   .statistic = set_statistic,
                                   .statistic_json = set_statistic_json,
                                   .plugin_at = plugin_at,
                                   .find_plugin = find_plugin,
                                   .make_model = make_model,
                                   .free_model = free_model,
                                   .write_model = write_model},
                          .step = step,
                          .registry = registry,
                          .statistics = json_object()};
}

void call_finish(struct call *call)
{
    for (size_t i = 0; i < call->emitted_count; i++)
        model_free(call->emitted[i]);
    free(call->emitted);
    json_decref(call->statistics);
}

bool call_succeeded(const struct call *call, chimera_result result, struct error *error)
{
    if (result == CHIMERA_OK)
        return true;
    if (*call->error.message)
        return FAIL(error, "%s", call->error.message);
    return FAIL(error, "%s gave up without a reason", call->step->plugin->name);
}

CHIMERA_PRINTF(3)
static void log_with_place(chimera_host *host, chimera_log_level level, const char *format, ...)
{
    struct error line;
    ERROR_FROM_ARGUMENTS(&line, format);
    place_error(call_of(host)->step->place, &line, "%s", line.message);
    log_line(host, level, "%s", line.message);
}

bool call_check_options(const struct reader *reader, const struct step *step)
{
    if (!step->plugin->descriptor.check_options)
        return true;
    struct call call;
    call_start(&call, step, reader->registry);
    call.host.log = log_with_place;
    bool is_right =
        call_succeeded(&call, step->plugin->descriptor.check_options(&call.host), reader->error);
    call_finish(&call);
    return is_right || NODE_FAIL(step, reader->error, "%s", reader->error->message);
}

bool call_check_steps(const struct reader *reader, const struct steps *steps)
{
    for (size_t i = 0; i < steps->count; i++)
        if (!call_check_options(reader, &steps->items[i]))
            return false;
    return true;
}

const chimera_model *call_take_model(struct call *call, chimera_result result, struct error *error)
{
    if (!call_succeeded(call, result, error))
        return NULL;
    if (call->emitted_count != 1) {
        error_format(error, "%s emitted %zu problems instead of one", call->step->plugin->name,
                     call->emitted_count);
        return NULL;
    }
    call->emitted_count = 0;
    return call->emitted[0];
}
