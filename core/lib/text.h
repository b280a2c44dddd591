/* The one place where users' files become text, however they were saved. */
#ifndef LIB_TEXT_H
#define LIB_TEXT_H

#include "lib/error.h"

#include <stdio.h>

struct text_file {
    const char *path;
    char *bytes; /* expanded, if the file was gzipped */
    size_t byte_count;
    char *text; /* UTF-8, with no byte-order mark, \n line ends and a final NUL */
    size_t length;
    bool is_legacy_encoded; /* it was not Unicode, and was read as Windows-1252 */
};

/* `path` must outlive the file. */
bool text_file_read(struct text_file *file, const char *path, size_t limit, struct error *error);
/* The same for a file that has its path and its bytes, followed by a NUL, and nothing else. */
bool text_file_decode(struct text_file *file, size_t limit, struct error *error);
void text_file_free(struct text_file *file);

bool text_is_utf8(const char *text, size_t length);

/* The number of characters. */
size_t text_width(const char *text, size_t length);

/* The length of the longest start of the text that has at most `limit` bytes and cuts no character.
 */
size_t text_prefix_length(const char *text, size_t limit);

/* Prints the text with its quotes doubled, as within a quoted field. */
void text_print_escaped(FILE *stream, const char *text);

/* Turns control characters into blanks, so that a user's text cannot steer a terminal. */
char *text_blank_controls(char *text);

/* The position of `word` in a list that is separated by spaces, or -1. The list may be NULL. */
int word_position(const char *list, const char *word);

#endif
