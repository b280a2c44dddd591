/* Characters and words of UTF-8 text. */
#ifndef LIB_TEXT_H
#define LIB_TEXT_H

#include <stdbool.h>
#include <stdio.h>

/* How many bytes from the start are UTF-8. */
size_t text_utf8_length(const char *text, size_t length);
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

/* If the text is not UTF-8, turns its bytes past ASCII into question marks. */
char *text_replace_non_utf8(char *text);

/* The position of `word` in a list that is separated by spaces, or -1. The list may be NULL. */
int word_position(const char *list, const char *word);

#endif
