#include "host/store/earlier.h"

#include "host/base/json_text.h"
#include "lib/base/text.h"
#include "lib/model/energy.h"

#include <string.h>

static char *name_of_run(const char *set, const char *instance, const char *solver,
                         json_int_t repeat, json_int_t seed)
{
    return format_text("%s\n%s\n%s\n%lld %lld", set, instance, solver, repeat, seed);
}

static void index_record(json_t *index, struct digest key, const char *summary)
{
    json_t *record = json_loads(summary, 0, NULL);
    char *name = name_of_run(json_text_at(record, "set"), json_text_at(record, "instance"),
                             json_text_at(record, "solver"),
                             json_integer_value(json_object_get(record, "repeat")),
                             json_integer_value(json_object_get(record, "seed")));
    if (!json_object_get(index, name))
        json_object_set_new_nocheck(index, name, json_array());
    json_array_append_new(json_object_get(index, name), json_string(key.hex));
    free(name);
    json_decref(record);
}

static json_t *index_store(const struct store *store)
{
    json_t *index = json_object();
    struct error ignored;
    size_t count = 0;
    struct digest *keys = store->folder ? store_keys(store, &count, &ignored) : NULL;
    for (size_t i = 0; keys && i < count; i++) {
        struct record_text text = {0};
        /* Parsing would take most of the time, and most records are this release's. */
        if (store_read(store, keys[i], &text, false) &&
            !strstr(text.summary, "\"chimera\": \"" PACKAGE_VERSION "\""))
            index_record(index, keys[i], text.summary);
        record_text_free(&text);
    }
    free(keys);
    return index;
}

/* An option that the record lacks may be new, so it counts only if the user has given it. */
static bool has_settings(const json_t *stored, const struct settings *settings, const char *ignored)
{
    json_t *values = settings_to_json(settings);
    bool are_equal = true;
    for (const chimera_option *option = settings->options; option->name; option++) {
        const json_t *then = json_object_get(stored, option->name);
        if (!option->leaves_results_alone && word_position(ignored, option->name) < 0)
            are_equal &= then ? json_equal(then, json_object_get(values, option->name))
                              : !settings_value(settings, option->name)->is_given;
    }
    json_decref(values);
    return are_equal;
}

static bool is_step(const json_t *stored, const struct step *step)
{
    return strcmp(json_text_at(stored, "use"), step->plugin->name) == 0 &&
           has_settings(json_object_get(stored, "options"), &step->settings, "");
}

static bool describes_run(const json_t *record, const struct run *run,
                          const struct experiment *experiment)
{
    const json_t *step = json_object_get(record, "step");
    const json_t *transforms = json_object_get(record, "transforms");
    const struct steps *shared = &experiment->transforms, *own = &run->step->transforms;
    const struct step *generator = &run->instance->set->generator;
    bool is_same = is_step(step, &run->step->solver) &&
                   has_settings(step, &run->step->keys, "sets repeat") &&
                   json_is_true(json_object_get(record, "simulated")) == run->step->is_simulated &&
                   json_array_size(transforms) == shared->count + own->count &&
                   (!generator->plugin || is_step(json_object_get(record, "generator"), generator));
    for (size_t i = 0; is_same && i < shared->count + own->count; i++)
        is_same = is_step(json_array_get(transforms, i),
                          i < shared->count ? &shared->items[i] : &own->items[i - shared->count]);
    return is_same;
}

static struct record *read_if_of_run(const struct store *store, const char *key, struct run run,
                                     const struct experiment *experiment)
{
    struct record_text text = {0};
    snprintf(run.key.hex, sizeof run.key.hex, "%s", key);
    json_t *json =
        store_read(store, run.key, &text, false) ? json_loads(text.summary, 0, NULL) : NULL;
    struct record *record =
        json && describes_run(json, &run, experiment) ? record_parse(&run, &text) : NULL;
    json_decref(json);
    record_text_free(&text);
    if (record_is_complete(record))
        return record;
    record_free(record);
    return NULL;
}

struct record *earlier_record(struct earlier_records *records, const struct store *store,
                              const struct run *run, const struct experiment *experiment)
{
    records->keys = records->keys ? records->keys : index_store(store);
    char *name = name_of_run(run->instance->set->name, run->instance->name, run->step->label,
                             run->repeat, (json_int_t)run->seed);
    const json_t *keys = json_object_get(records->keys, name);
    free(name);
    struct record *newest = NULL;
    for (size_t i = 0; i < json_array_size(keys); i++) {
        struct record *record =
            read_if_of_run(store, json_string_value(json_array_get(keys, i)), *run, experiment);
        bool is_newer = record && (!newest || store_record_time(store, record->key) >
                                                  store_record_time(store, newest->key));
        record_free(is_newer ? newest : record);
        newest = is_newer ? record : newest;
    }
    return newest;
}

bool record_fits_model(const struct record *record, const struct store *store,
                       const chimera_model *model)
{
    struct record_text text = {0};
    json_t *states =
        record_copy_text(record, store, &text) ? json_loads(text.states, 0, NULL) : NULL;
    const json_t *values = json_object_get(states, "state");
    const chimera_record *view = &record->view;
    bool fits = json_object_size(values) == (size_t)model->spin_count &&
                view->problem == model->problem && view->sense == model->sense;
    int8_t *state = allocate((size_t)model->spin_count, 1);
    for (int32_t spin = 0; fits && spin < model->spin_count; spin++) {
        const json_t *value = json_object_get(values, model->labels[spin]);
        state[spin] = json_integer_value(value) > 0 ? 1 : -1;
        fits = value != NULL;
    }
    if (fits) {
        struct score score = model_score(model, state);
        fits = score.objective == view->objective && score.energy == view->energy;
    }
    free(state);
    json_decref(states);
    record_text_free(&text);
    return fits;
}
