#include "host/engine/multiplicities.h"

#include "lib/base/memory.h"
#include "lib/base/random.h"

#include <string.h>

enum { UNMERGED_STATES = 1 << 12, MOST_STATES = 1 << 21 };

struct drawn_state {
    uint64_t key; /* a hash; for the description, its reads */
    int64_t reads;
};

static int compare_keys(const void *first, const void *second)
{
    const struct drawn_state *left = first, *right = second;
    return (left->key > right->key) - (left->key < right->key);
}

/* Returns how many are left. */
static size_t merge(struct drawn_state *items, size_t count)
{
    size_t last = 0;
    qsort(items, count, sizeof *items, compare_keys);
    for (size_t i = 1; i < count; i++) {
        if (items[i].key == items[last].key)
            items[last].reads += items[i].reads;
        else
            items[++last] = items[i];
    }
    return last + 1;
}

static uint64_t hash_of(const int8_t *state, size_t size)
{
    uint64_t hash = 0;
    for (size_t start = 0; start < size; start += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, state + start, size - start < sizeof word ? size - start : sizeof word);
        hash = random_scramble(hash + word);
    }
    return hash;
}

void multiplicities_add(struct multiplicities *self, const int8_t *state, size_t size,
                        __int128_t energy, int64_t reads)
{
    if (self->count == 0 || energy < self->energy)
        *self = (struct multiplicities){self->items, .energy = energy};
    if (energy > self->energy || self->is_full)
        return;
    *APPEND(self->items, self->count) = (struct drawn_state){hash_of(state, size), reads};
    if (self->count > 2 * self->merged_count + UNMERGED_STATES)
        self->count = self->merged_count = merge(self->items, self->count);
    self->is_full = self->merged_count > MOST_STATES;
}

json_t *multiplicities_describe(const struct multiplicities *self)
{
    if (self->count == 0 || self->is_full)
        return NULL;
    struct drawn_state *items = duplicate(self->items, self->count, sizeof *items);
    size_t count = merge(items, self->count);
    for (size_t i = 0; i < count; i++)
        items[i] = (struct drawn_state){(uint64_t)items[i].reads, 1};
    count = merge(items, count);
    json_t *pairs = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(
            pairs, json_pack("[I, I]", (json_int_t)items[i].key, (json_int_t)items[i].reads));
    free(items);
    return pairs;
}

void multiplicities_free(struct multiplicities *self)
{
    free(self->items);
}
