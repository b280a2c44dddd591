#include "formats/dimod/json.h"

#include "common/formats/writing.h"
#include "formats/dimod/labels.h"

#include <stdlib.h>
#include <string.h>

static bool check_kind(struct json_file *json)
{
    const json_t *type = json_object_get(json->root, "type");
    if (json_is_string(type) && strcmp(json_string_value(type), "BinaryQuadraticModel") != 0)
        return JSON_FAIL(json, type, "this is a %.60s; only a BinaryQuadraticModel is a plain QUBO",
                         json_string_value(type));
    const json_t *schema = json_object_get(json_object_get(json->root, "version"), "bqm_schema");
    if (json_is_string(schema) &&
        !field_is_one_of(field_of_text(json_string_value(schema)), "2.0.0 3.0.0"))
        return JSON_FAIL(json, schema, "this is schema %.20s; only 2.0.0 and 3.0.0 are read",
                         json_string_value(schema));
    return !json_is_true(json_object_get(json->root, "use_bytes")) ||
           JSON_FAIL(json, json->root, "the lists are packed; save the model with use_bytes=False");
}

/* A list with an item for each variable, or for each interaction. */
static const json_t *list_of_size(struct json_file *json, const char *key, size_t size)
{
    const json_t *list = json_file_member(json, json->root, key, JSON_ARRAY);
    if (!list || json_array_size(list) == size)
        return list;
    json_file_error(json, list, "\"%s\" has %zu items; expected %zu", key, json_array_size(list),
                    size);
    return NULL;
}

static bool read_variables(struct json_file *json)
{
    int64_t count = 0;
    if (!json_file_count(json, "num_variables", MODEL_MAX_SPINS, &count))
        return false;
    const json_t *labels = list_of_size(json, "variable_labels", (size_t)count);
    const json_t *biases = labels ? list_of_size(json, "linear_biases", (size_t)count) : NULL;
    for (size_t i = 0; i < json_array_size(biases); i++) {
        chimera_term term = {(int32_t)i, CHIMERA_NONE};
        if (!json_file_real(json, json_array_get(biases, i), "a bias", &term.weight) ||
            !json_file_add_term(json, json_array_get(biases, i), term))
            return false;
    }
    return biases && dimod_read_labels(json, labels, (size_t)count);
}

static bool read_interactions(struct json_file *json)
{
    int64_t count = 0, head = 0, tail = 0, last = json->labels.count - 1;
    if (!json_file_count(json, "num_interactions", MODEL_MAX_TERMS, &count))
        return false;
    const json_t *heads = list_of_size(json, "quadratic_head", (size_t)count);
    const json_t *tails = heads ? list_of_size(json, "quadratic_tail", (size_t)count) : NULL;
    const json_t *biases = tails ? list_of_size(json, "quadratic_biases", (size_t)count) : NULL;
    for (size_t i = 0; i < json_array_size(biases); i++) {
        double bias = 0;
        if (!json_file_integer(json, json_array_get(heads, i), "a position", last, &head) ||
            !json_file_integer(json, json_array_get(tails, i), "a position", last, &tail) ||
            !json_file_real(json, json_array_get(biases, i), "a bias", &bias))
            return false;
        if (head == tail)
            return JSON_FAIL(json, json_array_get(tails, i), "head and tail must differ");
        if (!json_file_add_term(json, json_array_get(biases, i),
                                (chimera_term){(int32_t)head, (int32_t)tail, bias}))
            return false;
    }
    return biases != NULL;
}

bool dimod_read_json(struct json_file *json)
{
    if (!json_file_parse(json) || !check_kind(json) ||
        !json_file_read_problem(json, "variable_type", "SPIN", "BINARY"))
        return false;
    const json_t *offset = json_file_member(json, json->root, "offset", JSON_REAL);
    struct long_decimal constant;
    if (!offset || !json_file_long_number(json, offset, &constant))
        return false;
    terms_set_constant(&json->file.terms, constant);
    return read_variables(json) && read_interactions(json);
}

static void write_biases(FILE *stream, const char *key, const struct written_terms *terms,
                         size_t first, size_t end)
{
    fprintf(stream, ",\n \"%s\": [", key);
    for (size_t i = first; i < end; i++)
        fprintf(stream, "%s%s", i > first ? ", " : "", written_weight(terms, i, 1, false).text);
    fputc(']', stream);
}

static void write_ends(FILE *stream, const chimera_model *model, bool are_heads)
{
    fprintf(stream, ",\n \"quadratic_%s\": [", are_heads ? "head" : "tail");
    for (int32_t i = 0; i < model->edge_count; i++)
        fprintf(stream, "%s%d", i > 0 ? ", " : "",
                are_heads ? model->edges[i].u : model->edges[i].v);
    fputc(']', stream);
}

/* Not by Jansson, whose doubles would lose the digits of a weight such as 10^20 + 1. */
chimera_result dimod_write_json(chimera_host *host, const chimera_model *model, FILE *stream)
{
    if (writing_check_minimised(host, model, "dimod") != CHIMERA_OK)
        return CHIMERA_FAILED;
    struct written_terms terms;
    if (written_terms_of(host, model, model->problem, "dimod", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    fprintf(stream,
            "{\"type\": \"BinaryQuadraticModel\", \"version\": {\"bqm_schema\": \"3.0.0\"},\n"
            " \"use_bytes\": false, \"index_type\": \"int32\", \"bias_type\": \"float64\", "
            "\"info\": {},\n \"num_variables\": %d, \"num_interactions\": %d, "
            "\"variable_type\": \"%s\", \"offset\": %s,\n \"variable_labels\": ",
            model->spin_count, model->edge_count, dimod_vartype(model),
            written_constant(&terms).text);
    dimod_write_labels(stream, model);
    write_biases(stream, "linear_biases", &terms, 0, (size_t)model->spin_count);
    write_biases(stream, "quadratic_biases", &terms, (size_t)model->spin_count, terms.count);
    write_ends(stream, model, true);
    write_ends(stream, model, false);
    fputs("}\n", stream);
    written_terms_free(&terms);
    return CHIMERA_OK;
}
