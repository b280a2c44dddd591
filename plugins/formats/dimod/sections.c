#include "formats/dimod/sections.h"

#include "formats/dimod/labels.h"
#include "lib/base/memory.h"
#include "lib/base/text.h"

#include <math.h>
#include <string.h>

enum { VERSION_SIZE = 2, ALIGNMENT = 64 };

static bool has_text_at(const chimera_source *source, size_t offset, const char *text)
{
    return source->byte_count - offset >= strlen(text) &&
           memcmp(source->bytes + offset, text, strlen(text)) == 0;
}

bool source_starts_with(const chimera_source *source, const char *magic)
{
    return has_text_at(source, 0, magic);
}

/* The host is little-endian, like the file. */
uint64_t section_integer(const struct json_file *json, size_t offset, size_t size)
{
    uint64_t value = 0;
    if (size == sizeof(int32_t)) /* a copy of a constant size needs no call */
        memcpy(&value, json->source->bytes + offset, sizeof(int32_t));
    else
        memcpy(&value, json->source->bytes + offset, size);
    return value;
}

double section_real(const struct json_file *json, size_t offset, size_t size)
{
    float narrow = 0;
    double wide = 0;
    memcpy(size == sizeof narrow ? (void *)&narrow : (void *)&wide, json->source->bytes + offset,
           size);
    return size == sizeof narrow ? narrow : wide;
}

bool section_read_bias(struct json_file *json, size_t offset, size_t size, double *bias)
{
    *bias = section_real(json, offset, size);
    return isfinite(*bias) || BINARY_FAIL(json, offset, "this bias is not a finite number");
}

/* Of the number that gives a section's size. */
static size_t width_for(const char *tag)
{
    return strcmp(tag, "QUAD") == 0 ? sizeof(uint64_t) : sizeof(uint32_t);
}

bool section_find(struct json_file *json, const char *tag, size_t least, size_t *offset,
                  size_t *start)
{
    if (!has_text_at(json->source, *offset, tag))
        return BINARY_FAIL(json, *offset, "expected %s and its content", tag);
    const size_t at = *offset + strlen(tag), left = json->source->byte_count - at,
                 width = width_for(tag);
    const size_t size = left >= width ? section_integer(json, at, width) : 0;
    if (left < width || size > left - width || size < least)
        return BINARY_FAIL(json, at, "the file is cut short");
    *start = at + width;
    *offset = *start + size;
    return true;
}

static bool read_json(struct json_file *json, const char *tag, size_t *offset)
{
    size_t start = 0;
    return section_find(json, tag, 0, offset, &start) &&
           json_file_parse_bytes(json, start, *offset - start);
}

bool section_read_header(struct json_file *json, const char *magic, size_t *offset)
{
    const size_t version_at = strlen(magic);
    *offset = version_at + VERSION_SIZE;
    if (!source_starts_with(json->source, magic))
        return BINARY_FAIL(json, 0, "expected %s", magic);
    if (json->source->byte_count < *offset)
        return BINARY_FAIL(json, version_at, "the file is cut short");
    const int version = json->source->bytes[version_at];
    if (version != 1 && version != 2)
        return BINARY_FAIL(json, version_at, "this is version %d; only 1 and 2 are read", version);
    return read_json(json, "", offset);
}

bool section_read_type(struct json_file *json, const char *key, const char *types, size_t smallest,
                       size_t *size)
{
    const json_t *name = json_file_member(json, json->root, key, JSON_STRING);
    if (!name)
        return false;
    int position = word_position(types, json_string_value(name));
    *size = smallest << ((unsigned)position % 4);
    return position >= 0 || JSON_FAIL(json, name, "\"%s\" must be one of: %s", key, types);
}

bool section_read_shape(struct json_file *json, int64_t *variable_count, int64_t *pair_count)
{
    const json_t *shape = json_file_member(json, json->root, "shape", JSON_ARRAY);
    return shape &&
           json_file_integer(json, json_array_get(shape, 0), "the number of variables",
                             MODEL_MAX_SPINS, variable_count) &&
           json_file_integer(json, json_array_get(shape, 1), "the number of interactions",
                             MODEL_MAX_TERMS, pair_count);
}

bool section_read_labels(struct json_file *json, size_t offset, int64_t count)
{
    const json_t *labels = json_object_get(json->root, "variables");
    if (json_is_true(labels)) {
        if (!read_json(json, "VARS", &offset))
            return false;
        labels = json->root;
    }
    if (offset < json->source->byte_count)
        return BINARY_FAIL(json, offset, "the file goes on after the model");
    if (!json_is_false(labels))
        return dimod_read_labels(json, labels, (size_t)count);
    json->labels.count = (int32_t)count; /* without texts, the host numbers them */
    return true;
}

/* Pads the content so that the section, with the `lead` bytes before its size, is aligned. */
static void write_content(FILE *stream, size_t lead, size_t width, const void *content, size_t size)
{
    const size_t padding = (ALIGNMENT - (lead + width + size) % ALIGNMENT) % ALIGNMENT;
    fwrite(&(uint64_t){size + padding}, width, 1, stream);
    fwrite(content, 1, size, stream);
    fprintf(stream, "%*s", (int)padding, "");
}

void section_write_header(FILE *stream, const char *magic, json_t *header)
{
    char *line = allocated(json_dumps(header, 0)), *text = format_text("%s\n", line);
    json_decref(header);
    free(line);
    fputs(magic, stream);
    fwrite("\2\0", 1, VERSION_SIZE, stream);
    write_content(stream, strlen(magic) + VERSION_SIZE, sizeof(uint32_t), text, strlen(text));
    free(text);
}

void section_write(FILE *stream, const char *tag, const void *content, size_t size)
{
    fputs(tag, stream);
    write_content(stream, strlen(tag), width_for(tag), content, size);
}
