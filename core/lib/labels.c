#include "lib/labels.h"

#include "lib/hash.h"
#include "lib/memory.h"
#include "lib/random.h"

#include <inttypes.h>
#include <string.h>

/* The text is set, and the caller's to free, only for a name. */
static struct label label_of(struct field field)
{
    struct label label = {0};
    label.is_number = field_to_integer(field, &label.number);
    if (!label.is_number) {
        struct hash hash = hash_start();
        label.text = field_copy(field);
        hash_text(&hash, label.text);
        label.number = (int64_t)(hash_number(hash) >> 1);
    }
    return label;
}

/* The slot that holds the label, or the empty one where it belongs. */
static int32_t *slot_of(const struct labels *labels, struct label label)
{
    size_t mask = labels->slot_count - 1;
    for (size_t slot = random_scramble((uint64_t)label.number) & mask;; slot = (slot + 1) & mask) {
        if (labels->slots[slot] == 0)
            return &labels->slots[slot];
        const struct label *entry = &labels->entries[labels->slots[slot] - 1];
        if (entry->number == label.number && entry->is_number == label.is_number &&
            (label.is_number || strcmp(entry->text, label.text) == 0))
            return &labels->slots[slot];
    }
}

static void enlarge(struct labels *labels)
{
    free(labels->slots);
    labels->slot_count = labels->slot_count ? 4 * labels->slot_count : 1024;
    labels->slots = allocate(labels->slot_count, sizeof *labels->slots);
    for (int32_t i = 0; i < labels->count; i++)
        *slot_of(labels, labels->entries[i]) = i + 1;
}

static int32_t intern(struct labels *labels, struct label label)
{
    if (2 * (size_t)labels->count >= labels->slot_count)
        enlarge(labels);
    int32_t *slot = slot_of(labels, label);
    if (*slot != 0) {
        free(label.text);
        return *slot - 1;
    }
    if (label.is_number) {
        char digits[24];
        snprintf(digits, sizeof digits, "%" PRId64, label.number);
        label.text = copy_text(digits);
    }
    labels->entries = grow_by_one(labels->entries, (size_t)labels->count, sizeof label);
    labels->entries[labels->count++] = label;
    *slot = labels->count;
    return *slot - 1;
}

int32_t labels_intern(struct labels *labels, struct field field)
{
    return intern(labels, label_of(field));
}

int32_t labels_intern_number(struct labels *labels, int64_t number)
{
    return intern(labels, (struct label){.number = number, .is_number = true});
}

int32_t labels_find(const struct labels *labels, struct field field)
{
    if (labels->count == 0)
        return CHIMERA_NONE;
    struct label label = label_of(field);
    int32_t index = *slot_of(labels, label) - 1;
    free(label.text);
    return index;
}

static int compare_numbers(const void *first, const void *second, void *context)
{
    const struct label *entries = context;
    int64_t left = entries[*(const int32_t *)first].number;
    int64_t right = entries[*(const int32_t *)second].number;
    return (left > right) - (left < right);
}

const char *const *labels_finish(struct labels *labels, chimera_term *terms, size_t term_count)
{
    size_t count = (size_t)labels->count;
    int32_t *order = allocate(count, sizeof *order), *rank = allocate(count, sizeof *rank);
    bool all_numbers = true;
    for (int32_t i = 0; i < labels->count; i++) {
        order[i] = i;
        all_numbers &= labels->entries[i].is_number;
    }
    if (all_numbers)
        qsort_r(order, count, sizeof *order, compare_numbers, labels->entries);
    labels->texts = allocate(count, sizeof *labels->texts);
    for (int32_t i = 0; i < labels->count; i++) {
        rank[order[i]] = i;
        labels->texts[i] = labels->entries[order[i]].text;
    }
    for (size_t i = 0; i < term_count; i++) {
        terms[i].u = rank[terms[i].u];
        terms[i].v = terms[i].v == CHIMERA_NONE ? CHIMERA_NONE : rank[terms[i].v];
    }
    free(order);
    free(rank);
    return labels->texts;
}

void labels_free(struct labels *labels)
{
    for (int32_t i = 0; i < labels->count; i++)
        free(labels->entries[i].text);
    free(labels->entries);
    free(labels->slots);
    free(labels->texts);
    *labels = (struct labels){0};
}
