/* A set's table of known values. */
#ifndef HOST_KNOWN_H
#define HOST_KNOWN_H

#include "host/plan/plan.h"

/* A zeroed table is an empty one. */
struct known_table {
    json_t *rows; /* [value, is proved], by the file's real path and by its name as written */
    bool holds_energies;
};

bool known_read(struct known_table *table, const char *path, const char *encoding,
                struct error *error);
void known_free(struct known_table *table);

/* Sets the instance's known value, or NAN. Without a model, an energy counts as an objective. */
void known_apply(const struct known_table *table, const char *key, const chimera_model *model,
                 struct instance *instance);

#endif
