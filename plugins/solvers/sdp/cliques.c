#include "cliques.h"

#include "lib/base/memory.h"
#include "lib/base/random.h"

#include <assert.h>
#include <string.h>

/* Cliques whose first nodes lie in one such stretch count as near each other. */
enum { NEARBY_NODES = 32, SIZE_CLASSES = MAX_CLIQUE / 2 + 1 };
enum { FIRST_CLIQUE_ROOM = 64, FIRST_LITERAL_ROOM = 256, SMALLEST_TABLE = 16 };

int32_t clique_normalise(literal *literals, int32_t size)
{
    for (int32_t sorted = 1; sorted < size; sorted++) {
        literal next = literals[sorted];
        int32_t hole = sorted;
        for (; hole > 0 && literals[hole - 1] > next; hole--)
            literals[hole] = literals[hole - 1];
        literals[hole] = next;
    }
    int32_t left = 0;
    for (int32_t i = 0; i < size; i++) {
        if (left > 0 && literals[left - 1] == (literals[i] ^ 1))
            left--;
        else
            literals[left++] = literals[i];
    }
    for (int32_t i = left - 1; i >= 0; i--)
        literals[i] ^= literals[0] & 1;
    return left;
}

uint64_t clique_fingerprint(const literal *literals, int32_t size)
{
    uint64_t sum = 0;
    for (int32_t i = 0; i < size; i++) {
        uint64_t key = random_scramble((uint64_t)node_of(literals[i]) + 1);
        uint64_t negation = -(uint64_t)(literals[i] & 1);
        sum += (key ^ negation) - negation;
    }
    return (sum < -sum ? sum : -sum) | 1;
}

void cliques_append(struct clique_list *list, const literal *literals, int32_t size,
                    float multiplier)
{
    assert(size % 2 == 1 && size <= MAX_CLIQUE && list->literal_count < UINT32_MAX);
    if (list->count == list->capacity) {
        list->capacity += list->capacity / 2 + FIRST_CLIQUE_ROOM;
        list->cliques = reallocate(list->cliques, list->capacity, sizeof *list->cliques);
    }
    if (list->literal_count + (size_t)size > list->literal_capacity) {
        list->literal_capacity += list->literal_capacity / 2 + FIRST_LITERAL_ROOM;
        list->literals = reallocate(list->literals, list->literal_capacity, sizeof *literals);
    }
    list->cliques[list->count++] =
        (struct clique){(uint32_t)list->literal_count, (int16_t)size, 0, multiplier};
    memcpy(list->literals + list->literal_count, literals, (size_t)size * sizeof *literals);
    list->literal_count += (size_t)size;
}

void cliques_drop_idle(struct clique_list *list, int patience, float idle_share)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        struct clique clique = list->cliques[i];
        clique.idle_rounds =
            (int16_t)(clique.multiplier > idle_share * clique.penalty ? 0 : clique.idle_rounds + 1);
        list->cliques[kept] = clique;
        kept += clique.idle_rounds <= patience;
    }
    list->count = kept;
}

static struct clique_list list_with_room_for(const struct clique_list *list)
{
    return (struct clique_list){reallocate(NULL, list->count + 1, sizeof *list->cliques),
                                reallocate(NULL, list->literal_count + 1, sizeof *list->literals),
                                .capacity = list->count, .literal_capacity = list->literal_count};
}

static size_t sorting_key(const struct clique_list *list, size_t index)
{
    return (size_t)(node_of(*literals_of(list, index)) / NEARBY_NODES) * SIZE_CLASSES +
           (size_t)list->cliques[index].size / 2;
}

void cliques_sort(struct clique_list *list, int32_t node_count)
{
    size_t key_count = (size_t)(node_count / NEARBY_NODES + 1) * SIZE_CLASSES;
    size_t *next = allocate(key_count + 1, sizeof *next);
    for (size_t i = 0; i < list->count; i++)
        next[sorting_key(list, i) + 1]++;
    for (size_t key = 0; key < key_count; key++)
        next[key + 1] += next[key];
    struct clique_list sorted = list_with_room_for(list);
    for (size_t i = 0; i < list->count; i++)
        sorted.cliques[next[sorting_key(list, i)]++] = list->cliques[i];
    for (size_t i = 0; i < list->count; i++) {
        struct clique clique = sorted.cliques[i];
        cliques_append(&sorted, list->literals + clique.start, clique.size, clique.multiplier);
        sorted.cliques[i].idle_rounds = clique.idle_rounds;
    }
    free(next);
    cliques_free(list);
    *list = sorted;
}

struct clique_list cliques_moved(const struct clique_list *list, const literal *places)
{
    struct clique_list moved = list_with_room_for(list);
    struct clique_table table = clique_table_for(list->count);
    for (size_t index = 0; index < list->count; index++) {
        const literal *before = literals_of(list, index);
        struct clique clique = list->cliques[index];
        literal literals[MAX_CLIQUE];
        for (int32_t i = 0; i < clique.size; i++)
            literals[i] = places[node_of(before[i])] ^ (before[i] & 1);
        int32_t size = clique_normalise(literals, clique.size);
        if (size <= 1 || literals[0] == literals[size - 1])
            continue;
        uint64_t fingerprint = clique_fingerprint(literals, size);
        struct clique_slot *slot = clique_table_find(&table, fingerprint);
        if (!slot->fingerprint) {
            *slot = (struct clique_slot){fingerprint, moved.count};
            cliques_append(&moved, literals, size, 0);
        }
        moved.cliques[slot->index].multiplier += clique.multiplier;
    }
    free(table.slots);
    return moved;
}

double cliques_bytes(const struct clique_list *list)
{
    return (double)(list->capacity * sizeof *list->cliques +
                    list->literal_capacity * sizeof *list->literals);
}

void cliques_free(struct clique_list *list)
{
    free(list->cliques);
    free(list->literals);
    *list = (struct clique_list){0};
}

struct clique_index clique_index_of(const struct clique_list *list, int32_t node_count)
{
    struct clique_index index = {allocate((size_t)node_count + 2, sizeof *index.start),
                                 reallocate(NULL, list->literal_count + 1, sizeof *index.entries)};
    for (size_t clique = 0; clique < list->count; clique++)
        for (int32_t i = 0; i < list->cliques[clique].size; i++)
            index.start[node_of(literals_of(list, clique)[i]) + 2]++;
    for (int32_t node = 0; node < node_count; node++)
        index.start[node + 2] += index.start[node + 1];
    for (size_t clique = 0; clique < list->count; clique++) {
        const literal *member = literals_of(list, clique);
        for (const literal *end = member + list->cliques[clique].size; member < end; member++)
            index.entries[index.start[node_of(*member) + 1]++] =
                2 * (uint32_t)clique + (uint32_t)(*member & 1);
    }
    return index;
}

void clique_index_free(struct clique_index *index)
{
    free(index->start);
    free(index->entries);
}

struct clique_table clique_table_for(size_t most_cliques)
{
    size_t size = SMALLEST_TABLE;
    while (size < most_cliques + most_cliques / 2)
        size *= 2;
    return (struct clique_table){allocate(size, sizeof(struct clique_slot)), size - 1};
}
