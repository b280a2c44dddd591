#include "lib/base/memory.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

void *allocated(void *memory)
{
    if (!memory) {
        fputs("out of memory\n", stderr);
        _exit(EXIT_OUT_OF_MEMORY);
    }
    return memory;
}

/* Filling a large block page by page spends more time on faults than on the work, so it gets huge
 * pages. A vast one that is zeroed may be used in part, and is left for the kernel to clear. */
enum { HUGE_PAGE = 2 << 20, LARGE_BLOCK = HUGE_PAGE / 2, VAST_BLOCK = 16 * HUGE_PAGE };

/* The advice covers all of the block's pages, as realloc cannot move a mapping that it has split.
 */
static void *with_huge_pages(void *memory, size_t size)
{
    if (size >= LARGE_BLOCK) {
        size_t before = (uintptr_t)memory % (size_t)getpagesize();
        madvise((char *)memory - before, before + malloc_usable_size(memory), MADV_HUGEPAGE);
    }
    return memory;
}

/* SIZE_MAX / 2 if it overflows, which no allocation can meet. */
static size_t block_size(size_t count, size_t size)
{
    size_t product = 0;
    bool overflows = __builtin_mul_overflow(count ? count : 1, size, &product);
    return overflows || product > SIZE_MAX / 2 ? SIZE_MAX / 2 : product;
}

void *allocate(size_t count, size_t size)
{
    size = block_size(count, size);
    if (size >= LARGE_BLOCK && size < VAST_BLOCK)
        return memset(reallocate(NULL, size, 1), 0, size);
    return with_huge_pages(allocated(calloc(size, 1)), size);
}

void *allocate_aligned(size_t count, size_t size)
{
    enum { WIDEST_VECTOR = 64 };
    size = (block_size(count, size) + WIDEST_VECTOR - 1) / WIDEST_VECTOR * WIDEST_VECTOR;
    return memset(size < LARGE_BLOCK ? allocated(aligned_alloc(WIDEST_VECTOR, size))
                                     : reallocate(NULL, size, 1),
                  0, size);
}

void *reallocate(void *memory, size_t count, size_t size)
{
    size = block_size(count, size);
    if (memory || size < LARGE_BLOCK)
        return with_huge_pages(allocated(realloc(memory, size)), size);
    size = (size + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    return with_huge_pages(allocated(aligned_alloc(HUGE_PAGE, size)), size);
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
