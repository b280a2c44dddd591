#include "host/plan/file_set.h"

#include "host/plan/problem.h"
#include "lib/text/files.h"

#include <string.h>
#include <sys/stat.h>

struct listed_file {
    const char *path, *real_path;
    const char *names[3]; /* from the shortest to the one that is always distinct */
};

struct listing {
    const struct reader *reader;
    struct listed_file *files;
    size_t count;
    json_t *seen;      /* real paths */
    json_t *name_uses; /* by name, how many files could have it */
};

static void add_file(struct listing *listing, const char *path)
{
    struct pool *pool = listing->reader->pool;
    char *real_path = realpath(path, NULL);
    struct listed_file file = {pool_keep(pool, copy_text(path)),
                               pool_keep(pool, real_path ? real_path : copy_text(path))};
    if (json_object_get(listing->seen, file.real_path))
        return;
    json_object_set_new_nocheck(listing->seen, file.real_path, json_true());
    const char *name = path_name(file.path);
    size_t folder_length = strlen(listing->reader->folder);
    bool is_below = folder_length > 0 &&
                    strncmp(path, listing->reader->folder, folder_length) == 0 &&
                    path[folder_length] == '/';
    file.names[0] =
        pool_keep(pool, copy_span(name, instance_name_length(listing->reader->registry, name)));
    file.names[1] = name;
    file.names[2] = is_below ? file.path + folder_length + 1 : file.path;
    for (size_t i = 0; i < 2; i++) {
        json_int_t uses = json_integer_value(json_object_get(listing->name_uses, file.names[i]));
        if (i == 0 || strcmp(file.names[0], name) != 0)
            json_object_set_new_nocheck(listing->name_uses, file.names[i], json_integer(uses + 1));
    }
    *APPEND(listing->files, listing->count) = file;
}

static bool add_matches(struct listing *listing, const struct node *pattern)
{
    size_t count = 0;
    const char **paths = reader_matches(listing->reader, pattern, &count);
    for (size_t i = 0; i < count; i++)
        add_file(listing, paths[i]);
    return count > 0;
}

static const char *distinct_name(const struct listing *listing, const struct listed_file *file)
{
    size_t level = 0;
    while (level < 2 &&
           json_integer_value(json_object_get(listing->name_uses, file->names[level])) > 1)
        level++;
    return file->names[level];
}

static bool add_instances(const struct listing *listing, const struct listed_file *listed,
                          struct experiment *experiment, const struct set *set,
                          const struct known_table *known)
{
    const struct reader *reader = listing->reader;
    struct instance_file file;
    if (!instance_file_read(&file, listed->path, NULL, &set->reading, reader->registry,
                            reader->error))
        return false;
    struct stat status;
    bool can_reread = stat(listed->path, &status) == 0 && S_ISREG(status.st_mode);
    for (size_t i = 0; i < file.count; i++) {
        const char *suffix =
            file.count > 1 ? pool_keep(reader->pool, format_text("#%zu", i + 1)) : "";
        struct instance *instance = APPEND(experiment->instances, experiment->instance_count);
        *instance = (struct instance){
            .set = set, .path = listed->path, .index = i, .source = file.identity};
        instance->name =
            pool_keep(reader->pool, format_text("%s%s", distinct_name(listing, listed), suffix));
        char *key = format_text("%s%s", listed->real_path, suffix);
        known_apply(known, key, file.models[i], instance);
        free(key);
        if (may_keep_model(experiment, file.models[i]) || !can_reread) {
            instance->model = file.models[i];
            file.models[i] = NULL;
        }
    }
    instance_file_free(&file);
    return true;
}

bool file_set_list(const struct reader *reader, struct experiment *experiment,
                   const struct set *set, const struct known_table *known)
{
    struct listing listing = {reader, .seen = json_object(), .name_uses = json_object()};
    const struct node *patterns = node_get(set->node, "files");
    bool is_listed = true;
    for (size_t i = 0; is_listed && i < node_list_length(patterns); i++)
        is_listed = add_matches(&listing, node_list_item(patterns, i));
    for (size_t i = 0; is_listed && i < listing.count; i++)
        is_listed = add_instances(&listing, &listing.files[i], experiment, set, known);
    free(listing.files);
    json_decref(listing.seen);
    json_decref(listing.name_uses);
    return is_listed;
}
