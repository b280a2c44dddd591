#include "common/report/result_sets.h"

#include "lib/base/memory.h"

#include <math.h>
#include <string.h>

static struct result_set set_from(const chimera_results *results, size_t first)
{
    if (first == results->instance_count)
        return (struct result_set){0};
    struct result_set set = {results->instances[first]->set, &results->instances[first]};
    while (first + set.count < results->instance_count &&
           strcmp(set.instances[set.count]->set, set.name) == 0)
        set.count++;
    return set;
}

struct result_set first_set(const chimera_results *results)
{
    return set_from(results, 0);
}

struct result_set next_set(const chimera_results *results, struct result_set set)
{
    return set_from(results, (size_t)(set.instances - results->instances) + set.count);
}

struct result_set all_sets(const chimera_results *results)
{
    return (struct result_set){"all sets", results->instances, results->instance_count};
}

bool has_several_sets(const chimera_results *results)
{
    return first_set(results).count < results->instance_count;
}

struct repeats repeats_of(const chimera_instance *instance, size_t solver)
{
    size_t first = 0, end = instance->record_count;
    for (size_t last = end; first < last;) {
        size_t middle = first + (last - first) / 2;
        if (instance->records[middle]->solver < solver)
            first = middle + 1;
        else
            last = middle;
    }
    struct repeats repeats = {&instance->records[first]};
    while (first + repeats.count < end && repeats.records[repeats.count]->solver == solver)
        repeats.count++;
    return repeats;
}

const chimera_record *sized_record(const chimera_instance *instance)
{
    size_t run = 0;
    while (run + 1 < instance->record_count &&
           instance->records[run]->variable_count == CHIMERA_NONE)
        run++;
    return instance->records[run];
}

size_t count_runs(struct result_set set)
{
    size_t count = 0;
    for (size_t i = 0; i < set.count; i++)
        count += set.instances[i]->record_count;
    return count;
}

bool instance_has_constraints(const chimera_instance *instance)
{
    return instance->record_count > 0 && sized_record(instance)->constraint_count > 0;
}

bool set_has_constraints(struct result_set set)
{
    for (size_t i = 0; i < set.count; i++)
        if (instance_has_constraints(set.instances[i]))
            return true;
    return false;
}

static bool is_among(const char *key, const char *const *keys, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(keys[i], key) == 0)
            return true;
    return false;
}

void grid_keys_add(struct grid_keys *keys, const chimera_combination *combination)
{
    for (size_t i = 0; i < combination->value_count; i++)
        if (!is_among(combination->values[i]->key, keys->items, keys->count))
            *APPEND(keys->items, keys->count) = combination->values[i]->key;
}

struct grid_keys solver_grid_keys(const chimera_results *results)
{
    struct grid_keys keys = {0};
    for (size_t solver = 0; solver < results->solver_count; solver++)
        grid_keys_add(&keys, results->combinations[solver]);
    return keys;
}

char *label_without(const chimera_combination *combination, const char *const *keys, size_t count)
{
    struct text_builder name;
    fputs(combination->stem, text_builder_open(&name));
    size_t shown = 0;
    for (size_t i = 0; i < combination->value_count; i++) {
        const chimera_grid_value *value = combination->values[i];
        if (!is_among(value->key, keys, count))
            fprintf(name.stream, "%c%s=%s", shown++ > 0 ? ',' : '[', value->key, value->text);
    }
    fputs(shown > 0 ? "]" : "", name.stream);
    return text_builder_close(&name);
}

const chimera_grid_value *grid_value_of(const chimera_combination *combination, const char *key)
{
    for (size_t i = 0; i < combination->value_count; i++)
        if (strcmp(combination->values[i]->key, key) == 0)
            return combination->values[i];
    return NULL;
}

size_t *first_steps_of_stems(const chimera_results *results)
{
    size_t *firsts = allocate(results->solver_count, sizeof *firsts);
    for (size_t solver = 0; solver < results->solver_count; solver++) {
        const char *stem = results->combinations[solver]->stem;
        size_t earlier = solver;
        while (earlier > 0 && strcmp(results->combinations[earlier - 1]->stem, stem) != 0)
            earlier--;
        firsts[solver] = earlier > 0 ? firsts[earlier - 1] : solver;
    }
    return firsts;
}

json_t *load_record(chimera_results *results, const chimera_record *record, bool with_states)
{
    const char *text = results->record_json(results, record, with_states);
    return text ? json_loads(text, 0, NULL) : NULL;
}

char *degeneracy_of(chimera_results *results, const chimera_record *record)
{
    json_t *json = isnan(record->entropy) ? NULL : load_record(results, record, false);
    const char *digits = json_string_value(json_object_get(json, "degeneracy"));
    char *text = copy_text(digits ? digits : "");
    json_decref(json);
    return text;
}
