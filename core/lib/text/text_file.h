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
    bool is_binary;  /* the bytes are no text, and `text` is empty */
    bool is_archive; /* of several files */

    /* The caller of text_file_decode may set these. */
    const char *encoding; /* iconv's name for it, if the user gave one */
    bool takes_encoding;  /* the user could have given one */
    bool may_be_binary;   /* that is then no failure, but the error says where the text breaks */
    bool stays_packed;    /* except for gzip */
};

/* `path` must outlive the file. */
bool text_file_read(struct text_file *file, const char *path, size_t limit, struct error *error);
/* The same for a file that has its path and its bytes, followed by a NUL. */
bool text_file_decode(struct text_file *file, size_t limit, struct error *error);
void text_file_free(struct text_file *file);

/* By its first bytes alone. */
bool text_file_may_be_packed(const struct text_file *file);

#endif
