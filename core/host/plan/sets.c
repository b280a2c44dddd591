#include "host/plan/sets.h"

#include "host/base/log.h"
#include "host/plan/file_set.h"
#include "host/plan/known.h"
#include "host/plan/model_list.h"
#include "host/plan/problem.h"
#include "host/plan/reading_keys.h"
#include "lib/base/random.h"
#include "lib/model/model.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MAX_SETS = 10000, MAX_INSTANCES = 1000000 };

const chimera_option set_keys[] = {
    {"set", CHIMERA_OPTION_TEXT, NULL, "its name; by default the generator's, or files"},
    {"count", CHIMERA_OPTION_INTEGER, "1", "how many instances to generate", 1, MAX_INSTANCES},
    {"seed", CHIMERA_OPTION_INTEGER, NULL,
     "by default derived from the experiment's seed and the set's name", 0, INFINITY},
    {"files", CHIMERA_OPTION_TEXT, NULL, "paths or globs; each file is taken once",
     .is_list = true},
    {"models", CHIMERA_OPTION_TEXT, NULL, "a file with a list of named problems, as for --stream"},
    READING_KEYS,
    {"known", CHIMERA_OPTION_FILE, NULL, "a table of known values"},
    {0}};

static bool set_has_name(const struct set *set, const char *name)
{
    return strcmp(set->name, name) == 0 || strcmp(set->combination.stem, name) == 0;
}

bool sets_have_name(const struct experiment *experiment, const char *name)
{
    for (size_t i = 0; i < experiment->set_count; i++)
        if (set_has_name(&experiment->sets[i], name))
            return true;
    return false;
}

size_t set_run_count(const struct set *set, const struct solve_step *step)
{
    const chimera_value *sets = solve_step_key(step, "sets");
    bool covers_set = !sets->is_set;
    for (size_t i = 0; i < sets->item_count; i++)
        covers_set |= set_has_name(set, sets->items[i]->text);
    return covers_set ? (size_t)solve_step_key(step, "repeat")->integer : 0;
}

static bool refuse_keys(const struct reader *reader, const struct set *set, const char *const *keys,
                        const char *owner)
{
    for (; *keys; keys++)
        if (node_get(set->node, *keys))
            return NODE_FAIL(node_get(set->node, *keys), reader->error,
                             "'%s' belongs to a set with '%s'", *keys, owner);
    return true;
}

static bool read_file_keys(const struct reader *reader, struct set *set)
{
    static const char *const foreign[] = {"count", "seed", NULL};
    return reading_keys_apply(reader, &set->keys, &set->reading) &&
           refuse_keys(reader, set, foreign, "generate");
}

static bool read_generator(const struct reader *reader, const struct node *generate,
                           struct set *set)
{
    static const char *const file_keys[] = {"format", "problem",  "sense", "unit",
                                            "pairs",  "encoding", NULL};
    struct reader gridded = *reader;
    gridded.grid_prefix = "";
    return step_read(&gridded, CHIMERA_GENERATOR, generate, NULL, "", &set->generator) &&
           refuse_keys(reader, set, file_keys, "files") &&
           call_check_options(reader, &set->generator);
}

/* The keys of a set and those of its generator are easily mixed up. */
static bool check_levels(const struct reader *reader, const struct node *set,
                         const struct node *generate)
{
    static const chimera_option grid_key[] = {{"grid"}, {0}};
    static const char *const above = "one level up, beside 'generate'";
    const struct plugin *plugin = step_find_plugin(reader, CHIMERA_GENERATOR, generate);
    if (!plugin)
        return false;
    const chimera_option *options = plugin->descriptor.options;
    return check_key_places(reader, generate, options, set_keys, above) &&
           check_key_places(reader, generate, options, grid_key, above) &&
           check_key_places(reader, set, set_keys, options, "one level down, inside 'generate'");
}

static bool read_set(const struct reader *reader, struct set *set)
{
    const struct node *generate = node_get(set->node, "generate");
    if ((generate && !check_levels(reader, set->node, generate)) ||
        !check_keys(reader, set->node, "a set", set_keys, NULL, "generate grid") ||
        !settings_read(reader, set->node, set_keys, NULL, &set->keys))
        return false;
    const chimera_value *models = settings_value(&set->keys, "models");
    set->list_path = models->is_set ? reader_path(reader, models->text) : NULL;
    if ((generate != NULL) + (settings_value(&set->keys, "files")->item_count > 0) +
            models->is_set !=
        1)
        return NODE_FAIL(set->node, reader->error,
                         "a set is a map with either 'generate: NAME' or 'files: [PATTERN, ...]'");
    return generate ? read_generator(reader, generate, set) : read_file_keys(reader, set);
}

