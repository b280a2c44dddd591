/* The one module that is linked with libarchive. */
#include "lib/base/memory.h"
#include "lib/text/archive.h"
#include "lib/text/files.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <string.h>

enum { CHUNK_BYTES = 1 << 16 };

struct unpacking {
    const char *bytes;
    size_t size, limit, most;
    struct members *members;
    struct error *error;
    struct archive *archive;
    bool is_stream; /* and no archive of files */
    size_t total;
};

static bool fail_as_damaged(const struct unpacking *self)
{
    const char *cause = archive_error_string(self->archive);
    return FAIL(self->error, IS_DAMAGED ", or cannot be opened: %s",
                cause ? cause : "it ends early");
}

/* Streams are opened apart from archives. Together, libarchive would stop at the end of a tar
 * file, before the checksum of the stream round it. */
static bool open_layer(struct unpacking *self)
{
    struct archive *archive = self->archive = allocated(archive_read_new());
    archive_read_support_format_raw(archive);
    archive_read_support_format_empty(archive);
    if (self->is_stream) {
        archive_read_support_filter_xz(archive);
        archive_read_support_filter_bzip2(archive);
        archive_read_support_filter_zstd(archive);
    } else {
        archive_read_support_format_tar(archive);
        archive_read_support_format_zip(archive);
    }
    return archive_read_open_memory(archive, self->bytes, self->size) == ARCHIVE_OK ||
           fail_as_damaged(self);
}

/* Measures a member that has no bytes yet, and fills one that has. */
static bool read_member(struct unpacking *self, struct archive_entry *entry, struct member *member)
{
    char chunk[CHUNK_BYTES];
    size_t size = 0, room = member->bytes ? member->size : self->limit - self->total;
    bool fits = (uint64_t)archive_entry_size(entry) <= room;
    la_ssize_t count = 0;
    while (fits && (count = archive_read_data(self->archive, chunk, sizeof chunk)) > 0) {
        fits = (size_t)count <= room - size;
        if (fits && member->bytes)
            memcpy(member->bytes + size, chunk, (size_t)count);
        size += (size_t)count;
    }
    member->size = size;
    self->total += size;
    if (!fits)
        return FAIL(self->error, EXPANDS_TOO_FAR, self->limit >> 20);
    return count == 0 || fail_as_damaged(self);
}

static bool is_added_by_macos(const char *name)
{
    return strncmp(path_name(name), "._", 2) == 0 || strcmp(path_name(name), ".DS_Store") == 0;
}

static bool read_members(struct unpacking *self)
{
    struct members *members = self->members;
    for (size_t index = 0;;) {
        struct archive_entry *entry = NULL;
        int status = archive_read_next_header(self->archive, &entry);
        /* A name in an unknown encoding gives a warning. */
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN && status != ARCHIVE_EOF)
            return fail_as_damaged(self);
        /* Any bytes pass for raw ones, and zeros for a tar file without entries. */
        members->is_packed |=
            archive_filter_code(self->archive, 0) != ARCHIVE_FILTER_NONE ||
            (status != ARCHIVE_EOF && archive_format(self->archive) != ARCHIVE_FORMAT_RAW);
        if (status == ARCHIVE_EOF || !members->is_packed)
            return true;
        const char *spelled = archive_entry_pathname(entry), *name = spelled ? spelled : "";
        if (archive_entry_filetype(entry) != AE_IFREG || is_added_by_macos(name))
            continue;
        members->has_more = index == self->most;
        if (members->has_more)
            return true;
        if (index == members->count)
            members->items[members->count++] = (struct member){copy_text(name)};
        if (!read_member(self, entry, &members->items[index++]))
            return false;
    }
}

static bool pass(struct unpacking *self)
{
    bool is_read = open_layer(self) && read_members(self);
    archive_read_free(self->archive);
    return is_read;
}

static bool measure_and_fill(struct unpacking *self)
{
    struct members *members = self->members;
    if (!pass(self))
        return false;
    self->is_stream = members->is_packed;
    if ((!self->is_stream && !pass(self)) || members->has_more)
        return members->has_more;
    for (size_t i = 0; i < members->count; i++)
        members->items[i].bytes = allocate(members->items[i].size + 1, 1);
    return members->count == 0 || pass(self);
}

bool chimera_unpack(const char *bytes, size_t size, size_t limit, size_t most,
                    struct members *members, struct error *error)
{
    struct unpacking self = {bytes, size, limit, most, members, error, .is_stream = true};
    *members = (struct members){0};
    /* libarchive gives only the names that the locale can spell. */
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), usual = uselocale(unicode);
    bool is_read = measure_and_fill(&self);
    uselocale(usual);
    if (unicode)
        freelocale(unicode);
    if (!is_read || members->has_more)
        members_free(members);
    return is_read;
}
