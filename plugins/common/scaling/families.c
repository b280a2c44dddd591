#include "common/scaling/families.h"

#include "common/report/result_sets.h"
#include "common/report/t99.h"
#include "lib/base/json_values.h"
#include "lib/base/memory.h"

#include <ctype.h>
#include <string.h>

/* By these factors, files may differ in their variables and still be of one size. */
#define SPREAD_ON_ONE_GRAPH 1.25
#define SPREAD_OTHERWISE 1.03

struct member {
    const chimera_instance *instance;
    size_t position;
    double variables; /* if it is generated or in a grid, the median of its set */
    const char *graph;
    const char *size_text; /* likewise, its grid's value or else its set's name */
    bool is_square_lattice;
};

/* A family in the making. */
struct group {
    char *name;
    const char *last_set; /* of those that have joined it by kinship, or NULL */
    char *kinship;        /* the same for sets that differ just in size; NULL if none may join */
    struct member *members;
    size_t count;
};

struct groups {
    struct group *items;
    size_t count;
};

static double variables_of(const chimera_instance *instance)
{
    return instance->record_count > 0 ? sized_record(instance)->variable_count : CHIMERA_NONE;
}

static double median_variables(const chimera_instance *const *instances, size_t count)
{
    double *values = allocate(count, sizeof *values);
    size_t known = 0;
    for (size_t i = 0; i < count; i++)
        if (variables_of(instances[i]) > 0)
            values[known++] = variables_of(instances[i]);
    double median = known > 0 ? median_of(values, known) : NAN;
    free(values);
    return median;
}

static bool share_graph(const struct member *first, const struct member *second)
{
    return first->graph && second->graph && strcmp(first->graph, second->graph) == 0;
}

static bool share_size(const struct member *first, const struct member *second)
{
    if (first->size_text && second->size_text)
        return strcmp(first->size_text, second->size_text) == 0 ||
               first->variables == second->variables;
    double spread = share_graph(first, second) ? SPREAD_ON_ONE_GRAPH : SPREAD_OTHERWISE;
    return fmax(first->variables, second->variables) <=
           spread * fmin(first->variables, second->variables);
}

/* The set's label without the values that leave the kind of its instances alone. */
static char *family_name(const chimera_combination *combination, const char *size_key)
{
    const char *const keys[] = {size_key, "count", "seed"};
    return label_without(combination, keys, COUNT_OF(keys));
}

/* Generated sets are kin if their generator's other options agree, and sets of files if their names
 * differ just in the last number. */
static char *kinship_of(const char *set, json_t *generator, const char *size_key)
{
    if (generator) {
        json_t *options = json_object_get(generator, "options");
        json_object_del(options, size_key);
        char *text = json_dumps(options, JSON_SORT_KEYS);
        char *kinship =
            format_text("generate %s %s", json_text_at(generator, "use"), text ? text : "");
        free(text);
        return kinship;
    }
    size_t end = strlen(set);
    while (end > 0 && !isdigit((unsigned char)set[end - 1]))
        end--;
    size_t start = end;
    while (start > 0 && isdigit((unsigned char)set[start - 1]))
        start--;
    return end > 0 ? format_text("files %.*s#%s", (int)start, set, set + end) : NULL;
}

static struct group *group_named(struct groups *groups, const char *name)
{
    for (size_t i = groups->count; i-- > 0;)
        if (strcmp(groups->items[i].name, name) == 0)
            return &groups->items[i];
    struct group *group = APPEND(groups->items, groups->count);
    group->name = copy_text(name);
    return group;
}

static void add_members(struct group *group, struct result_set set, const json_t *generator,
                        const char *size_key)
{
    const chimera_grid_value *size = grid_value_of(set.instances[0]->combination, size_key);
    const char *size_text = size ? size->text : set.name;
    const char *topology = json_text_at(json_object_get(generator, "options"), "topology");
    double median = median_variables(set.instances, set.count);
    for (size_t i = 0; i < set.count; i++) {
        const chimera_instance *instance = set.instances[i];
        if (variables_of(instance) <= 0)
            continue;
        struct member member = {instance,
                                group->count,
                                generator || size ? median : variables_of(instance),
                                sized_record(instance)->graph,
                                generator || size ? size_text : NULL,
                                strcmp(topology, "square") == 0};
        *APPEND(group->members, group->count) = member;
    }
}

