#include "host/loader/registry.h"

#include "host/base/log.h"
#include "host/base/suggest.h"
#include "lib/base/text.h"
#include "lib/text/files.h"
#include "lib/text/plugin_folder.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>

static int compare_plugins(const void *first, const void *second)
{
    const struct plugin *left = first, *right = second;
    return left->kind != right->kind ? (int)left->kind - (int)right->kind
                                     : strcmp(left->name, right->name);
}

static struct plugin *find_by_name(const struct registry *registry, chimera_kind kind,
                                   const char *name)
{
    for (size_t i = 0; i < registry->count; i++)
        if (registry->plugins[i].kind == kind && strcmp(registry->plugins[i].name, name) == 0)
            return &registry->plugins[i];
    return NULL;
}

/* False for a file that is no working plugin. */
static bool identify(struct registry *registry, struct plugin *plugin, struct error *error)
{
    const char *name = skip_kind(path_name(plugin->path), '-', &plugin->kind);
    if (!name)
        return plugin_vet(plugin, &registry->pool, error);
    plugin->name = pool_keep(&registry->pool, copy_span(name, strlen(name) - strlen(".so")));
    return true;
}

bool names_plugin_file(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && strcmp(dot, ".so") == 0;
}

static void add_file(struct registry *registry, const char *folder, const char *file,
                     bool is_bundled)
{
    if (*file == '.' || !names_plugin_file(file))
        return;
    struct plugin plugin = {.is_bundled = is_bundled};
    plugin.path = pool_keep(&registry->pool, path_join(folder, file));
    struct error error;
    if (!identify(registry, &plugin, &error)) {
        /* A plugin's own libraries may lie beside it. */
        if (strncmp(file, "lib", 3) != 0 || !strstr(plugin.failure, CHIMERA_PLUGIN_SYMBOL))
            log_message(LOG_WARNING, "%s", error.message);
        plugin.name = pool_keep(&registry->pool, copy_span(file, strlen(file) - strlen(".so")));
        *APPEND(registry->unidentified, registry->unidentified_count) = plugin;
        return;
    }
    struct plugin *earlier = find_by_name(registry, plugin.kind, plugin.name);
    if (!earlier)
        *APPEND(registry->plugins, registry->count) = plugin;
    else if (strcmp(earlier->path, plugin.path) == 0)
        earlier->is_bundled |= is_bundled;
    else if (!earlier->is_singled_out)
        log_message(LOG_WARNING, "%s hides %s", earlier->path, plugin.path);
}

/* Sets errno on failure. */
static bool scan_folder(struct registry *registry, const char *folder, bool is_bundled)
{
    char *absolute = realpath(folder, NULL);
    DIR *listing = absolute ? opendir(absolute) : NULL;
    if (listing) {
        for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing))
            add_file(registry, absolute, entry->d_name, is_bundled);
        closedir(listing);
    }
    if (registry->count > 1)
        qsort(registry->plugins, registry->count, sizeof *registry->plugins, compare_plugins);
    free(absolute);
    return listing != NULL;
}

bool registry_add_folder(struct registry *registry, const char *folder, struct error *error)
{
    return scan_folder(registry, folder, false) ||
           FAIL(error, "cannot read the plugin folder %s: %s", folder, strerror(errno));
}

static bool identify_path(struct registry *registry, const char *path, struct plugin *plugin,
                          struct error *error)
{
    char *absolute = realpath(path, NULL);
    if (!absolute)
        return FAIL(error, "cannot load %s: %s", path, strerror(errno));
    *plugin = (struct plugin){.path = pool_keep(&registry->pool, absolute), .is_singled_out = true};
    return identify(registry, plugin, error);
}

bool registry_add_file(struct registry *registry, const char *path, struct error *error)
{
    struct plugin plugin;
    if (!identify_path(registry, path, &plugin, error))
        return false;
    *APPEND(registry->plugins, registry->count) = plugin;
    return true;
}

/* A grid names one file many times, and vetting it costs a process. */
static struct plugin *known_file(struct registry *registry, const char *path)
{
    char *absolute = realpath(path, NULL);
    struct plugin *plugin = NULL;
    for (size_t i = 0; absolute && !plugin && i < registry->file_count; i++)
        if (strcmp(registry->files[i]->path, absolute) == 0)
            plugin = registry->files[i];
    free(absolute);
    return plugin;
}

