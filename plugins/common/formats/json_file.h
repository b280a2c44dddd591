/* A problem that is being read from JSON. Jansson keeps no places, so a message finds the place of
 * its value afterwards. */
#ifndef COMMON_JSON_FILE_H
#define COMMON_JSON_FILE_H

#include "common/formats/label_list.h"

#include <jansson.h>

struct json_file {
    const chimera_source *source;
    struct term_file file;
    struct label_list labels;
    chimera_problem problem;
    json_t *root; /* all of its numbers are reals */
    const char *start, *end;
    bool is_in_bytes;         /* it is a part of the source's bytes, and not its text */
    struct field *long_texts; /* of the numbers with more digits than a double */
    int32_t long_count;
    struct labels addresses; /* of values; those numbers come first */
};

/* For text that is an object: the more of the keys it has, the higher. */
int json_file_detect(const chimera_source *source, const char *const *keys, size_t key_count);

struct json_file json_file_start(chimera_host *host, const chimera_source *source);
/* These replace the root. The first takes the whole text, which must be an object. */
bool json_file_parse(struct json_file *json);
bool json_file_parse_bytes(struct json_file *json, size_t offset, size_t size);
/* Emits the problem, or fails with the file's error if it was not read. Frees the file. */
chimera_result json_file_finish(struct json_file *json, bool is_read);
void json_file_free(struct json_file *json);

/* Sets the file's error, at the place of a value below the root. */
void json_file_error(struct json_file *json, const json_t *value, const char *format, ...)
    CHIMERA_PRINTF(3);
#define JSON_FAIL(...) (json_file_error(__VA_ARGS__), false)

/* The member, if it is there and of this type; or else NULL, with the error set. */
const json_t *json_file_member(struct json_file *json, const json_t *object, const char *key,
                               json_type type);
/* Sets the problem from a member that is one of the two words, in any case. */
bool json_file_read_problem(struct json_file *json, const char *key, const char *spin,
                            const char *binary);
bool json_file_real(struct json_file *json, const json_t *value, const char *what, double *real);
bool json_file_integer(struct json_file *json, const json_t *value, const char *what,
                       int64_t highest, int64_t *integer);
/* The same for a member of the root. */
bool json_file_count(struct json_file *json, const char *key, int64_t highest, int64_t *count);
/* Takes the text over as the label of the next variable. */
bool json_file_add_label(struct json_file *json, const json_t *value, char *text);
/* The term's weight is this value, with all the digits of its text. It is NULL in binary data. */
bool json_file_add_term(struct json_file *json, const json_t *value, chimera_term term);
/* A number with all its digits, of which it can have 36. */
bool json_file_long_number(struct json_file *json, const json_t *value,
                           struct long_decimal *number);

#endif
