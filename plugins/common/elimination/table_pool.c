#include "common/elimination/table_pool.h"

#include "common/elimination/kernels/minima.h"
#include "lib/base/memory.h"

#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE_BYTES = 2 << 20, LEAST_TABLE_BYTES = 16 };

static int size_class(size_t bytes)
{
    return __builtin_ctzll(bytes < LEAST_TABLE_BYTES ? LEAST_TABLE_BYTES : bytes);
}

static uint8_t *pop_spare(struct table_pool *pool, int size)
{
    uint8_t *table = pool->spares[size];
    memcpy(&pool->spares[size], table, sizeof *pool->spares);
    return table;
}

static void shrink_to(struct table_pool *pool, double bytes)
{
    for (int size = (int)COUNT_OF(pool->spares); size-- > 0;) {
        while (pool->held_bytes > bytes && pool->spares[size]) {
            free(pop_spare(pool, size));
            pool->held_bytes -= (double)((size_t)1 << size);
        }
    }
}

uint8_t *pool_take_table(struct table_pool *pool, size_t bytes)
{
    const int size = size_class(bytes);
    if (pool->spares[size])
        return pop_spare(pool, size);
    bytes = (size_t)1 << size;
    pool->held_bytes += (double)bytes;
    shrink_to(pool, pool->most_bytes);
    if (bytes < HUGE_PAGE_BYTES)
        return allocate(bytes + TABLE_PADDING, 1);
    uint8_t *table = allocated(aligned_alloc(HUGE_PAGE_BYTES, bytes + HUGE_PAGE_BYTES));
    madvise(table, bytes, MADV_HUGEPAGE);
    return table;
}

void pool_return_table(struct table_pool *pool, uint8_t *table, size_t bytes)
{
    if (!table)
        return;
    memcpy(table, &pool->spares[size_class(bytes)], sizeof *pool->spares);
    pool->spares[size_class(bytes)] = table;
}

void table_pool_free(struct table_pool *pool)
{
    shrink_to(pool, -1);
}