const struct plugin *registry_find_file(struct registry *registry, chimera_kind kind,
                                        const char *path, struct error *error)
{
    struct plugin *plugin = known_file(registry, path);
    if (!plugin) {
        plugin = pool_allocate(&registry->pool, 1, sizeof *plugin);
        if (!identify_path(registry, path, plugin, error))
            return NULL;
        registry->files =
            grow_by_one(registry->files, registry->file_count, sizeof(struct plugin *));
        registry->files[registry->file_count++] = plugin;
    }
    if (plugin->kind == kind)
        return plugin_load(plugin, &registry->pool, error) ? plugin : NULL;
    error_format(error, "%s is a %s, not a %s", path, kind_name(plugin->kind), kind_name(kind));
    return NULL;
}

void registry_add_standard_folders(struct registry *registry)
{
    struct pool *pool = &registry->pool;
    const char *search_path = getenv("CHIMERA_PLUGIN_PATH"), *home = getenv("HOME");
    char *folders = pool_keep(pool, copy_text(search_path ? search_path : "")), *rest = NULL;
    for (char *folder = strtok_r(folders, ":", &rest); folder; folder = strtok_r(NULL, ":", &rest))
        scan_folder(registry, folder, false);
    if (home && *home)
        scan_folder(registry, pool_keep(pool, path_join(home, ".local/lib/chimera")), false);
    scan_folder(registry, pool_keep(pool, bundled_plugin_folder()), true);
}

void registry_free(struct registry *registry)
{
    free(registry->plugins);
    free(registry->unidentified);
    free(registry->files);
    pool_free(&registry->pool);
}

const struct plugin *registry_at(struct registry *registry, chimera_kind kind, size_t index)
{
    struct error ignored;
    for (size_t i = 0; i < registry->count; i++) {
        struct plugin *plugin = &registry->plugins[i];
        if (plugin->kind == kind && plugin_load(plugin, &registry->pool, &ignored) && index-- == 0)
            return plugin;
    }
    return NULL;
}

const char *registry_added_solver(const struct registry *registry, size_t index)
{
    for (size_t i = 0; i < registry->count; i++) {
        const struct plugin *plugin = &registry->plugins[i];
        if (plugin->kind == CHIMERA_SOLVER && !plugin->is_bundled && index-- == 0)
            return plugin->name;
    }
    return NULL;
}

/* Fails if configure left the plugin out. */
static bool check_not_left_out(chimera_kind kind, const char *name, struct error *error)
{
    char *key = format_text(" %s/%s:", kind_name(kind), name);
    const char *entry = strstr(" " LEFT_OUT_PLUGINS, key); /* make drops the first blank */
    const char *package = entry ? entry + strlen(key) : NULL;
    free(key);
    return !package || FAIL(error,
                            "the %s '%s' was left out of this build; install %.*s (as named on "
                            "Debian and Ubuntu), and run configure and make again",
                            kind_name(kind), name, (int)strcspn(package, ";"), package);
}

const struct plugin *registry_find(struct registry *registry, chimera_kind kind, const char *name,
                                   struct error *error)
{
    struct plugin *named = find_by_name(registry, kind, name);
    if (named)
        return plugin_load(named, &registry->pool, error) ? named : NULL;
    if (!check_not_left_out(kind, name, error))
        return NULL;
    const struct plugin *plugin = NULL;
    for (size_t i = 0; (plugin = registry_at(registry, kind, i)); i++)
        if (word_position(plugin->descriptor.aliases, name) >= 0)
            return plugin;
    for (size_t i = 0; i < registry->unidentified_count; i++)
        if (strcmp(registry->unidentified[i].name, name) == 0 &&
            !plugin_vet(&registry->unidentified[i], &registry->pool, error))
            return NULL;
    struct text_builder names;
    FILE *stream = text_builder_open(&names);
    for (size_t i = 0; (plugin = registry_at(registry, kind, i)); i++)
        fprintf(stream, "%s/", plugin->name);
    error_format(error, "unknown %s '%s'; %s", kind_name(kind), name,
                 suggest(name, text_builder_close(&names), '/').text);
    free(names.text);
    return NULL;
}

const struct plugin *registry_find_full_name(struct registry *registry, const char *full_name)
{
    chimera_kind kind = CHIMERA_SOLVER;
    struct error ignored;
    const char *name = skip_kind(full_name, '/', &kind);
    return name ? registry_find(registry, kind, name, &ignored) : NULL;
}
