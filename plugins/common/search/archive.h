/* A solver's saved work. One function both writes and reads a structure, so the two cannot differ.
 * Numbers lie in the file as in memory: raise results_revision when a saved structure changes. */
#ifndef COMMON_ARCHIVE_H
#define COMMON_ARCHIVE_H

#include "lib/base/memory.h"

#include <stdbool.h>
#include <string.h>

struct archive {
    FILE *stream;
    bool is_reading, has_failed; /* what could not be read is 0 */
};

static inline void archive_bytes(struct archive *archive, void *bytes, size_t size)
{
    if (size > 0 && !archive->is_reading) {
        fwrite(bytes, size, 1, archive->stream);
    } else if (size > 0 && (archive->has_failed || fread(bytes, size, 1, archive->stream) != 1)) {
        memset(bytes, 0, size);
        archive->has_failed = true;
    }
}

/* Returns the array, which is a new one if it has been read. */
static inline void *archive_array(struct archive *archive, void *array, size_t count, size_t size)
{
    array = archive->is_reading ? allocate(count, size) : array;
    archive_bytes(archive, array, count * size);
    return array;
}

#define ARCHIVE(archive, value) archive_bytes(archive, &(value), sizeof(value))
#define ARCHIVE_ARRAY(archive, array, count)                                                       \
    ((array) = archive_array(archive, array, count, sizeof *(array)))

#endif
