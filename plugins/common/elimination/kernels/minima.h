/* Sums a bucket's tables, and takes the least over its variable.
 *
 * Entries are whole numbers that may wrap round. The two sums for one index differ by less than
 * half the range of an entry, so their difference tells which is less. */
#ifndef COMMON_MINIMA_H
#define COMMON_MINIMA_H

#include "common/parallel/kernel_build.h"

#include <stddef.h>
#include <stdint.h>

/* A table may be read and written this far past its end. */
enum { TABLE_PADDING = 64, PIECE_BYTES = 16, BLOCK_PIECES = 256 };

/* A table on some of the bucket's scope, and on its variable as the highest bit. */
struct input_table {
    const uint8_t *entries;
    size_t half;         /* the bytes from an entry with the variable at 0 to that with it at 1 */
    uint64_t block_mask; /* the bits of a block's number that it has */
    size_t block_bytes;  /* of its entries for one block */
    uint8_t shuffle[PIECE_BYTES];   /* where each byte of a piece comes from */
    uint16_t offsets[BLOCK_PIECES]; /* and where each piece of a block does */
};

struct bucket_job {
    int entry_bytes;    /* a power of two, up to 16 */
    size_t piece_count; /* in a block; even */
    const struct input_table *inputs;
    size_t input_count;
    uint8_t *minima;
    /* Either may be NULL. The sum with the variable at 1, less that with it at 0; and the highest
     * bit of each byte of that. */
    uint8_t *differences, *signs;
};

struct minima_kernels {
    void (*run_block)(const struct bucket_job *job, uint64_t block);
};

DECLARE_BUILDS(struct minima_kernels, minima_kernels);

#endif
