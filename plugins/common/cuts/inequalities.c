#include "common/cuts/inequalities.h"

#include "lib/base/memory.h"
#include "lib/base/random.h"

#include <math.h>

/* Well above the LP solver's own tolerance, so that no row is added twice. */
#define LEAST_EXCESS 1e-5

void inequalities_free(struct inequalities *list)
{
    free(list->rows);
    free(list->entries);
    *list = (struct inequalities){0};
}

void inequalities_add(struct inequalities *list, const struct entry *entries, int32_t length,
                      int32_t limit, int32_t label)
{
    *APPEND(list->rows, list->count) = (struct inequality){list->entry_count, length, limit, label};
    for (int32_t i = 0; i < length; i++)
        *APPEND(list->entries, list->entry_count) = entries[i];
}

void inequalities_add_triangle(struct inequalities *list, int32_t first, int32_t second,
                               int32_t third)
{
    for (int odd = 0; odd < 4; odd++) {
        struct entry entries[] = {{first, odd == 0 || odd == 3 ? 1 : -1},
                                  {second, odd == 1 || odd == 3 ? 1 : -1},
                                  {third, odd == 2 || odd == 3 ? 1 : -1}};
        inequalities_add(list, entries, 3, odd == 3 ? 2 : 0, 0);
    }
}

void inequalities_copy_row(struct inequalities *list, const struct inequalities *source, size_t row)
{
    struct inequality copied = source->rows[row];
    inequalities_add(list, source->entries + copied.start, copied.length, copied.limit,
                     copied.label);
}

void inequalities_remove(struct inequalities *list, const int *rows, size_t count)
{
    struct inequalities kept = {0};
    for (size_t row = 0, removed = 0; row < list->count; row++) {
        if (removed < count && (size_t)rows[removed] == row)
            removed++;
        else
            inequalities_copy_row(&kept, list, row);
    }
    inequalities_free(list);
    *list = kept;
}

double inequality_excess(const struct inequalities *list, size_t row, const double *x)
{
    const struct entry *entries = list->entries + list->rows[row].start;
    double excess = -list->rows[row].limit;
    for (int32_t i = 0; i < list->rows[row].length; i++)
        excess += entries[i].coefficient * x[entries[i].column];
    return excess;
}

struct ranked_row {
    float depth;   /* single precision makes copies equal, whatever the order of their entries */
    uint64_t hash; /* of the entries, in any order */
    size_t row;
};

static int compare_ranks(const void *first, const void *second)
{
    const struct ranked_row *left = first, *right = second;
    if (left->depth != right->depth)
        return left->depth > right->depth ? -1 : 1;
    if (left->hash != right->hash)
        return left->hash < right->hash ? -1 : 1;
    return left->row < right->row ? -1 : left->row > right->row;
}

static struct ranked_row rank_row(const struct inequalities *list, size_t row, double excess)
{
    const struct entry *entries = list->entries + list->rows[row].start;
    uint64_t hash = 0;
    double square_sum = 0;
    for (int32_t i = 0; i < list->rows[row].length; i++) {
        hash +=
            random_scramble((uint64_t)entries[i].column << 32 | (uint32_t)entries[i].coefficient);
        square_sum += entries[i].coefficient * entries[i].coefficient;
    }
    return (struct ranked_row){(float)(excess / sqrt(square_sum)), hash, row};
}

struct inequalities deepest_inequalities(const struct inequalities *list, const double *x,
                                         size_t limit)
{
    struct ranked_row *ranks = allocate(list->count, sizeof *ranks);
    size_t count = 0;
    for (size_t row = 0; row < list->count; row++) {
        double excess = inequality_excess(list, row, x);
        if (excess > LEAST_EXCESS)
            ranks[count++] = rank_row(list, row, excess);
    }
    qsort(ranks, count, sizeof *ranks, compare_ranks);
    struct inequalities deepest = {0};
    for (size_t i = 0; i < count && deepest.count < limit; i++)
        if (i == 0 || ranks[i].hash != ranks[i - 1].hash)
            inequalities_copy_row(&deepest, list, ranks[i].row);
    free(ranks);
    return deepest;
}
