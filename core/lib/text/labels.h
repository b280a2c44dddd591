/* Numbers the variables of a file as their labels turn up. */
#ifndef LIB_LABELS_H
#define LIB_LABELS_H

#include "lib/text/field.h"

#include <chimera/model.h>

struct label {
    char *text;     /* of a name */
    int64_t number; /* its value if it is a whole number; otherwise a hash of the text */
    bool is_number;
};

/* Starts zeroed. */
struct labels {
    struct label *entries;
    int32_t count;
    int32_t *slots; /* a hash table of entry + 1 */
    size_t slot_count, hashed_count;
    int32_t *direct; /* the same by value, for numbers below direct_count */
    size_t direct_count;
    const char **texts;
    char *digits;   /* the texts of numbers */
    int32_t *ranks; /* by former index + 1, if labels_finish has sorted them */
};

/* Makes numbers below the limit faster, for four bytes each. Only before the first label. */
void labels_expect_numbers(struct labels *labels, size_t limit);

/* The label's index, a new one if need be. Whole numbers are equal however they are written. */
int32_t labels_intern(struct labels *labels, struct field field);
int32_t labels_intern_number_slowly(struct labels *labels, int64_t number);

static inline int32_t labels_intern_number(struct labels *labels, int64_t number)
{
    if ((uint64_t)number < labels->direct_count && labels->direct[number] != 0)
        return labels->direct[number] - 1;
    return labels_intern_number_slowly(labels, number);
}

/* CHIMERA_NONE if it is not there. */
int32_t labels_find(const struct labels *labels, struct field field);

/* Sorts the labels if all are numbers, renumbers the terms to match, and returns the texts by
 * index. Nothing can be added or found afterwards. */
const char *const *labels_finish(struct labels *labels, chimera_term *terms, size_t term_count);
/* Afterwards: what has become of an index, or of CHIMERA_NONE. */
static inline int32_t labels_final_index(const struct labels *labels, int32_t index)
{
    return labels->ranks ? labels->ranks[index + 1] : index;
}

void labels_free(struct labels *labels);

#endif
