#include "host/cli/schema.h"

#include "host/base/json_text.h"
#include "host/plan/experiment.h"
#include "host/plan/sets.h"
#include "host/plan/slurm_keys.h"
#include "host/process/output.h"

#include <math.h>
#include <string.h>

/* YAML readers disagree on whether 1e4 is a number and yes is true, so both may come as text. */
#define NUMBER_PATTERN "[-+]?[0-9_.]+([eE][-+]?[0-9]+)?"
#define BOOLEAN_PATTERN "^([yY]([eE][sS])?|[nN][oO]?|[oO]([nN]|[fF][fF])|true|false)$"

static void append_words(json_t *array, const char *words)
{
    for (const char *at = words; at && *at; at += strspn(at, " ")) {
        size_t length = strcspn(at, " ");
        json_array_append_new(array, json_stringn(at, length));
        at += length;
    }
}

static json_t *names_of(const struct plugin *plugin)
{
    json_t *names = json_pack("[o]", json_of_text(plugin->name));
    append_words(names, plugin->descriptor.aliases);
    return names;
}

static json_t *names_of_kind(struct registry *registry, chimera_kind kind)
{
    json_t *all = json_array();
    const struct plugin *plugin = NULL;
    for (size_t i = 0; (plugin = registry_at(registry, kind, i)); i++) {
        json_t *names = names_of(plugin);
        json_array_extend(all, names);
        json_decref(names);
    }
    return all;
}

static json_t *reference_to(const char *definition)
{
    return json_pack("{s:s+}", "$ref", "#/definitions/", definition);
}

/* Takes over the item. */
static json_t *one_or_list(json_t *item)
{
    return json_pack("{s:{s:s}, s:{s:O}, s:o}", "if", "type", "array", "then", "items", item,
                     "else", item);
}

static json_t *number_schema(const chimera_option *option)
{
    bool has_suffix =
        option->type == CHIMERA_OPTION_DURATION || option->type == CHIMERA_OPTION_SIZE;
    json_t *schema = json_pack(
        "{s:[s, s], s:s}", "type", option->type == CHIMERA_OPTION_INTEGER ? "integer" : "number",
        "string", "pattern",
        has_suffix ? "^" NUMBER_PATTERN " *[a-zA-Z\u00B5\u03BC]*$" : "^" NUMBER_PATTERN "$");
    if (option_has_range(option) && isfinite(option->minimum))
        json_object_set_new(schema, "minimum", json_of_number(option->minimum));
    if (option_has_range(option) && isfinite(option->maximum))
        json_object_set_new(schema, "maximum", json_of_number(option->maximum));
    return schema;
}

/* NULL if the option has its choices alone. */
static json_t *type_schema(const chimera_option *option)
{
    switch (option->type) {
    case CHIMERA_OPTION_BOOLEAN:
        return json_pack("{s:[s, s], s:s}", "type", "boolean", "string", "pattern",
                         BOOLEAN_PATTERN);
    case CHIMERA_OPTION_CHOICE:
        return NULL;
    case CHIMERA_OPTION_FORMAT:
        return reference_to("format");
    case CHIMERA_OPTION_COMMAND:
        return json_object();
    case CHIMERA_OPTION_MAP:
        return json_pack("{s:s}", "type", "object");
    case CHIMERA_OPTION_IMPORT:
    case CHIMERA_OPTION_TEXT:
    case CHIMERA_OPTION_FILE:
    case CHIMERA_OPTION_OUTPUT:
        return json_pack("{s:[s, s]}", "type", "string", "number");
    default:
        return number_schema(option);
    }
}

static json_t *option_schema(const chimera_option *option)
{
    json_t *schema = type_schema(option);
    if (option->choices || !schema) {
        json_t *choices = json_pack("{s:[]}", "enum");
        append_words(json_object_get(choices, "enum"), option->choices);
        schema = schema ? json_pack("{s:[o, o]}", "anyOf", schema, choices) : choices;
    }
    if (option->is_list)
        schema = one_or_list(schema);
    char *description = format_text("%s%s%s", option->help ? option->help : "",
                                    option->default_value ? "; default " : "",
                                    option->default_value ? option->default_value : "");
    json_object_set_new(schema, "description", json_of_text(description));
    free(description);
    return schema;
}

static json_t *properties_of(json_t *map)
{
    return json_object_get(map, "properties");
}

