#include "selection.h"

#include "api.h"
#include "lib/memory.h"
#include "lib/text.h"

#include <regex.h>
#include <string.h>

#define GRAPH_MARK ";graph_id="
#define OPERATORS "eq lt lte gt gte in contains regex available"
enum comparison { EQ, LT, LTE, GT, GTE, IN, CONTAINS, REGEX, AVAILABLE };

const char *solver_name(const json_t *solver)
{
    const json_t *identity = json_object_get(solver, "identity");
    return identity ? json_text_at(identity, "name") : json_text_at(solver, "id");
}

const char *solver_graph_id(const json_t *solver)
{
    return json_text_at(json_object_get(json_object_get(solver, "identity"), "version"),
                        "graph_id");
}

bool solver_is_online(const json_t *solver)
{
    return !*json_text_at(solver, "status") ||
           strcmp(json_text_at(solver, "status"), "ONLINE") == 0;
}

static size_t working_qubits(const json_t *solver)
{
    return json_array_size(json_object_get(json_object_get(solver, "properties"), "qubits"));
}

static bool is_annealer(const json_t *solver)
{
    const char *category = json_text_at(json_object_get(solver, "properties"), "category");
    return working_qubits(solver) > 0 && (!*category || strcmp(category, "qpu") == 0);
}

/* Its properties, and what Ocean derives from them. */
static json_t *features_of(const json_t *solver)
{
    json_t *features = json_copy(json_object_get(solver, "properties"));
    json_object_update_new(
        features,
        json_pack("{s:s, s:s, s:O?, s:b, s:b, s:b, s:b, s:I}", "name", solver_name(solver),
                  "graph_id", solver_graph_id(solver), "version",
                  json_object_get(json_object_get(solver, "identity"), "version"), "qpu", true,
                  "hybrid", false, "software", false, "online", solver_is_online(solver),
                  "num_active_qubits", (json_int_t)working_qubits(solver)));
    return features;
}

static bool are_equal(const json_t *first, const json_t *second)
{
    return json_is_number(first) && json_is_number(second)
               ? json_number_value(first) == json_number_value(second)
               : json_equal(first, second);
}

static bool holds(const json_t *collection, const json_t *item)
{
    for (size_t i = 0; i < json_array_size(collection); i++)
        if (are_equal(json_array_get(collection, i), item))
            return true;
    const char *text = json_string_value(item);
    return text && (json_object_get(collection, text) ||
                    (json_is_string(collection) && strstr(json_string_value(collection), text)));
}

static bool matches_whole(const json_t *text, const json_t *pattern)
{
    regex_t compiled;
    regmatch_t match;
    if (!json_is_string(text) || !json_is_string(pattern) ||
        regcomp(&compiled, json_string_value(pattern), REG_EXTENDED) != 0)
        return false;
    bool is_match = regexec(&compiled, json_string_value(text), 1, &match, 0) == 0 &&
                    (size_t)(match.rm_eo - match.rm_so) == json_string_length(text);
    regfree(&compiled);
    return is_match;
}

static bool compare(const json_t *feature, enum comparison how, const json_t *value)
{
    double excess = json_number_value(feature) - json_number_value(value);
    bool is_number = json_is_number(feature) && json_is_number(value);
    const bool verdicts[] = {[EQ] = are_equal(feature, value),
                             [LT] = is_number && excess < 0,
                             [LTE] = is_number && excess <= 0,
                             [GT] = is_number && excess > 0,
                             [GTE] = is_number && excess >= 0,
                             [IN] = holds(value, feature),
                             [CONTAINS] = holds(feature, value),
                             [REGEX] = how == REGEX && matches_whole(feature, value),
                             [AVAILABLE] = (feature != NULL) == json_is_true(value)};
    return verdicts[how];
}

/* A key such as topology__type__in. */
static bool passes(const json_t *feature, const char *key, const json_t *value)
{
    const char *separator = strstr(key, "__");
    char *name = copy_span(key, separator ? (size_t)(separator - key) : strlen(key));
    feature = json_object_get(feature, name);
    free(name);
    int how = separator ? word_position(OPERATORS, separator + 2) : EQ;
    return how >= 0 ? compare(feature, how, value) : passes(feature, separator + 2, value);
}

static bool fits(const json_t *solver, json_t *filters)
{
    json_t *features = features_of(solver), *value = NULL;
    const char *key = NULL;
    bool fits_all = true;
    json_object_foreach (filters, key, value)
        fits_all &= strcmp(key, "order_by") == 0 || passes(features, key, value);
    json_decref(features);
    return fits_all;
}

static json_t *filters_of(const char *wish)
{
    if (!*wish || *wish == '{')
        return json_loads(*wish ? wish : "{}", 0, NULL);
    const char *mark = strstr(wish, GRAPH_MARK), *id = mark ? mark + strlen(GRAPH_MARK) : "";
    char *name = url_unescape(wish, mark ? (size_t)(mark - wish) : strlen(wish));
    char *graph = url_unescape(id, strlen(id));
    json_t *filters = json_pack("{s:s, s:s*}", "name", name, "graph_id", mark ? graph : NULL);
    free(name);
    free(graph);
    return filters;
}

static double merit_of(const json_t *solver)
{
    return (double)working_qubits(solver) + 1e9 * solver_is_online(solver);
}

json_t *select_solver(const json_t *solvers, const char *wish, struct error *error)
{
    json_t *filters = filters_of(wish), *best = NULL;
    error_format(error, "%s '%s'; the account has:",
                 filters ? "no annealer fits" : "this is no name or JSON object of filters:", wish);
    for (size_t i = 0; i < json_array_size(solvers); i++) {
        json_t *solver = json_array_get(solvers, i);
        if (!is_annealer(solver))
            continue;
        error_format(error, "%s %s", error->message, solver_name(solver));
        if (filters && fits(solver, filters) && (!best || merit_of(solver) > merit_of(best)))
            best = solver;
    }
    json_decref(filters);
    return best;
}
