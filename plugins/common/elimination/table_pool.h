/* Fresh memory takes longer to map than to fill, so tables are used again. */
#ifndef COMMON_TABLE_POOL_H
#define COMMON_TABLE_POOL_H

#include <stddef.h>
#include <stdint.h>

/* Starts zeroed, but for its limit. */
struct table_pool {
    double most_bytes; /* past this, it keeps no table that is not in use */
    double held_bytes;
    uint8_t
        *spares[sizeof(size_t) * 8]; /* by the logarithm of their size; each links to the next */
};

/* The size is a power of two, or 0. The table is padded, and has any content. */
uint8_t *pool_take_table(struct table_pool *pool, size_t bytes);
/* The table may be NULL. */
void pool_return_table(struct table_pool *pool, uint8_t *table, size_t bytes);
void table_pool_free(struct table_pool *pool);

#endif
