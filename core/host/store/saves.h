/* What solvers have saved of unfinished runs, in saves/KEY/NAME. See doc/records.md. */
#ifndef HOST_SAVES_H
#define HOST_SAVES_H

#include "host/store/store.h"

#include <stdio.h>

/* The first three are for a store with a folder. */

/* It replaces the earlier save of that name, whole or not at all. It fails rather than take the
 * room that records need. */
bool save_write(const struct store *store, struct digest key, const char *name,
                void (*write)(FILE *stream, void *context), void *context, struct error *error);
/* At the first byte that `write` wrote, or NULL. A damaged save is removed, with a warning. */
FILE *save_open(const struct store *store, struct digest key, const char *name);
/* The caller frees the array. */
struct digest *save_names(const struct store *store, struct digest key, size_t *count);
/* Unless one was made after that time, as file_change_time gives it. */
void saves_drop(const struct store *store, struct digest key, double unless_after);

#endif
