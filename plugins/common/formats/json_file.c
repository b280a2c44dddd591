#include "common/formats/json_file.h"

#include "common/formats/json_place.h"
#include "common/formats/long_number.h"
#include "common/formats/source_error.h"
#include "lib/base/memory.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

/* Jansson takes up to some 330 bytes for a value, whatever its text takes. */
enum { MOST_JSON_VALUES = 1 << 23 };
enum { LONGEST_PREAMBLE = 256 };

int json_file_detect(const chimera_source *source, const char *const *keys, size_t key_count)
{
    const char *first = source->text + strspn(source->text, " \t\n");
    const char *start = memchr(first, '{', strnlen(first, LONGEST_PREAMBLE));
    if (!start || start[1 + strspn(start + 1, " \t\n")] != '"')
        return 0;
    size_t found = 0;
    for (size_t i = 0; i < key_count; i++)
        found += strstr(start, keys[i]) != NULL;
    /* JSON after a comment is claimed, so that the user learns what is wrong with it. */
    if (start != first)
        return found == key_count ? CHIMERA_SURE_DETECTION + 1 : 0;
    return CHIMERA_SURE_DETECTION + 1 + 15 * (int)found;
}

struct json_file json_file_start(chimera_host *host, const chimera_source *source)
{
    return (struct json_file){source, term_file_start(host, source)};
}

static void place_error(struct json_file *json, const char *at)
{
    struct error *error = &json->file.error;
    if (json->is_in_bytes)
        source_byte_error(json->source, (size_t)(at - (const char *)json->source->bytes), error,
                          "%s", error->message);
    else
        source_error(json->source, at, error, "%s", error->message);
}

static bool parse(struct json_file *json, const char *start, size_t size)
{
    json_decref(json->root);
    json->root = NULL;
    json->start = start;
    json->end = start + size;
    const char *excess =
        size > MOST_JSON_VALUES ? json_place_past(start, json->end, MOST_JSON_VALUES) : NULL;
    if (excess) {
        error_format(&json->file.error,
                     "JSON can have at most %d values; use a format such as coo for this problem",
                     MOST_JSON_VALUES);
        place_error(json, excess);
        return false;
    }
    json_error_t fault;
    json->root = json_loadb(start, size, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &fault);
    if (json->root)
        return true;
    error_format(&json->file.error, "this is not valid JSON: %s", fault.text);
    size_t position = fault.position > 0 ? (size_t)fault.position - 1 : 0;
    place_error(json, start + (position < size ? position : size));
    return false;
}

static void note_if_long(void *context, const json_t *number, struct field text)
{
    struct json_file *json = context;
    if (!number_is_long(text, json_real_value(number)))
        return;
    labels_intern_number(&json->addresses, (intptr_t)number);
    *APPEND(json->long_texts, json->long_count) = text;
}

/* Empty unless it is long. */
static struct field text_of(struct json_file *json, const json_t *number)
{
    const int32_t index =
        json->long_count > 0 ? labels_intern_number(&json->addresses, (intptr_t)number) : 0;
    return index < json->long_count ? json->long_texts[index] : field_of_text("");
}

bool json_file_parse(struct json_file *json)
{
    if (!parse(json, json->source->text, json->source->text_length))
        return false;
    if (json_may_have_number(json->start, json->end, SHORTEST_LONG_NUMBER))
        json_visit_numbers(json->start, json->end, json->root, note_if_long, json);
    return json_is_object(json->root) || JSON_FAIL(json, json->root, "expected a JSON object");
}

bool json_file_parse_bytes(struct json_file *json, size_t offset, size_t size)
{
    json->is_in_bytes = true;
    return parse(json, (const char *)json->source->bytes + offset, size);
}

static void free_tree(struct json_file *json)
{
    json_decref(json->root);
    labels_free(&json->addresses);
    free(json->long_texts);
}

void json_file_free(struct json_file *json)
{
    free_tree(json);
    term_file_free(&json->file);
    label_list_free(&json->labels);
}

chimera_result json_file_finish(struct json_file *json, bool is_read)
{
    free_tree(json);
    chimera_draft draft = term_file_draft(&json->file, json->problem);
    return label_list_emit(&json->labels, &json->file, is_read ? &draft : NULL);
}

void json_file_error(struct json_file *json, const json_t *value, const char *format, ...)
{
    ERROR_FROM_ARGUMENTS(&json->file.error, format);
    place_error(json, json_place_of(json->start, json->end, json->root, value));
}

const json_t *json_file_member(struct json_file *json, const json_t *object, const char *key,
                               json_type type)
{
    static const char *const type_names[] = {[JSON_OBJECT] = "an object",
                                             [JSON_ARRAY] = "a list",
                                             [JSON_STRING] = "a string",
                                             [JSON_REAL] = "a number"};
    const json_t *member = json_object_get(object, key);
    if (member && json_typeof(member) == type)
        return member;
    if (member)
        json_file_error(json, member, "\"%s\" must be %s", key, type_names[type]);
    else
        json_file_error(json, object, "expected an object with the key \"%s\"", key);
    return NULL;
}

bool json_file_read_problem(struct json_file *json, const char *key, const char *spin,
                            const char *binary)
{
    const json_t *member = json_file_member(json, json->root, key, JSON_STRING);
    if (!member)
        return false;
    const char *word = json_string_value(member);
    json->problem = strcasecmp(word, spin) == 0 ? CHIMERA_ISING : CHIMERA_QUBO;
    return json->problem == CHIMERA_ISING || strcasecmp(word, binary) == 0 ||
           JSON_FAIL(json, member, "\"%s\" must be %s or %s, not '%.60s'", key, spin, binary, word);
}

bool json_file_real(struct json_file *json, const json_t *value, const char *what, double *real)
{
    *real = json_real_value(value);
    return json_is_real(value) || JSON_FAIL(json, value, "%s must be a number", what);
}

bool json_file_integer(struct json_file *json, const json_t *value, const char *what,
                       int64_t highest, int64_t *integer)
{
    double real = json_is_real(value) ? json_real_value(value) : -1;
    if (real < 0 || real > (double)highest || real != trunc(real))
        return JSON_FAIL(json, value, "%s must be a whole number from 0 to %" PRId64, what,
                         highest);
    *integer = (int64_t)real;
    return true;
}

bool json_file_count(struct json_file *json, const char *key, int64_t highest, int64_t *count)
{
    const json_t *member = json_file_member(json, json->root, key, JSON_REAL);
    return member && json_file_integer(json, member, key, highest, count);
}

bool json_file_add_label(struct json_file *json, const json_t *value, char *text)
{
    return label_list_add(&json->labels, text) || JSON_FAIL(json, value, REPEATED_LABEL, text);
}

bool json_file_add_term(struct json_file *json, const json_t *value, chimera_term term)
{
    return term_file_append_text(&json->file, term, text_of(json, value), 1) ||
           JSON_FAIL(json, value, TOO_LARGE);
}

bool json_file_long_number(struct json_file *json, const json_t *value, struct long_decimal *number)
{
    struct terms sum = {0};
    const bool is_exact =
        long_number_add_constant(&sum, text_of(json, value), json_real_value(value));
    *number = terms_constant(&sum);
    return is_exact || JSON_FAIL(json, value, CONSTANT_TOO_LONG);
}
