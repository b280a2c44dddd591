/* Places in JSON text. A value is counted where it starts: after an opening bracket or a comma. */
#ifndef COMMON_JSON_PLACE_H
#define COMMON_JSON_PLACE_H

#include "lib/text/field.h"

#include <jansson.h>

/* Where the text goes past this many values below its root, or NULL. It need not be valid. */
const char *json_place_past(const char *at, const char *end, size_t count);

/* Where a value of the tree, or its key, stands in the text from which the tree was parsed. */
const char *json_place_of(const char *start, const char *end, json_t *root, const json_t *value);

/* False only if the text has no number with at least this many characters. */
bool json_may_have_number(const char *start, const char *end, size_t length);

/* Calls `visit` for each number of the tree, with its text. */
typedef void json_number_visitor(void *context, const json_t *number, struct field text);
void json_visit_numbers(const char *start, const char *end, json_t *root,
                        json_number_visitor *visit, void *context);

#endif
