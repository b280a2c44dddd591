/* Allocation that cannot return NULL: running out of memory ends the process. In a worker that
 * fails one run, and the host recognises the exit status. */
#ifndef LIB_MEMORY_H
#define LIB_MEMORY_H

#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

enum { EXIT_OUT_OF_MEMORY = 71 };

/* How many elements ahead a loop that writes all over a large array asks for their places. */
enum { PREFETCH_DISTANCE = 16 };

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define NEVER_NULL __attribute__((returns_nonnull))

/* Passes on what another library allocated. */
NEVER_NULL void *allocated(void *memory);

/* Zeroed memory for `count` elements. */
NEVER_NULL void *allocate(size_t count, size_t size);
/* The same, aligned for any vector. It cannot be reallocated. */
NEVER_NULL void *allocate_aligned(size_t count, size_t size);
NEVER_NULL void *reallocate(void *memory, size_t count, size_t size);
NEVER_NULL void *duplicate(const void *memory, size_t count, size_t size);

/* Makes room for one more, zeroed element in an array that has only ever grown by this call. */
NEVER_NULL void *grow_by_one(void *array, size_t count, size_t size);

/* Appends a zeroed element, and gives a pointer to it. */
#define APPEND(array, count)                                                                       \
    ((array) = grow_by_one((array), (count), sizeof *(array)), &(array)[(count)++])

NEVER_NULL char *copy_text(const char *text);
NEVER_NULL char *copy_span(const char *text, size_t length);
NEVER_NULL char *format_text(const char *format, ...) __attribute__((format(printf, 1, 2)));
NEVER_NULL char *format_text_list(const char *format, va_list arguments)
    __attribute__((format(printf, 1, 0)));

/* A string that is built by printing to `stream`. */
struct text_builder {
    FILE *stream;
    char *text;
    size_t length;
};

NEVER_NULL FILE *text_builder_open(struct text_builder *builder);
/* The caller frees the text. */
NEVER_NULL char *text_builder_close(struct text_builder *builder);

#endif
