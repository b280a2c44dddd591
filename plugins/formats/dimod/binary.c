/* After the header come the offset, a record for each variable, and a record for each of their
 * neighbours. Version 2 may end with labels. */
#include "formats/dimod/binary.h"

#include "common/formats/long_number.h"
#include "common/formats/writing.h"
#include "formats/dimod/labels.h"
#include "formats/dimod/sections.h"
#include "lib/base/memory.h"

#include <inttypes.h>

struct binary {
    struct json_file *json;
    int64_t variable_count, pair_count;
    size_t bias_size, index_size, start_size;
    size_t offset_at, variables_at, neighbours_at, end_at;
};

static bool read_bias(const struct binary *binary, size_t offset, double *bias)
{
    return section_read_bias(binary->json, offset, binary->bias_size, bias);
}

static bool read_header(struct binary *binary)
{
    struct json_file *json = binary->json;
    if (!section_read_header(json, BQM_MAGIC, &binary->offset_at) ||
        !json_file_read_problem(json, "vartype", "SPIN", "BINARY") ||
        !section_read_type(json, "dtype", REAL_TYPES, sizeof(float), &binary->bias_size) ||
        !section_read_type(json, "itype", INTEGER_TYPES, 1, &binary->index_size) ||
        !section_read_type(json, "ntype", INTEGER_TYPES, 1, &binary->start_size) ||
        !section_read_shape(json, &binary->variable_count, &binary->pair_count))
        return false;
    binary->variables_at = binary->offset_at + binary->bias_size;
    binary->neighbours_at = binary->variables_at + (size_t)binary->variable_count *
                                                       (binary->start_size + binary->bias_size);
    binary->end_at = binary->neighbours_at +
                     2 * (size_t)binary->pair_count * (binary->index_size + binary->bias_size);
    return binary->end_at <= json->source->byte_count ||
           JSON_FAIL(json, json_object_get(json->root, "shape"),
                     "the file is cut short: this shape takes %zu bytes", binary->end_at);
}

/* Also finds each variable's first neighbour record; one more entry marks the end. */
static bool read_variables(struct binary *binary, uint64_t *starts)
{
    struct json_file *json = binary->json;
    const uint64_t record_count = 2 * (uint64_t)binary->pair_count;
    starts[binary->variable_count] = record_count;
    for (int32_t i = 0; i < binary->variable_count; i++) {
        size_t at = binary->variables_at + (size_t)i * (binary->start_size + binary->bias_size);
        chimera_term term = {i, CHIMERA_NONE};
        starts[i] = section_integer(json, at, binary->start_size);
        if (starts[i] > record_count || (i > 0 && starts[i] < starts[i - 1]))
            return BINARY_FAIL(json, at, "the neighbours of variable %d are out of place", i);
        if (!read_bias(binary, at + binary->start_size, &term.weight) ||
            !json_file_add_term(json, NULL, term))
            return false;
    }
    return starts[0] == 0 ||
           BINARY_FAIL(json, binary->neighbours_at, "these neighbours belong to no variable");
}

static size_t neighbour_at(const struct binary *binary, uint64_t record)
{
    return binary->neighbours_at + record * (binary->index_size + binary->bias_size);
}

/* Each pair is stored at both of its variables. As neighbours ascend, the twin of a record is the
 * first that is still unread at its higher variable. */
static bool read_pair(struct binary *binary, int32_t variable, const uint64_t *starts,
                      uint64_t *unread)
{
    struct json_file *json = binary->json;
    size_t at = neighbour_at(binary, unread[variable]++), size = binary->index_size;
    uint64_t other = section_integer(json, at, size);
    chimera_term term = {variable, (int32_t)other};
    if (!read_bias(binary, at + size, &term.weight))
        return false;
    bool has_twin = other > (uint64_t)variable && other < (uint64_t)binary->variable_count &&
                    unread[other] < starts[other + 1];
    size_t twin = has_twin ? neighbour_at(binary, unread[other]++) : at;
    if (!has_twin || section_integer(json, twin, size) != (uint64_t)variable ||
        section_integer(json, twin + size, binary->bias_size) !=
            section_integer(json, at + size, binary->bias_size))
        return BINARY_FAIL(json, at, "the pair (%d, %" PRIu64 ") is not stored alike at both ends",
                           variable, other);
    return json_file_add_term(json, NULL, term);
}

static bool read_terms(struct binary *binary)
{
    size_t count = (size_t)binary->variable_count + 1;
    uint64_t *starts = allocate(count, sizeof *starts);
    bool is_read = read_bias(binary, binary->offset_at, &binary->json->file.terms.constant) &&
                   read_variables(binary, starts);
    uint64_t *unread = duplicate(starts, count, sizeof *unread);
    for (int32_t variable = 0; variable < binary->variable_count; variable++)
        while (is_read && unread[variable] < starts[variable + 1])
            is_read = read_pair(binary, variable, starts, unread);
    free(starts);
    free(unread);
    return is_read;
}

bool dimod_read_binary(struct json_file *json)
{
    struct binary binary = {json};
    return read_header(&binary) &&
           section_read_labels(json, binary.end_at, binary.variable_count) && read_terms(&binary);
}

static void write_record(FILE *stream, int32_t index, double bias)
{
    fwrite(&index, sizeof index, 1, stream);
    fwrite(&bias, sizeof bias, 1, stream);
}

chimera_result dimod_terms_in_doubles(chimera_host *host, const chimera_model *model,
                                      const char *format, struct written_terms *terms)
{
    if (writing_check_minimised(host, model, format) != CHIMERA_OK ||
        written_terms_of(host, model, model->problem, format, terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    if (written_weights_are_doubles(terms) && long_number_is_double(terms->constant))
        return CHIMERA_OK;
    written_terms_free(terms);
    host->fail(
        host,
        "the format %s holds doubles, and would lose digits; choose another format, such as %s",
        format, model->constraint_count > 0 ? "lp" : "dimod");
    return CHIMERA_FAILED;
}

chimera_result dimod_write_binary(chimera_host *host, const chimera_model *model, FILE *stream)
{
    struct written_terms terms;
    if (dimod_terms_in_doubles(host, model, "dimod-bqm", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    section_write_header(stream, BQM_MAGIC,
                         json_pack("{s:s, s:s, s:s, s:[i, i], s:s, s:b, s:s}", "dtype", "float64",
                                   "itype", "int32", "ntype", "int32", "shape", model->spin_count,
                                   model->edge_count, "type", "BinaryQuadraticModel", "variables",
                                   true, "vartype", dimod_vartype(model)));
    const double offset = long_decimal_value(terms.constant);
    fwrite(&offset, sizeof offset, 1, stream);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        write_record(stream, model->row_start[spin], terms.items[spin].weight);
    for (int32_t i = 0; i < 2 * model->edge_count; i++)
        write_record(stream, model->neighbours[i],
                     terms.items[model->spin_count + model->neighbour_edges[i]].weight);
    struct text_builder labels;
    dimod_write_labels(text_builder_open(&labels), model);
    char *text = text_builder_close(&labels);
    section_write(stream, "VARS", text, labels.length);
    free(text);
    written_terms_free(&terms);
    return CHIMERA_OK;
}
