/* Zeroed, aligned memory in one piece. A whole solve can take less time than faulting its pages in
 * one by one, so they are all mapped at once. A huge page would be faster still on most runs, but
 * a virtual machine now and then takes 20 ms to provide one. */
#ifndef SELBY_ARENA_H
#define SELBY_ARENA_H

#include <stddef.h>

struct arena {
    char *memory;
    size_t size;
};

/* Points each of `count` pointers at a part of the given size. */
struct arena_part {
    void *pointer; /* the address of any object pointer */
    size_t size;
};

struct arena arena_make(const struct arena_part *parts, size_t count);
void arena_free(struct arena *arena);

#endif