/* A map with the keys of the table, and no others. */
static json_t *map_schema(const chimera_option *options)
{
    json_t *map = json_pack("{s:s, s:{}, s:b, s:[]}", "type", "object", "properties",
                            "additionalProperties", false, "required");
    for (const chimera_option *option = options; option->name; option++) {
        json_object_set_new(properties_of(map), option->name, option_schema(option));
        if (option->is_required)
            json_array_append_new(json_object_get(map, "required"), json_of_text(option->name));
    }
    return map;
}

static void add_solve_keys(json_t *map)
{
    json_t *host_map = map_schema(solve_keys), *grid = json_object(), *option = NULL;
    json_t *properties = properties_of(map);
    json_object_set_new(properties_of(host_map), "transform",
                        one_or_list(reference_to("transform")));
    json_object_update_missing(properties, properties_of(host_map));
    json_decref(host_map);
    const char *name = NULL;
    json_object_foreach (properties, name, option)
        json_object_set_new(
            grid, name, json_pack("{s:O*}", "description", json_object_get(option, "description")));
    json_object_update_missing_new(
        properties, json_pack("{s:{s:s, s:s, s:o, s:{s:{}}, s:{s:s}}}", "grid", "description",
                              "one solver for each combination of the listed values", "type",
                              "object", "properties", grid, "patternProperties", "\\.",
                              "additionalProperties", "type", "object"));
}

/* A plugin's name, or a map whose other keys depend on `use`. */
static json_t *step_schema(struct registry *registry, chimera_kind kind)
{
    json_t *cases = json_array();
    const struct plugin *plugin = NULL;
    for (size_t i = 0; (plugin = registry_at(registry, kind, i)); i++) {
        json_t *map = map_schema(plugin->descriptor.options);
        if (kind == CHIMERA_SOLVER)
            add_solve_keys(map);
        if (kind == CHIMERA_SOLVER || kind == CHIMERA_GENERATOR)
            json_object_del(map, "required"); /* a grid may have it */
        json_object_set_new(
            properties_of(map), "use",
            json_pack("{s:o}", "description", json_of_text(plugin->descriptor.summary)));
        json_array_append_new(cases,
                              json_pack("{s:{s:{s:{s:o}}, s:[s]}, s:o}", "if", "properties", "use",
                                        "enum", names_of(plugin), "required", "use", "then", map));
    }
    json_t *name = json_pack("{s:[{s:o}, {s:s, s:s}]}", "anyOf", "enum",
                             names_of_kind(registry, kind), "type", "string", "pattern", "\\.so$");
    return json_pack("{s:{s:s}, s:{s:{s:O}, s:[s], s:o}, s:o}", "if", "type", "object", "then",
                     "properties", "use", name, "required", "use", "allOf", cases, "else", name);
}

void schema_print(struct registry *registry)
{
    json_t *root = map_schema(experiment_keys), *set = map_schema(set_keys);
    json_object_set_new(properties_of(set), "generate", reference_to("generator"));
    json_object_set_new(properties_of(set), "grid",
                        json_pack("{s:s, s:s}", "description",
                                  "one set for each combination of the listed values", "type",
                                  "object"));
    json_t *sources = json_pack("[{s:[s]}, {s:[s]}, {s:[s]}]", "required", "generate", "required",
                                "files", "required", "models");
    json_object_set_new(set, "anyOf",
                        json_pack("[{s:o}, {s:[s]}]", "oneOf", sources, "required", "grid"));
    json_object_update_new(
        properties_of(root),
        json_pack("{s:o, s:o, s:o, s:o, s:o}", "instances", one_or_list(reference_to("set")),
                  "transform", one_or_list(reference_to("transform")), "solve",
                  one_or_list(reference_to("solver")), "compare",
                  one_or_list(reference_to("report")), "slurm", map_schema(slurm_keys)));
    json_t *definitions = json_pack("{s:o, s:{s:o}}", "set", set, "format", "enum",
                                    names_of_kind(registry, CHIMERA_FORMAT));
    for (int kind = CHIMERA_GENERATOR; kind < KIND_COUNT; kind++)
        json_object_set_new(definitions, kind_name(kind), step_schema(registry, kind));
    json_object_update_new(root, json_pack("{s:s, s:s, s:[s], s:o}", "$schema",
                                           "http://json-schema.org/draft-07/schema#", "title",
                                           "A chimera experiment", "required", "instances",
                                           "definitions", definitions));
    json_print_line(output(), root);
}
