#include "host/store/store.h"

#include "host/base/log.h"
#include "lib/base/json_values.h"
#include "lib/base/memory.h"
#include "lib/text/files.h"

#include <assert.h>
#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#define MAX_RECORD_BYTES ((size_t)1 << 31)

static char *record_path(const struct store *store, struct digest key)
{
    assert(store->folder && *key.hex);
    return format_text("%s/records/%s.jsonl", store->folder, key.hex);
}

static char *journal_path(const struct store *store, struct digest key)
{
    assert(store->folder && *key.hex);
    return format_text("%s/records/%s.journal", store->folder, key.hex);
}

void record_text_free(struct record_text *text)
{
    free(text->summary);
    free(text->states);
    *text = (struct record_text){0};
}

bool store_open(struct store *store, struct error *error)
{
    store->scratch = store->folder ? -1 : memfd_create("ledger", MFD_CLOEXEC);
    if (!store->folder)
        return true;
    char *records = path_join(store->folder, "records");
    bool is_made = make_folders(records, error);
    free(records);
    return is_made;
}

static json_t *checksum_of(const char *line)
{
    return json_sprintf("%08lx", crc32_z(0, (const unsigned char *)line, strlen(line)));
}

static char *header_for(struct digest key, const char *summary, const char *states)
{
    json_t *header = json_pack("{s:i, s:s, s:[o, o]}", "store_format", STORE_FORMAT, "run", key.hex,
                               "checksums", checksum_of(summary), checksum_of(states));
    char *text = allocated(json_dumps(header, 0));
    json_decref(header);
    return text;
}

static bool is_from_later_release(const char *header)
{
    json_t *json = json_loads(header, 0, NULL);
    bool is_later = json_number_at(json, "store_format") > STORE_FORMAT;
    json_decref(json);
    return is_later;
}

bool store_write(const struct store *store, struct digest key, const struct record_text *text,
                 struct error *error)
{
    assert(text->summary[0] == '{' && text->states[0] == '{');
    assert(!strchr(text->summary, '\n') && !strchr(text->states, '\n')); /* each is one line */
    char *path = record_path(store, key), *header = header_for(key, text->summary, text->states);
    char *content = format_text("%s\n%s\n%s\n", header, text->summary, text->states);
    bool is_written = write_file(path, content, strlen(content), error);
    free(path);
    free(header);
    free(content);
    return is_written;
}

/* Cuts the content into lines. */
static bool unpack(char *content, struct digest key, struct record_text *text, struct error *error)
{
    char *rest = content;
    const char *header = strsep(&rest, "\n"), *summary = strsep(&rest, "\n");
    const char *states = strsep(&rest, "\n");
    char *expected = states ? header_for(key, summary, states) : NULL;
    bool is_whole = expected && strcmp(header, expected) == 0;
    free(expected);
    if (is_whole)
        *text = (struct record_text){copy_text(summary), copy_text(states)};
    return is_whole || FAIL(error, "it is %s",
                            is_from_later_release(header) ? "from a later release" : "damaged");
}

bool store_read(const struct store *store, struct digest key, struct record_text *text, bool warns)
{
    if (!store->folder)
        return false;
    char *path = record_path(store, key);
    struct error error;
    size_t size = 0;
    /* Asked first, since another command may store it at any moment. */
    const bool is_there = !warns || access(path, F_OK) == 0;
    char *content = is_there ? read_file(path, MAX_RECORD_BYTES, &size, &error) : NULL;
    bool is_read = content && unpack(content, key, text, &error);
    if (warns && content && !is_read)
        log_message(LOG_WARNING, "the record %s is not used: %s", path, error.message);
    else if (warns && !content && is_there)
        log_message(LOG_WARNING, "%s", error.message);
    free(content);
    free(path);
    return is_read;
}

struct digest *store_keys(const struct store *store, size_t *count, struct error *error)
{
    char *path = path_join(store->folder, "records");
    DIR *folder = opendir(path);
    free(path);
    if (!folder) {
        error_format(error, "%s: there are no stored results: %s", store->folder, strerror(errno));
        return NULL;
    }
    struct digest *keys = NULL;
    const size_t length = sizeof keys->hex - 1;
    for (const struct dirent *entry = NULL; (entry = readdir(folder));)
        if (strcspn(entry->d_name, ".") == length && strcmp(entry->d_name + length, ".jsonl") == 0)
            memcpy(APPEND(keys, *count)->hex, entry->d_name, length);
    closedir(folder);
    return keys ? keys : allocate(1, sizeof *keys);
}

double store_record_time(const struct store *store, struct digest key)
{
    char *path = store->folder ? record_path(store, key) : NULL;
    double time = path ? file_change_time(path) : NAN;
    free(path);
    return time;
}

char *store_attach(const struct store *store, struct digest key, const char *name,
                   const void *bytes, size_t size, struct error *error)
{
    assert(store->folder);
    char *safe_name = path_safe_name(name);
    assert(!strchr(safe_name, '/')); /* it stays in the run's folder */
    char *relative = format_text("records/%s/%s", key.hex, safe_name);
    char *path = path_join(store->folder, relative);
    if (!write_file(path, bytes, size, error)) {
        free(relative);
        relative = NULL;
    }
    free(safe_name);
    free(path);
    return relative;
}

bool store_append_journal(const struct store *store, struct digest key, const char *line)
{
    if (!store->folder)
        return false;
    char *path = journal_path(store, key), *earlier = store_read_journal(store, key);
    char *content = format_text("%s%s\n", earlier, line);
    /* Rewritten whole: journals are short, and a kill then cannot leave half a line. */
    struct error error;
    bool is_written = write_file(path, content, strlen(content), &error);
    if (!is_written)
        log_message(LOG_WARNING, "%s", error.message);
    free(path);
    free(earlier);
    free(content);
    return is_written;
}

char *store_read_journal(const struct store *store, struct digest key)
{
    char *path = store->folder ? journal_path(store, key) : NULL;
    struct error ignored;
    size_t size = 0;
    char *content = path ? read_file(path, MAX_RECORD_BYTES, &size, &ignored) : NULL;
    free(path);
    return content ? content : copy_text("");
}

void store_drop_journal(const struct store *store, struct digest key)
{
    char *path = journal_path(store, key);
    unlink(path);
    free(path);
}
