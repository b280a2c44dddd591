#include "host/engine/best_reads.h"

#include "lib/base/memory.h"

#include <string.h>

enum { UNSETTLED_READS = 256 };

/* A total order, so that a state which has been dropped can never belong among the best again. */
static int compare_reads(const void *first, const void *second)
{
    const struct kept_read *left = first, *right = second;
    int order = infeasibility_compare(left->infeasibility, right->infeasibility);
    if (order != 0)
        return order;
    if (left->cost != right->cost)
        return left->cost > right->cost ? 1 : -1;
    if (left->score.energy != right->score.energy)
        return left->score.energy > right->score.energy ? 1 : -1;
    return memcmp(left->state, right->state, left->size);
}

void best_reads_add(struct best_reads *reads, struct kept_read read)
{
    if (reads->most == 0)
        return;
    read.state = duplicate(read.state, read.size, 1);
    *APPEND(reads->items, reads->count) = read;
    if (reads->count > 2 * reads->most + UNSETTLED_READS)
        best_reads_settle(reads);
}

void best_reads_settle(struct best_reads *reads)
{
    if (reads->count == 0)
        return;
    qsort(reads->items, reads->count, sizeof *reads->items, compare_reads);
    size_t kept = 1;
    for (size_t i = 1; i < reads->count; i++) {
        struct kept_read read = reads->items[i], *last = &reads->items[kept - 1];
        bool is_repeat = compare_reads(last, &read) == 0;
        last->count += is_repeat ? read.count : 0;
        if (is_repeat || kept == reads->most)
            free(read.state);
        else
            reads->items[kept++] = read;
    }
    reads->count = kept;
}

void best_reads_free(struct best_reads *reads)
{
    for (size_t i = 0; i < reads->count; i++)
        free(reads->items[i].state);
    free(reads->items);
}
