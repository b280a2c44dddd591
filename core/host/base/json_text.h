/* JSON as records have it, with the shortest digits for each number. */
#ifndef HOST_JSON_TEXT_H
#define HOST_JSON_TEXT_H

#include "lib/base/json_values.h"

/* null for what is not finite; an integer for a whole number. */
json_t *json_of_number(double value);
/* null for NULL. Bytes that are not UTF-8, as file names may hold, become '?'. */
json_t *json_of_text(const char *text);

/* On one line. The caller frees it. */
char *json_to_text(const json_t *value);
/* Takes the value's reference. */
void json_print_line(FILE *stream, json_t *value);

#endif
