/* Few entries of a table belong to a best state, so only those get a count. They are found from the
 * last bucket down, and counted from the first one up. */
#include "common/elimination/counting.h"

#include "lib/base/memory.h"

#include <string.h>

enum { WORD_BITS = 64, ENTRIES_BETWEEN_CHECKS = 1 << 14 };
#define SECONDS_PER_ENTRY 5e-8

struct reached {
    uint64_t *indices; /* ascending */
    size_t count;
    uint64_t mask;     /* in its parent */
    uint64_t *limbs;   /* of all the counts */
    size_t *limb_ends; /* by entry */
};

struct counter {
    const struct pass *pass;
    struct reached *reached; /* by position */
    size_t steps;
    bool is_stopped;
};

static bool goes_on(struct counter *self)
{
    chimera_host *host = self->pass->host;
    if (++self->steps % ENTRIES_BETWEEN_CHECKS == 0) {
        host->count_work(host, SECONDS_PER_ENTRY * ENTRIES_BETWEEN_CHECKS);
        self->is_stopped |= host->should_stop(host);
    }
    return !self->is_stopped;
}

static bool is_best_value(wide_t difference, int value)
{
    return value ? difference <= 0 : difference >= 0;
}

static uint64_t index_in_child(const struct reached *child, uint64_t index, int value)
{
    return gather_bits(index, child->mask) | (uint64_t)value << __builtin_popcountll(child->mask);
}

static void reach(struct counter *self, int32_t position)
{
    const struct bucket *bucket = &self->pass->buckets->items[position];
    struct reached *own = &self->reached[position];
    if (bucket->parent == CHIMERA_NONE) {
        *APPEND(own->indices, own->count) = 0;
        return;
    }
    const struct reached *parent = &self->reached[bucket->parent];
    const size_t word_count = ((size_t)1 << bucket->width) / WORD_BITS + 1;
    uint64_t *is_reached = allocate(word_count, sizeof *is_reached);
    own->mask = mask_in_parent(self->pass->buckets, position);
    for (size_t i = 0; i < parent->count && goes_on(self); i++) {
        const wide_t difference = difference_at(self->pass, bucket->parent, parent->indices[i]);
        for (int value = 0; value < 2; value++) {
            const uint64_t index = index_in_child(own, parent->indices[i], value);
            is_reached[index / WORD_BITS] |= (uint64_t)is_best_value(difference, value)
                                             << index % WORD_BITS;
        }
    }
    for (size_t word = 0; word < word_count; word++)
        for (uint64_t bits = is_reached[word]; bits; bits &= bits - 1)
            *APPEND(own->indices, own->count) = word * WORD_BITS + (uint64_t)__builtin_ctzll(bits);
    free(is_reached);
}

static void multiply_by_entry(struct natural *product, const struct reached *table, uint64_t index)
{
    size_t low = 0;
    for (size_t high = table->count - 1; low < high;) {
        const size_t middle = (low + high) / 2;
        if (table->indices[middle] < index)
            low = middle + 1;
        else
            high = middle;
    }
    const size_t start = low > 0 ? table->limb_ends[low - 1] : 0;
    natural_multiply(product, table->limbs + start, table->limb_ends[low] - start);
}

static void forget(struct reached *table)
{
    free(table->indices);
    free(table->limbs);
    free(table->limb_ends);
    *table = (struct reached){0};
}

/* The two numbers are only room to work in. */
static void count_bucket(struct counter *self, int32_t position, struct natural *sum,
                         struct natural *product)
{
    const struct bucket *buckets = self->pass->buckets->items;
    struct reached *own = &self->reached[position];
    own->limb_ends = allocate(own->count, sizeof *own->limb_ends);
    for (size_t i = 0, limb_count = 0; i < own->count && goes_on(self); i++) {
        const wide_t difference = difference_at(self->pass, position, own->indices[i]);
        natural_set(sum, 0);
        for (int value = 0; value < 2; value++) {
            natural_set(product, is_best_value(difference, value));
            for (int32_t child = buckets[position].first_child;
                 child != CHIMERA_NONE && product->length > 0; child = buckets[child].next_sibling)
                multiply_by_entry(product, &self->reached[child],
                                  index_in_child(&self->reached[child], own->indices[i], value));
            natural_add(sum, product->limbs, product->length);
        }
        for (size_t k = 0; k < sum->length; k++)
            *APPEND(own->limbs, limb_count) = sum->limbs[k];
        own->limb_ends[i] = limb_count;
    }
    for (int32_t child = buckets[position].first_child; child != CHIMERA_NONE;
         child = buckets[child].next_sibling)
        forget(&self->reached[child]);
}

bool count_best_states(const struct pass *pass, struct natural *count)
{
    const int32_t size = pass->buckets->count;
    struct counter self = {pass, allocate((size_t)size, sizeof *self.reached)};
    for (int32_t position = size; position-- > 0 && !self.is_stopped;)
        reach(&self, position);
    struct natural sum = {0}, product = {0};
    natural_set(count, 1);
    for (int32_t position = 0; position < size && !self.is_stopped; position++) {
        count_bucket(&self, position, &sum, &product);
        if (pass->buckets->items[position].parent == CHIMERA_NONE)
            natural_multiply(count, sum.limbs, sum.length);
    }
    for (int32_t position = 0; position < size; position++)
        forget(&self.reached[position]);
    free(self.reached);
    free(sum.limbs);
    free(product.limbs);
    return !self.is_stopped;
}
