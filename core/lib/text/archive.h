/* What libarchive opens: xz, bzip2, zstd, zip and tar. */
#ifndef LIB_ARCHIVE_H
#define LIB_ARCHIVE_H

#include "lib/base/error.h"

#include <stdlib.h>

#define EXPANDS_TOO_FAR "the compressed file expands past its limit of %zu MiB"
#define IS_DAMAGED "the compressed file is damaged or cut short"
/* IF_PACKED ends a message about a file that may be packed. */
#ifdef WITHOUT_LIBARCHIVE
#define HAS_LIBARCHIVE false
#define IF_PACKED ". If it is packed, unpack it, since this build lacks libarchive-dev"
#else
#define HAS_LIBARCHIVE true
#define IF_PACKED ""
#endif

enum { ARCHIVE_MOST_MEMBERS = 16 };

struct member {
    char *name;
    char *bytes; /* followed by a NUL */
    size_t size;
};

/* A compressed stream has one member. Folders, links and what macOS adds are no members. */
struct members {
    struct member items[ARCHIVE_MOST_MEMBERS];
    size_t count;
    bool is_packed; /* if not, there are none */
    bool has_more;  /* than were asked for; then none is kept */
};

/* Takes out all members, if there are no more than `most`. Their sizes together are held against
 * the limit before any memory is spent on them. */
typedef bool unpacker(const char *bytes, size_t size, size_t limit, size_t most,
                      struct members *members, struct error *error);

/* Loads the module of unpacker.c, and calls its chimera_unpack. */
unpacker archive_unpack;
__attribute__((visibility("default"))) unpacker chimera_unpack;

static inline void members_free(struct members *members)
{
    for (size_t i = 0; i < members->count; i++) {
        free(members->items[i].name);
        free(members->items[i].bytes);
    }
    members->count = 0;
}

#endif
