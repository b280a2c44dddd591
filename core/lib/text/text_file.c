#include "lib/text/text_file.h"

#include "lib/base/memory.h"
#include "lib/base/text.h"
#include "lib/text/archive.h"
#include "lib/text/files.h"
#include "lib/text/gzip.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

struct byte_order_mark {
    const char *bytes;
    size_t length;
    const char *encoding; /* NULL for UTF-8 */
};

static const struct byte_order_mark *mark_of(const struct text_file *file)
{
    static const struct byte_order_mark marks[] = {{"\xFF\xFE\0\0", 4, "UTF-32"},
                                                   {"\0\0\xFE\xFF", 4, "UTF-32"},
                                                   {"\xFF\xFE", 2, "UTF-16"},
                                                   {"\xFE\xFF", 2, "UTF-16"},
                                                   {"\xEF\xBB\xBF", 3, NULL}};
    for (const struct byte_order_mark *mark = marks; mark < marks + COUNT_OF(marks); mark++)
        if (file->byte_count >= mark->length && memcmp(file->bytes, mark->bytes, mark->length) == 0)
            return mark;
    return NULL;
}

/* The text goes as far as the bytes are in the encoding. */
static bool convert(struct text_file *file, const char *encoding, struct error *error)
{
    enum { MOST_BYTES_OF_CHARACTER = 4 };
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return FAIL(error, "%s: the encoding '%s' is not known; iconv --list names those that are",
                    file->path, encoding);
    char *input = file->bytes;
    size_t input_left = file->byte_count, output_left = MOST_BYTES_OF_CHARACTER * input_left;
    char *output = file->text = reallocate(NULL, output_left + 1, 1);
    iconv(converter, &input, &input_left, &output, &output_left);
    iconv(converter, NULL, NULL, &output, &output_left); /* a letter may wait for its accent */
    iconv_close(converter);
    file->length = (size_t)(output - file->text);
    file->is_binary = input_left > 0;
    return true;
}

/* For text that breaks at `end`. */
static void explain_break(const struct text_file *file, const char *encoding, const char *end,
                          struct error *error)
{
    size_t line = 1;
    const char *start = file->text;
    for (const char *at = start; at < end; at++)
        if (*at == '\n' || *at == '\r') {
            line += *at == '\r' || at == file->text || at[-1] != '\r';
            start = at + 1;
        }
    bool is_zero = end < file->text + file->length && !*end;
    const char *flag = ", or name its encoding with --encoding (in an experiment, the set's "
                       "'encoding:'), such as ";
    error_format(error, "%s:%zu:%zu: this is not text in %s; save the file as UTF-8%s%s" IF_PACKED,
                 file->path, line, text_width(start, (size_t)(end - start)) + 1,
                 encoding ? encoding : "UTF-8", file->takes_encoding ? flag : "",
                 !file->takes_encoding ? ""
                 : is_zero             ? "utf-16le"
                                       : "windows-1252");
}

/* Copies the text, which may be the file's own, with \n for each line end. */
static void unify_line_ends(struct text_file *file, const char *at)
{
    const char *end = at + file->length;
    char *output = file->text;
    for (const char *mark = NULL; (mark = memchr(at, '\r', (size_t)(end - at)));) {
        memmove(output, at, (size_t)(mark - at));
        output += mark - at;
        at = mark + 1;
        if (at == end || *at != '\n')
            *output++ = '\n';
    }
    memmove(output, at, (size_t)(end - at));
    file->length = (size_t)(output - file->text) + (size_t)(end - at);
}

/* Drops byte-order marks at the start of any line, as joined files have them, and the
 * end-of-file mark of DOS. */
