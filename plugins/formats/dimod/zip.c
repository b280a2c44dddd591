/* The records are those of PKWARE's APPNOTE.TXT, section 4.3. */
#include "formats/dimod/zip.h"

#include "common/formats/source_error.h"
#include "lib/text/archive.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

/* The fuzzers turn this off, so that their changes reach the members' readers. */
#ifndef ZIP_CHECKS_SUMS
#define ZIP_CHECKS_SUMS true
#endif

#define LOCAL_MARK "PK\3\4"
#define ENTRY_MARK "PK\1\2"
#define END_MARK "PK\5\6"
#define END64_MARK "PK\6\6"
#define LOCATOR_MARK "PK\6\7"
#define MOST_BYTES ((size_t)1 << 30)

enum {
    MARK_SIZE = 4,
    STORED = 0,
    DEFLATED = 8,
    ZIP64_FIELD = 1,
    ZIP64_VERSION = 45,
    FIRST_DATE = 0x21
};
/* The records' sizes, and the places within them. */
enum { LOCAL_SIZE = 30, LOCAL_NAME_SIZE_AT = 26, LOCAL_EXTRA_SIZE_AT = 28 };
enum {
    ENTRY_SIZE = 46,
    METHOD_AT = 10,
    CHECKSUM_AT = 16,
    PACKED_SIZE_AT = 20,
    SIZE_AT = 24,
    NAME_SIZE_AT = 28,
    EXTRA_SIZE_AT = 30,
    COMMENT_SIZE_AT = 32,
    LOCAL_OFFSET_AT = 42
};
enum {
    END_SIZE = 22,
    DIRECTORY_SIZE_AT = 12,
    END64_SIZE = 56,
    DIRECTORY64_SIZE_AT = 40,
    LOCATOR_SIZE = 20
};

/* The host is little-endian, like the file. */
static size_t number_at(const chimera_source *source, size_t offset, size_t size)
{
    uint64_t value = 0;
    memcpy(&value, source->bytes + offset, size);
    return value;
}

static bool has_record(const chimera_source *source, size_t offset, const char *mark, size_t size)
{
    return offset <= source->byte_count && size <= source->byte_count - offset &&
           memcmp(source->bytes + offset, mark, MARK_SIZE) == 0;
}

struct directory {
    size_t start, end;
    size_t shift; /* of the archive's offsets, which need not count what lies before it */
};

static bool find_directory(const chimera_source *source, struct directory *directory)
{
    size_t end = source->byte_count - END_SIZE;
    if (!has_record(source, end, END_MARK, END_SIZE))
        return false;
    const bool is_wide = has_record(source, end - LOCATOR_SIZE, LOCATOR_MARK, LOCATOR_SIZE);
    end -= is_wide ? LOCATOR_SIZE + END64_SIZE : 0;
    if (is_wide && !has_record(source, end, END64_MARK, END64_SIZE))
        return false;
    const size_t width = is_wide ? 8 : 4,
                 at = end + (is_wide ? DIRECTORY64_SIZE_AT : DIRECTORY_SIZE_AT);
    const size_t size = number_at(source, at, width), offset = number_at(source, at + width, width);
    *directory = (struct directory){end - size, end, end - size - offset};
    return size <= end && offset <= end - size;
}

/* Numbers that are all ones stand in an extra field, with 64 bits and in this order. */
static void widen(const chimera_source *source, size_t at, size_t end, size_t *const numbers[3])
{
    while (at + 4 <= end && number_at(source, at, 2) != ZIP64_FIELD)
        at += 4 + number_at(source, at + 2, 2);
    at += 4;
    for (int i = 0; i < 3 && at + 8 <= end; i++) {
        if (*numbers[i] == UINT32_MAX) {
            *numbers[i] = number_at(source, at, 8);
            at += 8;
        }
    }
}

/* Moves the directory's start past the entry. */
static bool read_entry(const chimera_source *source, struct directory *directory,
                       struct zip_member *member)
{
    const size_t at = directory->start;
    if (!has_record(source, at, ENTRY_MARK, ENTRY_SIZE))
        return false;
    const size_t name_size = number_at(source, at + NAME_SIZE_AT, 2),
                 extra_at = at + ENTRY_SIZE + name_size,
                 extra_end = extra_at + number_at(source, at + EXTRA_SIZE_AT, 2),
                 method = number_at(source, at + METHOD_AT, 2);
    directory->start = extra_end + number_at(source, at + COMMENT_SIZE_AT, 2);
    if (directory->start > directory->end)
        return false;
    *member = (struct zip_member){{(const char *)source->bytes + at + ENTRY_SIZE, name_size},
                                  .packed_size = number_at(source, at + PACKED_SIZE_AT, 4),
                                  .size = number_at(source, at + SIZE_AT, 4),
                                  .checksum = (uint32_t)number_at(source, at + CHECKSUM_AT, 4),
                                  .is_deflated = method == DEFLATED};
    size_t local = number_at(source, at + LOCAL_OFFSET_AT, 4);
    widen(source, extra_at, extra_end, (size_t *[]){&member->size, &member->packed_size, &local});
    local += directory->shift;
    if (!has_record(source, local, LOCAL_MARK, LOCAL_SIZE))
        return false;
    member->at = local + LOCAL_SIZE + number_at(source, local + LOCAL_NAME_SIZE_AT, 2) +
                 number_at(source, local + LOCAL_EXTRA_SIZE_AT, 2);
    /* Deflating gains at most this factor. */
    const size_t best_ratio = 1032;
    return member->at <= source->byte_count &&
           member->packed_size <= source->byte_count - member->at &&
           (member->is_deflated ? member->size / best_ratio <= member->packed_size
                                : method == STORED && member->size == member->packed_size);
}

