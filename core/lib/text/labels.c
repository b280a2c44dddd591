#include "lib/text/labels.h"

#include "lib/base/decimal.h"
#include "lib/base/hash.h"
#include "lib/base/memory.h"
#include "lib/base/random.h"

#include <string.h>

/* Files mostly name their variables in order, as in x10, x11, x12. Such a run takes adjacent slots,
 * which spares cache misses. A probe steps past the run, and being odd reaches every slot. */
enum { RUN_LENGTH = 64, PROBE_STEP = RUN_LENGTH + 1 };

/* A label that is looked for. It borrows the text of a name. */
struct key {
    struct field name;
    int64_t number;
    bool is_number;
    char *unquoted; /* to be freed */
};

static struct key key_of(struct field field)
{
    struct key key = {field};
    key.is_number = field_to_integer(field, &key.number);
    if (key.is_number)
        return key;
    if (memchr(field.text, '"', field.length))
        key.name = field_of_text(key.unquoted = field_copy(field));
    struct hash hash = hash_start();
    const size_t stem_length = key.name.length - (key.name.length > 0);
    hash_bytes(&hash, key.name.text, stem_length);
    key.number = (int64_t)(hash_number(hash) >> 2);
    if (key.name.length > 0)
        key.number += (unsigned char)key.name.text[stem_length];
    return key;
}

static bool is_direct(const struct labels *labels, bool is_number, int64_t number)
{
    return is_number && (uint64_t)number < labels->direct_count;
}

static size_t first_slot(const struct labels *labels, int64_t number)
{
    const uint64_t run = (uint64_t)number / RUN_LENGTH, place = (uint64_t)number % RUN_LENGTH;
    return (random_scramble(run) + place) & (labels->slot_count - 1);
}

static size_t next_slot(const struct labels *labels, size_t slot)
{
    return (slot + PROBE_STEP) & (labels->slot_count - 1);
}

/* The slot that holds the label, or the empty one where it belongs. */
static int32_t *slot_of(const struct labels *labels, const struct key *key)
{
    if (is_direct(labels, key->is_number, key->number))
        return &labels->direct[key->number];
    size_t slot = first_slot(labels, key->number);
    for (; labels->slots[slot] != 0; slot = next_slot(labels, slot)) {
        const struct label *entry = &labels->entries[labels->slots[slot] - 1];
        if (entry->number == key->number && entry->is_number == key->is_number &&
            (key->is_number || strncmp(entry->text, key->name.text, key->name.length) == 0))
            break;
    }
    return &labels->slots[slot];
}

static void enlarge(struct labels *labels)
{
    free(labels->slots);
    labels->slot_count = labels->slot_count ? 4 * labels->slot_count : 1024;
    labels->slots = allocate(labels->slot_count, sizeof *labels->slots);
    for (int32_t i = 0; i < labels->count; i++) {
        if (is_direct(labels, labels->entries[i].is_number, labels->entries[i].number))
            continue;
        size_t slot = first_slot(labels, labels->entries[i].number);
        while (labels->slots[slot] != 0)
            slot = next_slot(labels, slot);
        labels->slots[slot] = i + 1;
    }
}

static int32_t intern(struct labels *labels, const struct key *key)
{
    if (2 * labels->hashed_count >= labels->slot_count)
        enlarge(labels);
    int32_t *slot = slot_of(labels, key);
    if (*slot == 0) {
        *APPEND(labels->entries, labels->count) =
            (struct label){key->is_number ? NULL : copy_span(key->name.text, key->name.length),
                           key->number, key->is_number};
        labels->hashed_count += !is_direct(labels, key->is_number, key->number);
        *slot = labels->count;
    }
    free(key->unquoted);
    return *slot - 1;
}

void labels_expect_numbers(struct labels *labels, size_t limit)
{
    labels->direct = allocate(limit, sizeof *labels->direct);
    labels->direct_count = limit;
}

int32_t labels_intern(struct labels *labels, struct field field)
{
    struct key key = key_of(field);
    return intern(labels, &key);
}

int32_t labels_intern_number_slowly(struct labels *labels, int64_t number)
{
    return intern(labels, &(struct key){.number = number, .is_number = true});
}

int32_t labels_find(const struct labels *labels, struct field field)
{
    if (labels->count == 0)
        return CHIMERA_NONE;
    struct key key = key_of(field);
    int32_t index = *slot_of(labels, &key) - 1;
    free(key.unquoted);
    return index;
}

static int compare_numbers(const void *first, const void *second, void *context)
{
    const struct label *entries = context;
    int64_t left = entries[*(const int32_t *)first].number;
    int64_t right = entries[*(const int32_t *)second].number;
    return (left > right) - (left < right);
}

/* The entries in their final order, or NULL if they have it. */
static int32_t *sorted_order(const struct labels *labels)
{
    bool is_sorted = true;
    for (int32_t i = 0; i < labels->count; i++) {
        if (!labels->entries[i].is_number)
            return NULL;
        is_sorted &= i == 0 || labels->entries[i - 1].number < labels->entries[i].number;
    }
    if (is_sorted)
        return NULL;
    int32_t *order = allocate((size_t)labels->count, sizeof *order);
    if (labels->hashed_count == 0) {
        for (int32_t number = 0, found = 0; found < labels->count; number++)
            if (labels->direct[number] != 0)
                order[found++] = labels->direct[number] - 1;
        return order;
    }
    for (int32_t i = 0; i < labels->count; i++)
        order[i] = i;
    qsort_r(order, (size_t)labels->count, sizeof *order, compare_numbers, labels->entries);
    return order;
}

static void renumber(struct labels *labels, const int32_t *order, chimera_term *terms,
                     size_t term_count)
{
    /* One more place, in front, keeps CHIMERA_NONE as it is. */
    int32_t *rank = labels->ranks = allocate((size_t)labels->count + 1, sizeof *rank);
    rank[0] = CHIMERA_NONE;
    for (int32_t i = 0; i < labels->count; i++)
        rank[order[i] + 1] = i;
    for (size_t i = 0; i < term_count; i++) {
        terms[i].u = rank[terms[i].u + 1];
        terms[i].v = rank[terms[i].v + 1];
    }
}

const char *const *labels_finish(struct labels *labels, chimera_term *terms, size_t term_count)
{
    size_t count = (size_t)labels->count, size = count * sizeof "-9223372036854775807";
    int32_t *order = sorted_order(labels);
    labels->texts = allocate(count, sizeof *labels->texts);
    labels->digits = reallocate(NULL, size, 1);
    char *unused_end = labels->digits + size;
    for (int32_t i = labels->count - 1; i >= 0; i--) {
        const struct label *entry = &labels->entries[order ? order[i] : i];
        if (entry->is_number)
            unused_end = decimal_write_backwards(unused_end, entry->number);
        labels->texts[i] = entry->is_number ? unused_end : entry->text;
    }
    if (order)
        renumber(labels, order, terms, term_count);
    free(order);
    return labels->texts;
}

void labels_free(struct labels *labels)
{
    for (int32_t i = 0; labels->hashed_count > 0 && i < labels->count; i++)
        free(labels->entries[i].text);
    free(labels->entries);
    free(labels->slots);
    free(labels->direct);
    free(labels->texts);
    free(labels->digits);
    free(labels->ranks);
    *labels = (struct labels){0};
}
