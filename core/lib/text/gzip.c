#include "lib/text/gzip.h"

#include "lib/base/memory.h"
#include "lib/text/archive.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WINDOW_BITS = 16 + MAX_WBITS, CHUNK_BYTES = 1 << 16 };

bool is_gzip(const char *bytes, size_t size)
{
    return size >= 2 && memcmp(bytes, "\x1F\x8B", 2) == 0;
}

/* With no target it only counts. It stops once the count passes the limit. */
static bool inflate_all(const char *bytes, size_t size, size_t limit, char *target, size_t *count)
{
    z_stream stream = {.next_in = (const Bytef *)bytes, .avail_in = (uInt)size};
    int status = inflateInit2(&stream, GZIP_WINDOW_BITS);
    Bytef chunk[CHUNK_BYTES];
    for (*count = 0; status == Z_OK && *count <= limit;) {
        stream.next_out = chunk;
        stream.avail_out = sizeof chunk;
        status = inflate(&stream, Z_NO_FLUSH);
        if (target)
            memcpy(target + *count, chunk, sizeof chunk - stream.avail_out);
        *count += sizeof chunk - stream.avail_out;
        if (status == Z_STREAM_END && stream.avail_in > 0) /* joined files */
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    return status == Z_STREAM_END;
}

char *gzip_expand(const char *bytes, size_t size, size_t limit, size_t *expanded_size,
                  struct error *error)
{
    bool is_whole = inflate_all(bytes, size, limit, NULL, expanded_size);
    if (*expanded_size > limit) {
        error_format(error, EXPANDS_TOO_FAR, limit >> 20);
        return NULL;
    }
    if (!is_whole) {
        error_format(error, IS_DAMAGED);
        return NULL;
    }
    char *content = allocate(*expanded_size + 1, 1);
    inflate_all(bytes, size, limit, content, expanded_size);
    return content;
}

static void deflate_all(FILE *stream, const char *bytes, size_t size, int level)
{
    const int memory_level = 8;
    z_stream deflater = {0};
    int status = deflateInit2(&deflater, level, Z_DEFLATED, GZIP_WINDOW_BITS, memory_level,
                              Z_DEFAULT_STRATEGY);
    allocated(status == Z_OK ? &deflater : NULL);
    Bytef chunk[CHUNK_BYTES];
    for (size_t given = 0; status != Z_STREAM_END;) {
        if (deflater.avail_in == 0) {
            deflater.next_in = (const Bytef *)bytes + given;
            deflater.avail_in = (uInt)(size - given < CHUNK_BYTES ? size - given : CHUNK_BYTES);
            given += deflater.avail_in;
        }
        deflater.next_out = chunk;
        deflater.avail_out = sizeof chunk;
        status = deflate(&deflater, given == size ? Z_FINISH : Z_NO_FLUSH);
        fwrite(chunk, 1, sizeof chunk - deflater.avail_out, stream);
    }
    deflateEnd(&deflater);
}

void gzip_write(FILE *stream, const char *bytes, size_t size)
{
    deflate_all(stream, bytes, size, Z_DEFAULT_COMPRESSION);
}

void gzip_write_quickly(FILE *stream, const char *bytes, size_t size)
{
    deflate_all(stream, bytes, size, Z_BEST_SPEED);
}