static const char *choose_stem(struct pool *pool, const struct experiment *experiment,
                               const struct set *set)
{
    const chimera_value *chosen = settings_value(&set->keys, "set");
    if (chosen->is_set)
        return chosen->text;
    const char *usual = set->generator.plugin ? set->generator.plugin->name
                        : set->list_path      ? "models"
                                              : "files";
    const char *stem = usual;
    for (int number = 2; sets_have_name(experiment, stem); number++)
        stem = pool_keep(pool, format_text("%s-%d", usual, number));
    return stem;
}

static bool name_set(const struct reader *reader, const struct experiment *experiment,
                     const char *stem, struct set *set)
{
    set->combination.stem = stem;
    set->name = combination_label(reader->pool, &set->combination);
    const struct node *chosen = settings_get(&set->keys, "set")->node;
    for (size_t i = 0; i < experiment->set_count; i++)
        if (strcmp(experiment->sets[i].name, set->name) == 0)
            return NODE_FAIL(chosen ? chosen : set->node, reader->error,
                             "an earlier set has the name '%s'", set->name);
    return true;
}

static uint64_t seed_of(const struct experiment *experiment, const struct set *set)
{
    const chimera_value *seed = settings_value(&set->keys, "seed");
    if (seed->is_set)
        return (uint64_t)seed->integer;
    struct hash name = hash_start();
    hash_text(&name, set->name);
    return random_derive(experiment->seed, hash_number(name));
}

static bool aim_grid_of_files(const struct reader *reader, struct grid *grid)
{
    for (size_t i = 0; i < grid->values->count; i++) {
        grid->paths[i] = NULL;
        if (!grid_values_bring_keys(grid->values->items[i]))
            return NODE_FAIL(grid->values, reader->error,
                             "'grid' belongs to a set with 'generate', unless each of its numbers "
                             "brings files, as in {size: {4: {files: l4/*}, 6: {files: l6/*}}}");
    }
    return true;
}

/* A key of the grid is an option of the generator, unless only the set has such a key. */
static bool aim_grid(const struct reader *reader, struct grid *grid)
{
    const struct node *generate = node_get(grid->owner, "generate");
    if (!generate)
        return aim_grid_of_files(reader, grid);
    const struct plugin *plugin = step_find_plugin(reader, CHIMERA_GENERATOR, generate);
    for (size_t i = 0; plugin && i < grid->values->count; i++) {
        const struct node *key = grid->paths[i];
        if (strcmp(key->text, "set") == 0)
            return NODE_FAIL(key, reader->error, "'set' cannot be in a grid");
        bool is_for_set = options_have(set_keys, key->text) &&
                          !options_have(plugin->descriptor.options, key->text);
        if (!is_for_set && strncmp(key->text, "generate.", strlen("generate.")) != 0)
            grid->paths[i] =
                node_scalar(reader->pool, key->place,
                            pool_keep(reader->pool, format_text("generate.%s", key->text)));
    }
    return plugin != NULL;
}

static bool read_entry(const struct reader *reader, const struct grid *grid,
                       struct experiment *experiment)
{
    const char *stem = NULL;
    for (size_t i = 0; i < grid->combination_count; i++, experiment->set_count++) {
        struct set *set = &experiment->sets[experiment->set_count];
        set->node = grid_combine(reader, grid, i, &set->combination);
        if (!set->node || !read_set(reader, set))
            return false;
        stem = stem ? stem : choose_stem(reader->pool, experiment, set);
        if (!name_set(reader, experiment, stem, set))
            return false;
        set->seed = seed_of(experiment, set);
    }
    return true;
}

bool sets_read(const struct reader *reader, const struct node *node, struct experiment *experiment)
{
    size_t entry_count = node_list_length(node), set_count = 0;
    struct grid *grids = pool_allocate(reader->pool, entry_count, sizeof *grids);
    for (size_t i = 0; i < entry_count; i++) {
        const struct node *entry = node_list_item(node, i);
        if (!grid_read(reader, entry, node_get(entry, "grid"), &grids[i]) ||
            (grids[i].values && !aim_grid(reader, &grids[i])))
            return false;
        set_count += grids[i].combination_count;
    }
    if (set_count > MAX_SETS)
        return NODE_FAIL(node, reader->error, "an experiment can have at most %d sets", MAX_SETS);
    experiment->sets = pool_allocate(reader->pool, set_count, sizeof *experiment->sets);
    for (size_t i = 0; i < entry_count; i++)
        if (!read_entry(reader, &grids[i], experiment))
            return false;
    return true;
}

/* Makes the first instance, so that wrong options show before anything runs. */
static bool try_generator(struct experiment *experiment, struct set *set, struct instance *first,
                          struct error *error)
{
    struct chain chain;
    bool is_made = instance_generate(&chain, experiment, first, error);
    if (is_made) {
        set->has_known_optima = !isnan(chain.result->known_optimum);
        first->model = chain_take_generated(&chain);
    }
    chain_free(&chain);
    if (first->model && !may_keep_model(experiment, first->model)) {
        model_free(first->model);
        first->model = NULL;
    }
    return is_made;
}

