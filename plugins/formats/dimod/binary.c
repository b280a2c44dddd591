/* The flavour of to_file. After the magic, the version and a JSON header come the offset, a record
 * for each variable, and a record for each of their neighbours. Version 2 may end with labels. */
#include "formats/dimod/dimod.h"

#include "common/formats/long_number.h"
#include "common/formats/source_error.h"
#include "common/formats/writing.h"
#include "lib/base/memory.h"
#include "lib/base/text.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#define MAGIC "DIMODBQM"
#define LABELS_MAGIC "VARS"

enum { VERSION_AT = sizeof MAGIC - 1, HEADER_SIZE_AT = VERSION_AT + 2, ALIGNMENT = 64 };

struct binary {
    struct json_file *json;
    int64_t variable_count, pair_count;
    size_t bias_size, index_size, start_size;
    size_t offset_at, variables_at, neighbours_at, end_at;
};

#define BINARY_FAIL(json, offset, ...)                                                             \
    SOURCE_BYTE_FAIL((json)->source, offset, &(json)->file.error, __VA_ARGS__)

/* The host is little-endian, like the file. A negative integer comes out too large. */
static uint64_t integer_at(const struct json_file *json, size_t offset, size_t size)
{
    uint64_t value = 0;
    memcpy(&value, json->source->bytes + offset, size);
    return value;
}

static bool read_bias(const struct binary *binary, size_t offset, double *bias)
{
    float narrow = 0;
    bool is_narrow = binary->bias_size == sizeof narrow;
    memcpy(is_narrow ? (void *)&narrow : (void *)bias, binary->json->source->bytes + offset,
           binary->bias_size);
    *bias = is_narrow ? narrow : *bias;
    return isfinite(*bias) || BINARY_FAIL(binary->json, offset, "this bias is not a finite number");
}

/* A 32-bit size, and that much JSON. Moves the offset past it. */
static bool read_section(struct json_file *json, size_t *offset)
{
    size_t left = json->source->byte_count - *offset, start = *offset + sizeof(uint32_t);
    size_t size = left >= sizeof(uint32_t) ? integer_at(json, *offset, sizeof(uint32_t)) : 0;
    if (left < sizeof(uint32_t) + size)
        return BINARY_FAIL(json, *offset, "the file is cut short");
    *offset = start + size;
    return json_file_parse_bytes(json, start, size);
}

/* In `types`, each name has twice the size of the one before, starting again after four. */
static bool read_type(struct json_file *json, const char *key, const char *types, size_t smallest,
                      size_t *size)
{
    const json_t *name = json_file_member(json, json->root, key, JSON_STRING);
    if (!name)
        return false;
    int position = word_position(types, json_string_value(name));
    *size = smallest << ((unsigned)position % 4);
    return position >= 0 || JSON_FAIL(json, name, "\"%s\" must be one of: %s", key, types);
}

static bool read_header(struct binary *binary)
{
    static const char integers[] = "int8 int16 int32 int64 uint8 uint16 uint32 uint64";
    struct json_file *json = binary->json;
    binary->offset_at = HEADER_SIZE_AT;
    if (!read_section(json, &binary->offset_at) ||
        !json_file_read_problem(json, "vartype", "SPIN", "BINARY") ||
        !read_type(json, "dtype", "float32 float64", sizeof(float), &binary->bias_size) ||
        !read_type(json, "itype", integers, 1, &binary->index_size) ||
        !read_type(json, "ntype", integers, 1, &binary->start_size))
        return false;
    const json_t *shape = json_file_member(json, json->root, "shape", JSON_ARRAY);
    if (!shape ||
        !json_file_integer(json, json_array_get(shape, 0), "the number of variables",
                           MODEL_MAX_SPINS, &binary->variable_count) ||
        !json_file_integer(json, json_array_get(shape, 1), "the number of interactions",
                           MODEL_MAX_TERMS, &binary->pair_count))
        return false;
    binary->variables_at = binary->offset_at + binary->bias_size;
    binary->neighbours_at = binary->variables_at + (size_t)binary->variable_count *
                                                       (binary->start_size + binary->bias_size);
    binary->end_at = binary->neighbours_at +
                     2 * (size_t)binary->pair_count * (binary->index_size + binary->bias_size);
    return binary->end_at <= json->source->byte_count ||
           JSON_FAIL(json, shape, "the file is cut short: this shape takes %zu bytes",
                     binary->end_at);
}

