/* The INI files of Python's configparser. No message quotes a line, which may hold a token.
 *
 * The library inih reads them differently: it joins keys that are indented alike, so that a token
 * can become part of the endpoint, drops empty sections, and cuts values at " ;". */
#ifndef DWAVE_INI_H
#define DWAVE_INI_H

#include "lib/base/error.h"

#include <jansson.h>

/* Merges a file into an object of sections, each an object of texts by lower-case key. */
bool ini_merge(json_t *sections, const char *path, struct error *error);
/* A copy of a section, with %% as % and each %(key)s as the value of that key. */
json_t *ini_expanded(json_t *section);

#endif
