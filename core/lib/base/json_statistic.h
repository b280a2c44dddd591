/* Statistics of a record that are no plain numbers. */
#ifndef LIB_JSON_STATISTIC_H
#define LIB_JSON_STATISTIC_H

#include "lib/base/memory.h"

#include <chimera/plugin.h>
#include <jansson.h>

/* The value stays the caller's. */
static inline void json_statistic(chimera_host *host, const char *name, const json_t *value)
{
    char *text = (char *)allocated(json_dumps(value, JSON_ENCODE_ANY));
    host->statistic_json(host, name, text);
    free(text);
}

/* Takes the value over, as Jansson's functions with `_new` do. */
static inline void json_statistic_new(chimera_host *host, const char *name, json_t *value)
{
    json_statistic(host, name, value);
    json_decref(value);
}

static inline void text_statistic(chimera_host *host, const char *name, const char *text)
{
    json_statistic_new(host, name, json_string(text));
}

#endif