static bool add_set(struct groups *groups, chimera_results *results, struct result_set set,
                    struct grouping grouping)
{
    size_t first = 0;
    while (first < set.count && variables_of(set.instances[first]) <= 0)
        first++;
    if (first == set.count)
        return true;
    json_t *record = load_record(results, sized_record(set.instances[first]), false);
    if (!record)
        return false;
    json_t *generator = json_object_get(record, "generator");
    const chimera_combination *combination = set.instances[0]->combination;
    char *name = family_name(combination, grouping.size_key);
    struct group *group = group_named(groups, grouping.is_one_family ? "all sets" : name);
    bool stands_alone = group->count == 0 && !grid_value_of(combination, grouping.size_key);
    add_members(group, set, generator, grouping.size_key);
    free(group->kinship);
    group->kinship = stands_alone ? kinship_of(set.name, generator, grouping.size_key) : NULL;
    free(name);
    json_decref(record);
    return true;
}

static bool has_one_size(const struct group *group)
{
    for (size_t i = 1; i < group->count; i++)
        if (!share_size(group->members, &group->members[i]))
            return false;
    return true;
}

/* Sets that share a size must differ in something else. */
static bool may_join(const struct group *group, const struct group *newcomer)
{
    if (!group->kinship || strcmp(group->kinship, newcomer->kinship) != 0)
        return false;
    for (size_t i = 0; i < group->count; i++)
        if (share_size(&group->members[i], newcomer->members))
            return false;
    return true;
}

/* Joins the sets that were written out by hand, one for each size. It leaves the later ones empty.
 */
static void join_kin(struct groups *groups)
{
    for (struct group *group = groups->items; group < groups->items + groups->count; group++) {
        struct group *earlier = groups->items;
        bool is_joinable = group->kinship && has_one_size(group);
        while (is_joinable && earlier < group && !may_join(earlier, group))
            earlier++;
        if (is_joinable && earlier == group)
            continue;
        free(group->kinship);
        group->kinship = NULL;
        if (!is_joinable)
            continue;
        earlier->last_set = group->name;
        for (size_t i = 0; i < group->count; i++) {
            group->members[i].position = earlier->count;
            *APPEND(earlier->members, earlier->count) = group->members[i];
        }
        group->count = 0;
    }
}

static int compare_members(const void *first, const void *second)
{
    const struct member *left = first, *right = second;
    if (left->variables != right->variables)
        return left->variables < right->variables ? -1 : 1;
    return (left->position > right->position) - (left->position < right->position);
}

static struct family family_of(struct group *group)
{
    struct family family = {group->last_set ? format_text("%s to %s", group->name, group->last_set)
                                            : copy_text(group->name)};
    qsort(group->members, group->count, sizeof *group->members, compare_members);
    const struct member *member = group->members, *end = member + group->count;
    while (member < end) {
        const struct member *smallest = member;
        struct size_class size = {.graph = smallest->graph};
        for (; member < end && share_size(smallest, member); member++)
            size.graph = share_graph(smallest, member) ? size.graph : NULL;
        size.instances = allocate((size_t)(member - smallest), sizeof(chimera_instance *));
        for (; smallest + size.count < member; size.count++)
            size.instances[size.count] = smallest[size.count].instance;
        size.variables = median_variables(size.instances, size.count);
        *APPEND(family.sizes, family.size_count) = size;
        family.is_nearly_planar = smallest->graph || smallest->is_square_lattice;
    }
    return family;
}

bool families_find(struct families *families, chimera_results *results, struct grouping grouping)
{
    struct groups groups = {0};
    bool is_read = true;
    FOR_EACH_SET (set, results)
        is_read = is_read && add_set(&groups, results, set, grouping);
    join_kin(&groups);
    for (size_t i = 0; i < groups.count; i++)
        if (groups.items[i].count > 0)
            *APPEND(families->items, families->count) = family_of(&groups.items[i]);
    for (size_t i = 0; i < groups.count; i++) {
        free(groups.items[i].name);
        free(groups.items[i].kinship);
        free(groups.items[i].members);
    }
    free(groups.items);
    return is_read;
}

void families_free(struct families *families)
{
    for (size_t i = 0; i < families->count; i++) {
        struct family *family = &families->items[i];
        for (size_t size = 0; size < family->size_count; size++)
            free(family->sizes[size].instances);
        free(family->sizes);
        free(family->name);
    }
    free(families->items);
}
