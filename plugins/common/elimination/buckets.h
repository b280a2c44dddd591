/* What eliminating a view's variables in some order takes. The bucket at each position sums the
 * terms and tables that have its variable, and leaves a table of the least sum over that variable.
 * That table goes to its parent, which is the first later bucket of its scope. */
#ifndef COMMON_BUCKETS_H
#define COMMON_BUCKETS_H

#include "common/elimination/view.h"

/* No table of a wider bucket could be afforded, even in parts. */
enum { MOST_WIDTH = 48 };

struct bucket {
    int32_t variable;
    int32_t width;
    size_t scope; /* where its table's variables start among the scopes */
    int32_t parent, first_child, next_sibling; /* positions, or CHIMERA_NONE */
    ptrdiff_t first_term;                      /* or CHIMERA_NONE */
};

struct buckets {
    struct bucket *items; /* by position; NULL if the order was given up */
    int32_t count, width, longest_term;
    int32_t *position_of; /* by variable */
    int32_t *scopes;      /* positions, the latest first: bit i of an index is the i-th of them */
    ptrdiff_t *next_term; /* by term: in the same bucket */
    double entries, peak_entries; /* of all tables, and of those that are needed at once */
    double additions;             /* of entries */
    double term_entries;          /* that the terms are evaluated at */
};

/* It gives up past `most_width`, or once the additions pass `most_additions`. */
struct buckets buckets_of(const struct view *view, const int32_t *order, int32_t most_width,
                          double most_additions);
void buckets_free(struct buckets *buckets);

/* How many variables a table of terms gets at most, beside the bucket's own, unless one term has
 * more. Larger ones take longer to fill, and there are fewer to add. */
static inline int local_table_width(int32_t width)
{
    enum { LEAST = 3, MOST = 10 };
    return width / 2 < LEAST ? LEAST : width / 2 > MOST ? MOST : width / 2;
}

/* The bits of the parent's index that the child's table has, beside the parent's variable. */
uint64_t mask_in_parent(const struct buckets *buckets, int32_t child);
/* The values are by variable. */
uint64_t index_in_bucket(const struct buckets *buckets, int32_t position, const int8_t *values);

/* The bits that the mask has, side by side. */
static inline uint64_t gather_bits(uint64_t bits, uint64_t mask)
{
    uint64_t gathered = 0;
    for (int place = 0; bits & mask; mask &= mask - 1, place++)
        gathered |= (uint64_t)((bits & mask & -mask) != 0) << place;
    return gathered;
}

#endif