static void drop_marks(struct text_file *file)
{
    const char *end = file->text + file->length;
    char *output = file->text;
    for (const char *at = file->text; at < end;) {
        bool starts_line = output == file->text || output[-1] == '\n';
        if (starts_line && end - at >= 3 && memcmp(at, "\xEF\xBB\xBF", 3) == 0) {
            at += 3;
            continue;
        }
        const char *next = memchr(at + 1, '\xEF', (size_t)(end - at - 1));
        size_t length = (size_t)((next ? next : end) - at);
        memmove(output, at, length);
        output += length;
        at += length;
    }
    output -= output > file->text && output[-1] == '\x1A';
    *output = '\0';
    file->length = (size_t)(output - file->text);
}

static bool is_clean(const struct text_file *file)
{
    return !memchr(file->bytes, '\r', file->byte_count) &&
           !memchr(file->bytes, '\xEF', file->byte_count) &&
           (file->byte_count == 0 || file->bytes[file->byte_count - 1] != '\x1A');
}

/* No compressed file or archive starts with so much text. */
bool text_file_may_be_packed(const struct text_file *file)
{
    enum { LOOKED_AT_BYTES = 512 };
    size_t length = text_prefix_length(file->bytes, LOOKED_AT_BYTES);
    bool has_zero = !file->bytes[length] && length < file->byte_count;
    return !mark_of(file) && (has_zero || !text_is_utf8(file->bytes, length));
}

/* There may be several layers, as in .tar.xz. */
static bool expand(struct text_file *file, size_t limit, struct error *error)
{
    enum { MOST_LAYERS = 3 };
    for (int layer = 0; layer < MOST_LAYERS && text_file_may_be_packed(file); layer++) {
        struct members members = {0};
        struct member *only = members.items;
        if (is_gzip(file->bytes, file->byte_count)) {
            only->bytes = gzip_expand(file->bytes, file->byte_count, limit, &only->size, error);
            if (!only->bytes)
                return false;
        } else {
            if (!file->stays_packed &&
                !archive_unpack(file->bytes, file->byte_count, limit, 1, &members, error))
                return false;
            file->is_archive = members.has_more;
            if (!members.is_packed || members.has_more)
                break;
        }
        free(file->bytes);
        free(only->name);
        file->bytes = only->bytes ? only->bytes : copy_text("");
        file->byte_count = only->size;
    }
    return true;
}

bool text_file_read(struct text_file *file, const char *path, size_t limit, struct error *error)
{
    *file = (struct text_file){.path = path};
    file->bytes = read_file(path, limit, &file->byte_count, error);
    return file->bytes && text_file_decode(file, limit, error);
}

static bool make_text(struct text_file *file, struct error *error)
{
    const struct byte_order_mark *mark = mark_of(file);
    const char *encoding = mark ? mark->encoding : file->encoding;
    file->text = file->bytes;
    file->length = file->byte_count;
    if (encoding && !convert(file, encoding, error))
        return false;
    size_t sound = text_utf8_length(file->text, strnlen(file->text, file->length));
    file->is_binary |= sound < file->length;
    if (file->is_binary) {
        explain_break(file, encoding, file->text + sound, error);
        if (file->is_archive)
            error_format(error,
                         "%s:1:1: the archive holds several files; unpack it, and name those",
                         file->path);
        /* Part of a text could pass for the whole. */
        free(encoding ? file->text : NULL);
        file->text = copy_text("");
        file->length = 0;
        return file->may_be_binary;
    }
    if (!encoding && is_clean(file))
        return true;
    if (!encoding)
        file->text = reallocate(NULL, file->byte_count + 1, 1);
    unify_line_ends(file, encoding ? file->text : file->bytes);
    drop_marks(file);
    return true;
}

bool text_file_decode(struct text_file *file, size_t limit, struct error *error)
{
    bool is_read =
        (expand(file, limit, error) || FAIL(error, "%s: %s", file->path, error->message)) &&
        make_text(file, error);
    if (!is_read)
        text_file_free(file);
    return is_read;
}

void text_file_free(struct text_file *file)
{
    if (file->text != file->bytes)
        free(file->text);
    free(file->bytes);
    file->text = file->bytes = NULL;
}
