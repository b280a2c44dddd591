/* The JSON of the bqpjson package: scale * (offset + linear terms + quadratic terms) is minimised.
 */
#include "common/formats/json_file.h"
#include "common/formats/writing.h"
#include "lib/base/bundled.h"
#include "lib/base/decimal.h"
#include "lib/base/memory.h"

#include <inttypes.h>
#include <string.h>

#define HIGHEST_ID ((int64_t)EXACT_INTEGER_LIMIT - 1)

static int detect(const chimera_source *source)
{
    static const char *const keys[] = {"\"variable_domain\"", "\"variable_ids\"",
                                       "\"quadratic_terms\""};
    return json_file_detect(source, keys, COUNT_OF(keys));
}

static bool read_variables(struct json_file *json)
{
    const json_t *ids = json_file_member(json, json->root, "variable_ids", JSON_ARRAY);
    for (size_t i = 0; i < json_array_size(ids); i++) {
        int64_t id = 0;
        if (!json_file_integer(json, json_array_get(ids, i), "an id", HIGHEST_ID, &id) ||
            !json_file_add_label(json, json_array_get(ids, i), format_text("%" PRId64, id)))
            return false;
    }
    return ids != NULL;
}

static bool read_variable(struct json_file *json, const json_t *term, const char *key,
                          int32_t *variable)
{
    const json_t *member = json_file_member(json, term, key, JSON_REAL);
    int64_t id = 0;
    if (!member || !json_file_integer(json, member, "an id", HIGHEST_ID, &id))
        return false;
    *variable = labels_intern_number(&json->labels.seen, id);
    return *variable < json->labels.count ||
           JSON_FAIL(json, member, "the id %" PRId64 " is not in \"variable_ids\"", id);
}

/* Linear terms have no second key. */
static bool read_terms(struct json_file *json, const char *list_key, const char *first_key,
                       const char *second_key)
{
    const json_t *list = json_file_member(json, json->root, list_key, JSON_ARRAY);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        const json_t *weight = json_file_member(json, item, "coeff", JSON_REAL);
        chimera_term term = {0, CHIMERA_NONE, json_real_value(weight)};
        if (!weight || !read_variable(json, item, first_key, &term.u) ||
            (second_key && !read_variable(json, item, second_key, &term.v)))
            return false;
        if (term.u == term.v)
            return JSON_FAIL(json, item, "tail and head must differ; use \"linear_terms\"");
        if (!json_file_add_term(json, weight, term))
            return false;
    }
    return list != NULL;
}

static bool read_scale_and_offset(struct json_file *json)
{
    const json_t *scale = json_file_member(json, json->root, "scale", JSON_REAL);
    const json_t *offset = scale ? json_file_member(json, json->root, "offset", JSON_REAL) : NULL;
    struct comment_settings *settings = &json->file.settings;
    settings->is_given[SCALE] = settings->is_given[OFFSET] = true;
    return offset && json_file_long_number(json, scale, &settings->values[SCALE]) &&
           json_file_long_number(json, offset, &settings->values[OFFSET]) &&
           (json_real_value(scale) >= 0 ||
            JSON_FAIL(json, scale, "\"scale\" must not be negative"));
}

/* A key that a later version adds might change the objective. */
static bool check_keys(struct json_file *json)
{
    const json_t *version = json_object_get(json->root, "version");
    if (json_is_string(version) && strncmp(json_string_value(version), "1.", 2) != 0)
        return JSON_FAIL(json, version, "this is version %.20s of bqpjson; only 1 is read",
                         json_string_value(version));
    const json_t *constraints = json_object_get(json->root, "constraints");
    return json_array_size(constraints) + json_object_size(constraints) == 0 ||
           JSON_FAIL(json, constraints, "the problem has constraints, so it is no plain QUBO");
}

static chimera_result read_bqpjson(chimera_host *host, const chimera_source *source)
{
    struct json_file json = json_file_start(host, source);
    bool is_read = json_file_parse(&json) &&
                   json_file_read_problem(&json, "variable_domain", "spin", "boolean") &&
                   check_keys(&json) && read_scale_and_offset(&json) && read_variables(&json) &&
                   read_terms(&json, "linear_terms", "id", NULL) &&
                   read_terms(&json, "quadratic_terms", "id_tail", "id_head");
    return json_file_finish(&json, is_read);
}

static void write_terms(FILE *stream, const struct written_terms *terms, size_t first, size_t end,
                        const int32_t *ids)
{
    const char *separator = "\n";
    for (size_t i = first; i < end; i++) {
        const chimera_term *term = &terms->items[i];
        if (term->weight == 0)
            continue;
        if (term->v == CHIMERA_NONE)
            fprintf(stream, "%s    {\"id\": %d", separator, ids[term->u]);
        else
            fprintf(stream, "%s    {\"id_tail\": %d, \"id_head\": %d", separator, ids[term->u],
                    ids[term->v]);
        fprintf(stream, ", \"coeff\": %s}", written_weight(terms, i, 1, false).text);
        separator = ",\n";
    }
}

/* Not by Jansson, whose doubles would lose the digits of a weight such as 10^20 + 1. */
static chimera_result write_bqpjson(chimera_host *host, const chimera_model *model, FILE *stream)
{
    if (writing_check_minimised(host, model, "bqpjson") != CHIMERA_OK)
        return CHIMERA_FAILED;
    struct written_terms terms;
    if (written_terms_of(host, model, model->problem, "bqpjson", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    int32_t *ids = writing_indices(host, model, "bqpjson", 0, true);
    fprintf(stream,
            "{\n  \"version\": \"1.0.0\",\n  \"id\": 0,\n  \"metadata\": {},\n"
            "  \"variable_domain\": \"%s\",\n  \"scale\": 1.0,\n  \"offset\": %s,\n"
            "  \"variable_ids\": [",
            model->problem == CHIMERA_ISING ? "spin" : "boolean", written_constant(&terms).text);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        fprintf(stream, "%s%d", spin > 0 ? ", " : "", ids[spin]);
    fputs("],\n  \"linear_terms\": [", stream);
    write_terms(stream, &terms, 0, (size_t)model->spin_count, ids);
    fputs("\n  ],\n  \"quadratic_terms\": [", stream);
    write_terms(stream, &terms, (size_t)model->spin_count, terms.count, ids);
    fputs("\n  ]\n}\n", stream);
    written_terms_free(&terms);
    free(ids);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {
    BUNDLED(FORMAT, "bqpjson"), .summary = "the JSON of the bqpjson package and of D-WIG",
    .results_revision = 2,      .extensions = "json",
    .detect = detect,           .read = read_bqpjson,
    .write = write_bqpjson};
