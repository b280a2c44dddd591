/* The values of a whole option table: a plugin's, or one of the host's own. */
#ifndef HOST_SETTINGS_H
#define HOST_SETTINGS_H

#include "host/options/keys.h"
#include "host/options/value.h"
#include "lib/base/hash.h"

#include <jansson.h>

struct settings {
    const chimera_option *options;
    struct setting *items; /* by row */
    struct digest identity;
};

/* Takes the table's keys from the map, except those that `shadowing` has too. A node that is no
 * map gives the defaults. `shadowing` may be NULL. */
bool settings_read(const struct reader *reader, const struct node *map,
                   const chimera_option *options, const chimera_option *shadowing,
                   struct settings *settings);

/* An unset one for a name that the table lacks. */
const struct setting *settings_get(const struct settings *settings, const char *name);
const chimera_value *settings_value(const struct settings *settings, const char *name);

/* Whether the files that they name still have the content that they had. */
bool settings_are_unchanged(const struct settings *settings, struct error *error);
/* For an earlier release's record, which does not say what the imported modules held. */
bool imports_changed_since(const struct settings *settings, double time);

/* All that are set, for a record. */
json_t *settings_to_json(const struct settings *settings);

#endif
