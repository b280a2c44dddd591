/* zlib reads gzip, because libarchive ignores its checksum, and would pass on damaged numbers. */
#ifndef LIB_GZIP_H
#define LIB_GZIP_H

#include "lib/base/error.h"

#include <stdio.h>

bool is_gzip(const char *bytes, size_t size);

/* The content and a NUL, which the caller frees. Content that is larger than the limit is refused
 * before any memory is spent on it. */
char *gzip_expand(const char *bytes, size_t size, size_t limit, size_t *expanded_size,
                  struct error *error);

void gzip_write(FILE *stream, const char *bytes, size_t size);
/* Several times as fast, for a file that is a fifth larger. */
void gzip_write_quickly(FILE *stream, const char *bytes, size_t size);

#endif