static bool read_labels(struct binary *binary)
{
    struct json_file *json = binary->json;
    const json_t *labels = json_object_get(json->root, "variables");
    size_t offset = binary->end_at, magic_size = strlen(LABELS_MAGIC);
    if (json_is_true(labels)) {
        if (json->source->byte_count - offset < magic_size ||
            memcmp(json->source->bytes + offset, LABELS_MAGIC, magic_size) != 0)
            return BINARY_FAIL(json, offset, "expected " LABELS_MAGIC " and the labels");
        offset += magic_size;
        if (!read_section(json, &offset))
            return false;
        labels = json->root;
    }
    if (offset < json->source->byte_count)
        return BINARY_FAIL(json, offset, "the file goes on after the model");
    if (!json_is_false(labels))
        return ((json_is_array(labels) &&
                 (int64_t)json_array_size(labels) == binary->variable_count) ||
                JSON_FAIL(json, labels, "expected a label for each variable")) &&
               dimod_read_labels(json, labels);
    for (int32_t i = 0; i < binary->variable_count; i++)
        label_list_add(&json->labels, format_text("%d", i));
    return true;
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
        starts[i] = integer_at(json, at, binary->start_size);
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
    uint64_t other = integer_at(json, at, size);
    chimera_term term = {variable, (int32_t)other};
    if (!read_bias(binary, at + size, &term.weight))
        return false;
    bool has_twin = other > (uint64_t)variable && other < (uint64_t)binary->variable_count &&
                    unread[other] < starts[other + 1];
    size_t twin = has_twin ? neighbour_at(binary, unread[other]++) : at;
    if (!has_twin || integer_at(json, twin, size) != (uint64_t)variable ||
        integer_at(json, twin + size, binary->bias_size) !=
            integer_at(json, at + size, binary->bias_size))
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
    const unsigned char *bytes = json->source->bytes;
    if (memcmp(bytes, MAGIC, VERSION_AT) != 0)
        return BINARY_FAIL(json, 0,
                           "this is another of dimod's models, which may have constraints or "
                           "integers; only a BinaryQuadraticModel is a plain QUBO");
    if (bytes[VERSION_AT] != 1 && bytes[VERSION_AT] != 2)
        return BINARY_FAIL(json, VERSION_AT, "this is version %d; only 1 and 2 are read",
                           bytes[VERSION_AT]);
    struct binary binary = {json};
    return read_header(&binary) && read_labels(&binary) && read_terms(&binary);
}

/* Pads the JSON so that the section, with the `lead` bytes before its size, is aligned. */
static void write_section(FILE *stream, size_t lead, char *text)
{
    size_t used = lead + sizeof(uint32_t) + strlen(text);
    size_t padding = (ALIGNMENT - used % ALIGNMENT) % ALIGNMENT;
    uint32_t size = (uint32_t)(strlen(text) + padding);
    fwrite(&size, sizeof size, 1, stream);
    fprintf(stream, "%s%*s", text, (int)padding, "");
    free(text);
}

static void write_record(FILE *stream, int32_t index, double bias)
{
    fwrite(&index, sizeof index, 1, stream);
    fwrite(&bias, sizeof bias, 1, stream);
}

chimera_result dimod_write_binary(chimera_host *host, const chimera_model *model, FILE *stream)
{
    if (writing_check_minimised(host, model, "dimod-bqm") != CHIMERA_OK)
        return CHIMERA_FAILED;
    struct written_terms terms;
    if (written_terms_of(host, model, model->problem, "dimod-bqm", &terms) != CHIMERA_OK)
        return CHIMERA_FAILED;
    if (!written_weights_are_doubles(&terms) || !long_number_is_double(terms.constant)) {
        written_terms_free(&terms);
        return host->fail(host, "the format dimod-bqm holds doubles, and would lose digits; choose "
                                "another format, such as dimod");
    }
    fwrite(MAGIC "\2\0", 1, HEADER_SIZE_AT, stream);
    write_section(
        stream, HEADER_SIZE_AT,
        format_text("{\"dtype\": \"float64\", \"itype\": \"int32\", \"ntype\": \"int32\", "
                    "\"shape\": [%d, %d], \"type\": \"BinaryQuadraticModel\", "
                    "\"variables\": true, \"vartype\": \"%s\"}\n",
                    model->spin_count, model->edge_count, dimod_vartype(model)));
    const double offset = long_decimal_value(terms.constant);
    fwrite(&offset, sizeof offset, 1, stream);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        write_record(stream, model->row_start[spin], terms.items[spin].weight);
    for (int32_t i = 0; i < 2 * model->edge_count; i++)
        write_record(stream, model->neighbours[i],
                     terms.items[model->spin_count + model->neighbour_edges[i]].weight);
    struct text_builder labels;
    dimod_write_labels(text_builder_open(&labels), model);
    fputs(LABELS_MAGIC, stream);
    write_section(stream, strlen(LABELS_MAGIC), text_builder_close(&labels));
    written_terms_free(&terms);
    return CHIMERA_OK;
}
