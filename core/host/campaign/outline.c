#include "host/campaign/outline.h"

#include "host/base/json_text.h"
#include "lib/text/files.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#define OUTLINE_FILE ".outline.json"
enum { OUTLINE_FORMAT = 1 };

/* An instance is a list of these, and then of its runs. A run is a list of the others. */
enum { INSTANCE_NAME, INSTANCE_KNOWN, INSTANCE_IS_PROVED, INSTANCE_RUNS };
enum { RUN_SOLVER, RUN_REPEAT, RUN_SEED, RUN_KEY };

static json_t *describe_combination(const char *name, const chimera_combination *combination)
{
    json_t *values = json_array();
    for (size_t i = 0; i < combination->value_count; i++) {
        const chimera_grid_value *value = combination->values[i];
        json_array_append_new(values, json_pack("{s:o, s:o, s:o}", "key", json_of_text(value->key),
                                                "text", json_of_text(value->text), "number",
                                                json_of_number(value->number)));
    }
    return json_pack("{s:o, s:o, s:o}", "name", json_of_text(name), "stem",
                     json_of_text(combination->stem), "values", values);
}

static json_t *describe_job(const struct job *job)
{
    json_t *instance =
        json_pack("[o, o, b]", json_of_text(job->instance->name),
                  json_of_number(job->known_objective), job->instance->known_is_proved);
    for (size_t i = 0; i < job->run_count; i++) {
        const chimera_record *view = &job->records[i]->view;
        json_array_append_new(instance, json_pack("[I, I, I, s]", (json_int_t)view->solver,
                                                  (json_int_t)view->repeat, (json_int_t)view->seed,
                                                  job->records[i]->key.hex));
    }
    return instance;
}

static json_t *describe(const struct experiment *experiment, const struct job *jobs)
{
    json_t *solvers = json_array(), *sets = json_array(), *reports = json_object();
    for (const struct solve_step *step = experiment->solvers;
         step < experiment->solvers + experiment->solver_count; step++)
        json_array_append_new(solvers, describe_combination(step->shown_label, &step->combination));
    for (const struct set *set = experiment->sets; set < experiment->sets + experiment->set_count;
         set++) {
        json_t *entry = describe_combination(set->name, &set->combination),
               *instances = json_array();
        for (size_t i = 0; i < set->instance_count; i++)
            json_array_append_new(instances, describe_job(&jobs[set->first_instance + i]));
        json_object_set_new(entry, "instances", instances);
        json_array_append_new(sets, entry);
    }
    for (size_t i = experiment->reports.count; i-- > 0;)
        json_object_set_new(reports, experiment->reports.items[i].plugin->name,
                            settings_to_json(&experiment->reports.items[i].settings));
    return json_pack("{s:i, s:o, s:o, s:I, s:s, s:o, s:o, s:o}", "outline", OUTLINE_FORMAT, "name",
                     json_of_text(experiment->name), "description",
                     json_of_text(experiment->description), "seed", (json_int_t)experiment->seed,
                     "transforms", experiment->transform_names, "reports", reports, "solvers",
                     solvers, "sets", sets);
}

void outline_keep(const struct campaign *campaign, const struct job *jobs, FILE *stream)
{
    if (!campaign->store.folder && !stream)
        return;
    json_t *outline = describe(campaign->experiment, jobs);
    char *text = json_to_text(outline),
         *path = campaign->store.folder ? path_join(campaign->store.folder, OUTLINE_FILE) : NULL;
    json_decref(outline);
    if (stream)
        fprintf(stream, "%s\n", text);
    if (path) /* a store that is only read need not be writable */
        write_file(path, text, strlen(text), &(struct error){""});
    free(path);
    free(text);
}

static struct digest key_of(const json_t *run)
{
    struct digest key = {""};
    const char *text = json_string_value(json_array_get(run, RUN_KEY));
    snprintf(key.hex, sizeof key.hex, "%s", text && *text && !strchr(text, '/') ? text : "none");
    return key;
}

/* Gives `keys` those of the outline, in order. False if the store lacks one. */
static bool list_keys(const json_t *outline, const struct store *store, json_t *keys)
{
    const json_t *set = NULL, *instance = NULL;
    size_t set_index = 0, index = 0;
    json_array_foreach (json_object_get(outline, "sets"), set_index, set) {
        json_array_foreach (json_object_get(set, "instances"), index, instance) {
            for (size_t i = INSTANCE_RUNS; i < json_array_size(instance); i++) {
                const struct digest key = key_of(json_array_get(instance, i));
                struct record_text text;
                if (!store_read(store, key, &text, false))
                    return false;
                record_text_free(&text);
                json_object_set_new(keys, key.hex, json_true());
            }
        }
    }
    return json_number_at(outline, "outline") == OUTLINE_FORMAT;
}

bool records_print(const char *folder, bool has_outline, FILE *stream, struct error *error)
{
    const struct store store = {folder};
    size_t count = 0;
    struct digest *stored = store_keys(&store, &count, error);
    if (!stored)
        return false;
    char *path = path_join(folder, OUTLINE_FILE);
    json_t *outline = has_outline ? json_load_file(path, 0, NULL) : NULL, *keys = json_object(),
           *value = NULL;
    if (list_keys(outline, &store, keys))
        json_print_line(stream, json_incref(outline));
    json_decref(outline);
    for (size_t i = 0; i < count; i++)
        json_object_set_new(keys, stored[i].hex, json_true());
    const char *hex = NULL;
    json_object_foreach (keys, hex, value) {
        struct digest key = {""};
        snprintf(key.hex, sizeof key.hex, "%s", hex);
        record_print(&store, key, stream);
    }
    json_decref(keys);
    free(stored);
    free(path);
    return true;
}

