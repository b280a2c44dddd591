/* The pieces of all that dimod's to_file gives: a magic word, a version and a JSON header, and then
 * sections, each of a tag, a size and padded content. */
#ifndef DIMOD_SECTIONS_H
#define DIMOD_SECTIONS_H

#include "common/formats/json_file.h"
#include "common/formats/source_error.h"

#define BQM_MAGIC "DIMODBQM"
#define CQM_MAGIC "DIMODCQM"
#define INTEGER_TYPES "int8 int16 int32 int64 uint8 uint16 uint32 uint64"
#define REAL_TYPES "float32 float64"

#define BINARY_FAIL(json, offset, ...)                                                             \
    SOURCE_BYTE_FAIL((json)->source, offset, &(json)->file.error, __VA_ARGS__)

bool source_starts_with(const chimera_source *source, const char *magic);

/* A negative integer comes out too large. */
uint64_t section_integer(const struct json_file *json, size_t offset, size_t size);
double section_real(const struct json_file *json, size_t offset, size_t size);
/* Fails unless it is finite. */
bool section_read_bias(struct json_file *json, size_t offset, size_t size, double *bias);

/* Makes the header the root, and sets the offset to its end. */
bool section_read_header(struct json_file *json, const char *magic, size_t *offset);
/* Of the header. In `types`, each name has twice the size of the one before, starting again after
 * four. */
bool section_read_type(struct json_file *json, const char *key, const char *types, size_t smallest,
                       size_t *size);
bool section_read_shape(struct json_file *json, int64_t *variable_count, int64_t *pair_count);
/* Moves the offset past a section, whose content starts at `start` and must have `least` bytes. */
bool section_find(struct json_file *json, const char *tag, size_t least, size_t *offset,
                  size_t *start);
/* Those that the header holds or announces, or else the positions. They must end the file. */
bool section_read_labels(struct json_file *json, size_t offset, int64_t count);

/* Of version 2. Takes the header over. */
void section_write_header(FILE *stream, const char *magic, json_t *header);
void section_write(FILE *stream, const char *tag, const void *content, size_t size);

#endif
