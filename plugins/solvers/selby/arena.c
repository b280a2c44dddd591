#include "arena.h"

#include "lib/memory.h"

#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64 };

static size_t aligned(size_t size)
{
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

struct arena arena_make(const struct arena_part *parts, size_t count)
{
    struct arena arena = {0};
    for (size_t i = 0; i < count; i++)
        arena.size += aligned(parts[i].size);
    void *memory = mmap(NULL, arena.size, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    char *next = arena.memory = allocated(memory == MAP_FAILED ? NULL : memory);
    for (size_t i = 0; i < count; i++) {
        memcpy(parts[i].pointer, &next, sizeof next);
        next += aligned(parts[i].size);
    }
    return arena;
}

void arena_free(struct arena *arena)
{
    if (arena->memory)
        munmap(arena->memory, arena->size);
}
