/* The one place where users' files become text, however they were saved. */
#ifndef LIB_TEXT_FILE_H
#define LIB_TEXT_FILE_H

#include "lib/base/error.h"

#include <stddef.h>

struct text_file {
    const char *path;
    char *bytes; /* expanded, if the file was compressed or an archive of one file */
    size_t byte_count;
    char *text; /* UTF-8, with no byte-order mark, \n line ends and a final NUL */
    size_t length;
    bool is_legacy_encoded; /* it was not Unicode, and was read as Windows-1252 */
    const char *encoding;   /* iconv's name for it, if the user gave one */
    bool is_archive;        /* and stays one: it holds several files, or the caller set this */
};

/* `path` must outlive the file. */
bool text_file_read(struct text_file *file, const char *path, size_t limit, struct error *error);
/* The same for a file that has its path and its bytes, followed by a NUL, and nothing else. */
bool text_file_decode(struct text_file *file, size_t limit, struct error *error);
void text_file_free(struct text_file *file);

#endif