static const char *kept_text(struct pool *pool, const json_t *text)
{
    return pool_keep(pool, copy_text(json_is_string(text) ? json_string_value(text) : ""));
}

/* Returns the name. */
static const char *read_combination(struct pool *pool, const json_t *entry,
                                    chimera_combination *combination)
{
    const json_t *listed = json_object_get(entry, "values");
    const size_t count = json_array_size(listed);
    chimera_grid_value *values = pool_allocate(pool, count, sizeof *values);
    const chimera_grid_value **pointers = pool_allocate(pool, count, sizeof(chimera_grid_value *));
    for (size_t i = 0; i < count; i++) {
        const json_t *value = json_array_get(listed, i);
        values[i] = (chimera_grid_value){
            sizeof *values, kept_text(pool, json_object_get(value, "key")),
            kept_text(pool, json_object_get(value, "text")), json_number_at(value, "number")};
        pointers[i] = &values[i];
    }
    *combination = (chimera_combination){
        sizeof *combination, kept_text(pool, json_object_get(entry, "stem")), count, pointers};
    return kept_text(pool, json_object_get(entry, "name"));
}

struct record_lines {
    FILE *file;
    char *line;
    size_t capacity, count;
};

/* Reports rely on the order of the solvers. */
static bool read_runs(struct job *job, const json_t *instance, size_t solver_count,
                      struct record_lines *lines)
{
    job->records = allocate(json_array_size(instance), sizeof(struct record *));
    struct run run = {0};
    for (size_t i = INSTANCE_RUNS; i < json_array_size(instance); i++) {
        const json_t *entry = json_array_get(instance, i);
        const size_t solver = (size_t)json_integer_value(json_array_get(entry, RUN_SOLVER));
        lines->count++;
        if (solver < run.solver || solver >= solver_count ||
            getline(&lines->line, &lines->capacity, lines->file) < 0)
            return false;
        run = (struct run){.solver = solver,
                           .repeat = json_integer_value(json_array_get(entry, RUN_REPEAT)),
                           .seed = (uint64_t)json_integer_value(json_array_get(entry, RUN_SEED)),
                           .key = key_of(entry)};
        job->records[job->run_count] = record_of_line(&run, lines->line);
        if (!job->records[job->run_count++])
            return false;
    }
    return true;
}

static bool read_sets(struct experiment *experiment, struct job **jobs, const json_t *sets,
                      struct record_lines *lines)
{
    struct pool *pool = &experiment->pool;
    size_t total = 0, index = 0;
    const json_t *entry = NULL, *listed = NULL;
    json_array_foreach (sets, index, entry)
        total += json_array_size(json_object_get(entry, "instances"));
    experiment->instances = allocate(total, sizeof *experiment->instances);
    experiment->sets = pool_allocate(pool, json_array_size(sets), sizeof *experiment->sets);
    *jobs = allocate(total, sizeof **jobs);
    json_array_foreach (sets, experiment->set_count, entry) {
        struct set *set = &experiment->sets[experiment->set_count];
        set->name = read_combination(pool, entry, &set->combination);
        json_array_foreach (json_object_get(entry, "instances"), index, listed) {
            struct job *job = &(*jobs)[experiment->instance_count];
            struct instance *instance = &experiment->instances[experiment->instance_count++];
            *instance = (struct instance){
                set, kept_text(pool, json_array_get(listed, INSTANCE_NAME)),
                .fault = "it needs the problems, which only the experiment has",
                .known_is_proved = json_is_true(json_array_get(listed, INSTANCE_IS_PROVED))};
            *job = (struct job){instance, .known_objective = json_number_or(
                                              json_array_get(listed, INSTANCE_KNOWN), NAN)};
            if (!read_runs(job, listed, experiment->solver_count, lines))
                return false;
        }
    }
    return total > 0;
}

bool outline_read(struct experiment *experiment, struct job **jobs, const char *path,
                  struct error *error)
{
    struct record_lines lines = {fopen(path, "re"), .count = 1};
    if (!lines.file)
        return FAIL(error, "%s: %s", path, strerror(errno));
    struct pool *pool = &experiment->pool;
    json_t *outline = getline(&lines.line, &lines.capacity, lines.file) > 0
                          ? json_loads(lines.line, 0, NULL)
                          : NULL;
    const json_t *solvers = json_object_get(outline, "solvers"), *solver = NULL,
                 *description = json_object_get(outline, "description");
    experiment->name = kept_text(pool, json_object_get(outline, "name"));
    experiment->description = json_is_string(description) ? kept_text(pool, description) : NULL;
    experiment->transform_names = kept_text(pool, json_object_get(outline, "transforms"));
    experiment->seed = (uint64_t)json_integer_value(json_object_get(outline, "seed"));
    experiment->lacks_models = true;
    experiment->solvers =
        pool_allocate(pool, json_array_size(solvers), sizeof *experiment->solvers);
    json_array_foreach (solvers, experiment->solver_count, solver) {
        struct solve_step *step = &experiment->solvers[experiment->solver_count];
        step->shown_label = read_combination(pool, solver, &step->combination);
    }
    const bool is_read = json_number_at(outline, "outline") == OUTLINE_FORMAT &&
                         read_sets(experiment, jobs, json_object_get(outline, "sets"), &lines);
    json_decref(outline);
    free(lines.line);
    fclose(lines.file);
    return is_read ||
           FAIL(error, "%s:%zu:1: expected %s, as --outline prints it", path, lines.count,
                lines.count > 1 ? "the outline's next record" : "an outline");
}
