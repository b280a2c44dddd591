#include "cliques.h"

#include <stdlib.h>

void clique_normalise(struct clique *clique)
{
    literal *literals = clique->literals;
    for (int sorted = 1; sorted < clique->size; sorted++) {
        literal next = literals[sorted];
        int hole = sorted;
        for (; hole > 0 && literals[hole - 1] > next; hole--)
            literals[hole] = literals[hole - 1];
        literals[hole] = next;
    }
    uint16_t size = 0;
    for (int i = 0; i < clique->size; i++) {
        if (size > 0 && literals[size - 1] == (literals[i] ^ 1))
            size--;
        else
            literals[size++] = literals[i];
    }
    clique->size = size;
    for (int i = size - 1; i >= 0; i--)
        literals[i] ^= literals[0] & 1;
}

int compare_cliques(const void *first, const void *second)
{
    const struct clique *left = first, *right = second;
    int order = left->size - right->size;
    for (int i = 0; order == 0 && i < left->size; i++)
        order = left->literals[i] - right->literals[i];
    return order;
}

size_t cliques_sort_and_pool(struct clique *cliques, size_t count)
{
    qsort(cliques, count, sizeof *cliques, compare_cliques);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept > 0 && compare_cliques(&cliques[kept - 1], &cliques[i]) == 0)
            cliques[kept - 1].multiplier += cliques[i].multiplier;
        else if (cliques[i].size > 1)
            cliques[kept++] = cliques[i];
    }
    return kept;
}
