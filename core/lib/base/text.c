#include "lib/base/text.h"

#include <stdint.h>
#include <string.h>

/* 0 if the bytes are no character. */
static size_t character_length(const unsigned char *bytes, size_t available)
{
    size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4 || length > available)
        return 0;
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    const uint32_t lowest[] = {0, 0, 0x80, 0x800, 0x10000};
    bool is_surrogate = code >= 0xD800 && code < 0xE000;
    return code >= lowest[length] && code <= 0x10FFFF && !is_surrogate ? length : 0;
}

enum { BLOCK_BYTES = 64 };

static bool block_is_ascii(const unsigned char *bytes)
{
    uint64_t all = 0;
    for (size_t at = 0; at < BLOCK_BYTES; at += sizeof all) {
        uint64_t word = 0;
        memcpy(&word, bytes + at, sizeof word);
        all |= word;
    }
    return (all & 0x8080808080808080U) == 0;
}

size_t text_utf8_length(const char *text, size_t length)
{
    const unsigned char *bytes = (const unsigned char *)text;
    for (size_t at = 0; at < length;) {
        if (at % BLOCK_BYTES == 0 && length - at >= BLOCK_BYTES && block_is_ascii(bytes + at)) {
            at += BLOCK_BYTES;
            continue;
        }
        size_t step = bytes[at] < 0x80 ? 1 : character_length(bytes + at, length - at);
        if (step == 0)
            return at;
        at += step;
    }
    return length;
}

bool text_is_utf8(const char *text, size_t length)
{
    return text_utf8_length(text, length) == length;
}

size_t text_width(const char *text, size_t length)
{
    size_t width = 0;
    for (size_t i = 0; i < length; i++)
        width += (text[i] & 0xC0) != 0x80;
    return width;
}

size_t text_prefix_length(const char *text, size_t limit)
{
    size_t length = strnlen(text, limit);
    while (length > 0 && (text[length] & 0xC0) == 0x80)
        length--;
    return length;
}

void text_print_escaped(FILE *stream, const char *text)
{
    for (const char *at = text; *at; at++)
        fprintf(stream, *at == '"' ? "\"%c" : "%c", *at);
}

char *text_blank_controls(char *text)
{
    for (char *at = text; *at; at++)
        if ((unsigned char)*at < ' ' || *at == '\x7F')
            *at = ' ';
    return text;
}

char *text_replace_non_utf8(char *text)
{
    if (text_is_utf8(text, strlen(text)))
        return text;
    for (char *at = text; *at; at++)
        if ((unsigned char)*at >= 0x80)
            *at = '?';
    return text;
}

int word_position(const char *list, const char *word)
{
    for (int position = 0; list && *list; position++) {
        size_t length = strcspn(list, " ");
        if (length == strlen(word) && memcmp(list, word, length) == 0)
            return position;
        list += length + strspn(list + length, " ");
    }
    return -1;
}
