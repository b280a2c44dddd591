/* The plugins that the search path holds. */
#ifndef HOST_REGISTRY_H
#define HOST_REGISTRY_H

#include "host/loader/plugin.h"

/* Starts zeroed. Add all folders before looking anything up. */
struct registry {
    struct plugin *plugins; /* by kind and name */
    size_t count;
    struct plugin *unidentified; /* they cannot be loaded, and have the names of their files */
    size_t unidentified_count;
    struct plugin **files; /* those that steps name by their path */
    size_t file_count;
    struct pool pool;
};

/* The first plugin of a kind and name wins. */
bool registry_add_folder(struct registry *registry, const char *folder, struct error *error);
/* Singles out one plugin, ahead of all folders. */
bool registry_add_file(struct registry *registry, const char *path, struct error *error);
/* CHIMERA_PLUGIN_PATH, the user's folder and the bundled one. */
void registry_add_standard_folders(struct registry *registry);
void registry_free(struct registry *registry);

/* By name or alias, and loaded. On NULL the error suggests a name. */
const struct plugin *registry_find(struct registry *registry, chimera_kind kind, const char *name,
                                   struct error *error);
/* The same for KIND/NAME. */
const struct plugin *registry_find_full_name(struct registry *registry, const char *full_name);
/* Whether the name ends in .so. */
bool names_plugin_file(const char *name);
/* The plugin in this file, loaded. It hides no other, and no name finds it. */
const struct plugin *registry_find_file(struct registry *registry, chimera_kind kind,
                                        const char *path, struct error *error);
/* Counts through the plugins of a kind that can be loaded; NULL past the last. */
const struct plugin *registry_at(struct registry *registry, chimera_kind kind, size_t index);
/* The names of the solvers that are not bundled, which it does not load; NULL past the last. */
const char *registry_added_solver(const struct registry *registry, size_t index);

#endif
