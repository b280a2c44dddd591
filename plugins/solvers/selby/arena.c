#include "arena.h"

#include "lib/base/memory.h"

#include <pthread.h>
#include <stdbool.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, MOST_SPARES = 8, LARGEST_SPARE_BYTES = 1 << 20 };

/* Mapping and unmapping take a third of a short solve, and the exact solvers ask for many of those.
 * So a few small arenas are kept for the next one. */
static struct {
    pthread_mutex_t lock;
    struct arena arenas[MOST_SPARES];
    int count;
} spares = {PTHREAD_MUTEX_INITIALIZER};

/* Its memory is NULL if none is large enough. */
static struct arena take_spare(size_t size)
{
    struct arena arena = {0};
    pthread_mutex_lock(&spares.lock);
    for (int i = spares.count - 1; i >= 0 && !arena.memory; i--) {
        if (spares.arenas[i].size >= size) {
            arena = spares.arenas[i];
            spares.arenas[i] = spares.arenas[--spares.count];
        }
    }
    pthread_mutex_unlock(&spares.lock);
    return arena;
}

static bool keep_spare(struct arena arena)
{
    pthread_mutex_lock(&spares.lock);
    bool is_kept = arena.size <= LARGEST_SPARE_BYTES && spares.count < MOST_SPARES;
    if (is_kept)
        spares.arenas[spares.count++] = arena;
    pthread_mutex_unlock(&spares.lock);
    return is_kept;
}

static struct arena zeroed_arena(size_t size)
{
    struct arena arena = take_spare(size);
    if (arena.memory) {
        memset(arena.memory, 0, size);
        return arena;
    }
    void *memory =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    return (struct arena){allocated(memory == MAP_FAILED ? NULL : memory), size};
}

static size_t aligned(size_t size)
{
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

struct arena arena_make(const struct arena_part *parts, size_t count)
{
    size_t size = 0;
    for (size_t i = 0; i < count; i++)
        size += aligned(parts[i].size);
    struct arena arena = zeroed_arena(size);
    char *next = arena.memory;
    for (size_t i = 0; i < count; i++) {
        memcpy(parts[i].pointer, &next, sizeof next);
        next += aligned(parts[i].size);
    }
    return arena;
}

void arena_free(struct arena *arena)
{
    if (arena->memory && !keep_spare(*arena))
        munmap(arena->memory, arena->size);
}