static bool list_generated(const struct reader *reader, struct experiment *experiment,
                           struct set *set, const struct known_table *known)
{
    size_t count = (size_t)settings_value(&set->keys, "count")->integer;
    if (experiment->instance_count + count > MAX_INSTANCES)
        return NODE_FAIL(set->node, reader->error, "an experiment can have at most %d instances",
                         MAX_INSTANCES);
    struct hash hash = hash_start();
    step_hash(&set->generator, &hash);
    hash_text(&hash, pool_keep(reader->pool, format_text("%" PRIu64, set->seed)));
    struct instance instance = {.set = set, .source = hash_digest(hash)};
    for (; instance.index < count; instance.index++) {
        instance.name =
            pool_keep(reader->pool, format_text("%s-%03zu", set->name, instance.index + 1));
        known_apply(known, instance.name, NULL, &instance);
        *APPEND(experiment->instances, experiment->instance_count) = instance;
    }
    struct instance *first = &experiment->instances[set->first_instance];
    if (!try_generator(experiment, set, first, reader->error))
        return NODE_FAIL(node_get(set->node, "generate"), reader->error, "%s%s%s",
                         reader->error->message, set->combination.value_count > 0 ? ", in " : "",
                         set->combination.value_count > 0 ? set->name : "");
    for (size_t i = 0; i < count; i++)
        first[i].known_is_proved |= set->has_known_optima;
    return true;
}

static bool list_models(const struct reader *reader, struct experiment *experiment,
                        const struct set *set, const struct known_table *known)
{
    struct model_list list;
    struct instance instance;
    if (experiment->is_streamed)
        return true;
    bool is_listed = model_list_open(&list, set, reader->registry, reader->error);
    json_t *names = json_object();
    while (is_listed && model_list_take(&list, true, &instance)) {
        pool_keep(reader->pool, (char *)instance.name);
        if (instance.fault)
            is_listed =
                FAIL(reader->error, "%s", (char *)pool_keep(reader->pool, (char *)instance.fault));
        else if (json_object_get(names, instance.name))
            is_listed = FAIL(reader->error, "%s: two problems have the name '%s'", set->list_path,
                             instance.name);
        json_object_set_new_nocheck(names, instance.name, json_true());
        known_apply(known, instance.name, instance.model, &instance);
        if (instance.model && list.is_file && !may_keep_model(experiment, instance.model)) {
            model_free(instance.model);
            instance.model = NULL;
        }
        *APPEND(experiment->instances, experiment->instance_count) = instance;
    }
    json_decref(names);
    model_list_close(&list);
    return is_listed &&
           (list.count > 0 || FAIL(reader->error, "%s: the list is empty", set->list_path));
}

/* Else the reports would measure against the best run, where the user expects the table. Sets may
 * share a table that has values for only some of them. */
static bool check_table_is_used(const struct experiment *experiment, const struct set *set,
                                struct error *error)
{
    const chimera_value *table = settings_value(&set->keys, "known");
    if (!table->is_set)
        return true;
    /* The set's own instances come first, since one of them is usually in the table. */
    for (size_t i = 0; i < experiment->instance_count; i++) {
        const struct instance *instance =
            &experiment->instances[(set->first_instance + i) % experiment->instance_count];
        if (!instance->is_in_known_table)
            continue;
        const chimera_value *other = settings_value(&instance->set->keys, "known");
        if (other->is_set && strcmp(other->text, table->text) == 0)
            return true;
    }
    return FAIL(error,
                "%s has no value for any instance of the set %s; its column 'file' takes paths "
                "from the table's own folder, or the names of generated instances",
                table->text, set->name);
}

bool sets_list_instances(const struct reader *reader, struct experiment *experiment)
{
    bool is_listed = true;
    for (size_t i = 0; is_listed && i < experiment->set_count; i++) {
        struct set *set = &experiment->sets[i];
        const chimera_value *table = settings_value(&set->keys, "known");
        struct known_table known = {0};
        set->first_instance = experiment->instance_count;
        is_listed = (!table->is_set ||
                     known_read(&known, table->text, set->reading.encoding, reader->error)) &&
                    (set->generator.plugin ? list_generated(reader, experiment, set, &known)
                     : set->list_path      ? list_models(reader, experiment, set, &known)
                                           : file_set_list(reader, experiment, set, &known));
        set->instance_count = experiment->instance_count - set->first_instance;
        known_free(&known);
    }
    for (size_t i = 0; is_listed && i < experiment->set_count; i++)
        is_listed = check_table_is_used(experiment, &experiment->sets[i], reader->error);
    return is_listed;
}
