#include "lib/memory.h"

#include <string.h>
#include <unistd.h>

void *allocated(void *memory)
{
    if (!memory) {
        fputs("out of memory\n", stderr);
        _exit(EXIT_OUT_OF_MEMORY);
    }
    return memory;
}

void *allocate(size_t count, size_t size)
{
    return allocated(calloc(count ? count : 1, size));
}

void *reallocate(void *memory, size_t count, size_t size)
{
    return allocated(reallocarray(memory, count ? count : 1, size));
}

void *duplicate(const void *memory, size_t count, size_t size)
{
    void *copy = reallocate(NULL, count, size);
    return count ? memcpy(copy, memory, count * size) : copy;
}

void *grow_by_one(void *array, size_t count, size_t size)
{
    /* The capacity is implicit: the next power of two. */
    if ((count & (count - 1)) == 0)
        array = reallocate(array, count ? 2 * count : 1, size);
    memset((char *)array + count * size, 0, size);
    return array;
}

char *copy_text(const char *text)
{
    return allocated(strdup(text));
}

char *copy_span(const char *text, size_t length)
{
    return allocated(strndup(text, length));
}

char *format_text_list(const char *format, va_list arguments)
{
    char *text = NULL;
    return allocated(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *format_text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_text_list(format, arguments);
    va_end(arguments);
    return text;
}

FILE *text_builder_open(struct text_builder *builder)
{
    builder->stream = allocated(open_memstream(&builder->text, &builder->length));
    return builder->stream;
}

char *text_builder_close(struct text_builder *builder)
{
    int failed = ferror(builder->stream);
    failed |= fclose(builder->stream);
    return allocated(failed ? NULL : builder->text);
}
