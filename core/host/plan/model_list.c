#include "host/plan/model_list.h"

#include "host/options/yaml_tree.h"
#include "host/plan/reading_keys.h"
#include "lib/model/model.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_HEADER_BYTES = 1 << 16 };

static const chimera_option model_keys[] = {
    {"name", CHIMERA_OPTION_TEXT}, {"file", CHIMERA_OPTION_TEXT}, READING_KEYS, {0}};

/* Parts of the inbox. */
struct entry {
    struct field keys, content;
};

bool model_list_open(struct model_list *list, const struct set *set, struct registry *registry,
                     struct error *error)
{
    /* A socket cannot be opened again by its name. */
    const int descriptor = strcmp(set->list_path, "/dev/stdin") == 0
                               ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                               : open(set->list_path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    *list = (struct model_list){set, registry, descriptor};
    if (descriptor < 0 || fstat(descriptor, &status) != 0)
        return FAIL(error, "%s: %s", set->list_path, strerror(errno));
    list->is_file = S_ISREG(status.st_mode);
    return true;
}

void model_list_close(struct model_list *list)
{
    if (list->descriptor >= 0)
        close(list->descriptor);
    free(list->inbox.bytes);
}

/* False if more bytes are needed, and with a message if none could help. */
static bool find_entry(const struct inbox *inbox, struct entry *entry, struct error *error)
{
    const size_t available = inbox->end - inbox->start;
    if (available == 0)
        return false;
    const char *start = inbox->bytes + inbox->start,
               *end =
                   memchr(start, '\n', available < MAX_HEADER_BYTES ? available : MAX_HEADER_BYTES);
    if (!end && available < MAX_HEADER_BYTES)
        return false;
    const struct field number = {start, end ? strspn(start, "0123456789") : 0};
    int64_t length = 0;
    if (!end || !field_to_integer(number, &length))
        return FAIL(error, "expected a line with the problem's length in bytes, and then its keys");
    if ((size_t)length > MAX_INSTANCE_FILE_BYTES)
        return FAIL(error, "a problem can have at most %zu bytes", MAX_INSTANCE_FILE_BYTES);
    *entry = (struct entry){{start + number.length, (size_t)(end - start) - number.length},
                            {end + 1, (size_t)length}};
    return (size_t)(end + 1 - start) + (size_t)length <= available;
}

static bool await_entry(struct model_list *list, bool waits, struct entry *entry,
                        struct error *error)
{
    while (!find_entry(&list->inbox, entry, error)) {
        if (list->is_closed && !*error->message && list->inbox.start < list->inbox.end)
            error_format(error, "the list ends within this problem");
        list->has_ended = list->is_closed || *error->message;
        if (list->has_ended ||
            (!waits && poll(&(struct pollfd){list->descriptor, POLLIN}, 1, 0) <= 0))
            return false;
        if (!inbox_fill(&list->inbox, list->descriptor, &list->is_closed) && !list->is_closed)
            error_format(error, "%s", strerror(errno));
    }
    return true;
}

static bool read_entry(const struct reader *reader, const char *source, struct entry entry,
                       struct instance *instance)
{
    const struct node *map = yaml_read_text(
        reader->pool, source, pool_keep(reader->pool, field_copy(entry.keys)), reader->error);
    struct settings keys;
    struct file_reading reading = instance->set->reading;
    if (map && map->type != NODE_MAP && !node_is_null(map))
        return NODE_FAIL(map, reader->error, "expected keys in braces, such as {format: coo}");
    if (!map || !check_keys(reader, map, "a model", model_keys, NULL, "") ||
        !settings_read(reader, map, model_keys, NULL, &keys) ||
        !reading_keys_apply(reader, &keys, &reading))
        return false;
    const chimera_value *name = settings_value(&keys, "name"),
                        *path = settings_value(&keys, "file");
    instance->name = name->is_set ? copy_text(name->text) : NULL;
    struct instance_file file;
    if (!instance_file_read(&file, path->is_set ? path->text : source,
                            path->is_set ? NULL : &entry.content, &reading, reader->registry,
                            reader->error))
        return false;
    const size_t count = file.count;
    instance->source = file.identity;
    if (count == 1)
        instance->model = file.models[--file.count];
    instance_file_free(&file);
    return count == 1 || FAIL(reader->error, "%s holds %zu problems, not one",
                              path->is_set ? path->text : source, count);
}

bool model_list_take(struct model_list *list, bool waits, struct instance *instance)
{
    struct entry entry = {0};
    struct error error = {""};
    const bool is_whole = !list->has_ended && await_entry(list, waits, &entry, &error);
    if (!is_whole && !*error.message)
        return false;
    *instance = (struct instance){list->set, .path = list->set->list_path, .offset = list->offset,
                                  .known_objective = NAN};
    struct pool pool = {0};
    const char *source = pool_keep(&pool, format_text("%s#%zu", instance->path, list->count + 1));
    if (!is_whole) {
        instance->fault = format_text("%s: %s", source, error.message);
    } else {
        if (!read_entry(&(struct reader){&pool, list->registry, "", &error}, source, entry,
                        instance))
            instance->fault = copy_text(error.message);
        const size_t end = (size_t)(entry.content.text - list->inbox.bytes) + entry.content.length;
        list->offset += end - list->inbox.start;
        list->inbox.start = end;
    }
    instance->name = instance->name ? instance->name : format_text("%zu", list->count);
    list->count++;
    pool_free(&pool);
    return true;
}

const chimera_model *model_list_read_again(const struct instance *instance,
                                           struct registry *registry)
{
    struct model_list list;
    struct instance again = {0};
    if (model_list_open(&list, instance->set, registry, &(struct error){""}) &&
        lseek(list.descriptor, (off_t)instance->offset, SEEK_SET) >= 0)
        model_list_take(&list, true, &again);
    model_list_close(&list);
    free((char *)again.name);
    free((char *)again.fault);
    if (strcmp(again.source.hex, instance->source.hex) == 0)
        return again.model;
    model_free(again.model);
    return NULL;
}
