/* The zip archive within a CQM file. It has several members for each constraint, and lies behind a
 * header. zlib is enough for it, so that a build without libarchive takes such models too. */
#ifndef DIMOD_ZIP_H
#define DIMOD_ZIP_H

#include "lib/base/error.h"
#include "lib/base/memory.h"
#include "lib/text/field.h"

#include <chimera/plugin.h>

struct zip_member {
    struct field name;
    size_t at; /* of its data in the source */
    size_t packed_size, size;
    uint32_t checksum;
    bool is_deflated;
};

/* Lists the members of the archive that ends the source. The caller frees them whatever the result.
 */
bool zip_list(const chimera_source *source, struct zip_member **members, size_t *count,
              struct error *error);
/* The content, which the caller frees. NULL if it is damaged. */
unsigned char *zip_extract(const chimera_source *source, const struct zip_member *member,
                           struct error *error);

struct zip_writer {
    FILE *stream;
    size_t offset, count;
    struct text_builder directory;
    bool has_long_name;
};

/* `offset` bytes have been written to the stream. */
void zip_start(struct zip_writer *zip, FILE *stream, size_t offset);
void zip_add(struct zip_writer *zip, const char *name, const void *bytes, size_t size);
/* False if the archive has passed 4 GiB, or a name 64 KiB. It is of no use then. */
bool zip_finish(struct zip_writer *zip);

#endif