bool zip_list(const chimera_source *source, struct zip_member **members, size_t *count,
              struct error *error)
{
    struct directory directory;
    if (!find_directory(source, &directory))
        return SOURCE_BYTE_FAIL(source, source->byte_count, error,
                                "the file is cut short, or goes on after the model");
    for (size_t total = 0; directory.start < directory.end;) {
        const size_t at = directory.start;
        struct zip_member *member = APPEND(*members, *count);
        if (!read_entry(source, &directory, member))
            return SOURCE_BYTE_FAIL(source, at, error, IS_DAMAGED);
        /* Members may overlap, so what is read counts as well as what it gives. */
        total += member->size > member->packed_size ? member->size : member->packed_size;
        if (total > MOST_BYTES)
            return SOURCE_BYTE_FAIL(source, at, error, EXPANDS_TOO_FAR, MOST_BYTES >> 20);
    }
    return true;
}

static bool expand(const unsigned char *packed, const struct zip_member *member,
                   unsigned char *content)
{
    z_stream stream = {
        .next_in = packed, .avail_in = (uInt)member->packed_size, .avail_out = (uInt)member->size};
    stream.next_out = content;
    const bool is_whole = inflateInit2(&stream, -MAX_WBITS) == Z_OK &&
                          inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.avail_out == 0;
    inflateEnd(&stream);
    return is_whole;
}

unsigned char *zip_extract(const chimera_source *source, const struct zip_member *member,
                           struct error *error)
{
    unsigned char *content = allocate(member->size + 1, 1);
    if (!member->is_deflated)
        memcpy(content, source->bytes + member->at, member->size);
    if ((!member->is_deflated || expand(source->bytes + member->at, member, content)) &&
        (!ZIP_CHECKS_SUMS || crc32_z(0, content, member->size) == member->checksum))
        return content;
    free(content);
    source_byte_error(source, member->at, error, IS_DAMAGED);
    return NULL;
}

static void put(FILE *stream, uint64_t number, size_t size)
{
    fwrite(&number, size, 1, stream);
}

void zip_start(struct zip_writer *zip, FILE *stream, size_t offset)
{
    *zip = (struct zip_writer){stream, offset};
    text_builder_open(&zip->directory);
}

/* What a member's own header and its entry in the directory have in common. */
static void put_description(FILE *stream, uint64_t checksum, size_t size, const char *name)
{
    put(stream, ZIP64_VERSION, 2);
    put(stream, 0, 2); /* flags */
    put(stream, STORED, 2);
    put(stream, 0, 2); /* time */
    put(stream, FIRST_DATE, 2);
    put(stream, checksum, 4);
    put(stream, size, 4);
    put(stream, size, 4);
    put(stream, strlen(name), 2);
    put(stream, 0, 2); /* extra fields */
}

void zip_add(struct zip_writer *zip, const char *name, const void *bytes, size_t size)
{
    const uint64_t checksum = crc32_z(0, bytes, size);
    fputs(LOCAL_MARK, zip->stream);
    put_description(zip->stream, checksum, size, name);
    fputs(name, zip->stream);
    fwrite(bytes, 1, size, zip->stream);

    FILE *directory = zip->directory.stream;
    fputs(ENTRY_MARK, directory);
    put(directory, ZIP64_VERSION, 2);
    put_description(directory, checksum, size, name);
    put(directory, 0, 2); /* comment */
    put(directory, 0, 8); /* disk and attributes */
    put(directory, zip->offset, 4);
    fputs(name, directory);
    zip->offset += LOCAL_SIZE + strlen(name) + size;
    zip->count++;
    zip->has_long_name |= strlen(name) > UINT16_MAX;
}

/* For more members than the usual record can count. */
static void put_wide_end(const struct zip_writer *zip)
{
    FILE *stream = zip->stream;
    fputs(END64_MARK, stream);
    put(stream, END64_SIZE - MARK_SIZE - 8, 8);
    put(stream, ZIP64_VERSION, 2);
    put(stream, ZIP64_VERSION, 2);
    put(stream, 0, 8); /* disks */
    put(stream, zip->count, 8);
    put(stream, zip->count, 8);
    put(stream, zip->directory.length, 8);
    put(stream, zip->offset, 8);
    fputs(LOCATOR_MARK, stream);
    put(stream, 0, 4); /* disk */
    put(stream, zip->offset + zip->directory.length, 8);
    put(stream, 1, 4); /* disks in all */
}

bool zip_finish(struct zip_writer *zip)
{
    FILE *stream = zip->stream;
    char *directory = text_builder_close(&zip->directory);
    fwrite(directory, 1, zip->directory.length, stream);
    free(directory);
    const size_t count = zip->count < UINT16_MAX ? zip->count : UINT16_MAX;
    if (count == UINT16_MAX)
        put_wide_end(zip);
    fputs(END_MARK, stream);
    put(stream, 0, 4); /* disks */
    put(stream, count, 2);
    put(stream, count, 2);
    put(stream, zip->directory.length, 4);
    put(stream, zip->offset, 4);
    put(stream, 0, 2); /* comment */
    return !zip->has_long_name && zip->offset + zip->directory.length < UINT32_MAX;
}
