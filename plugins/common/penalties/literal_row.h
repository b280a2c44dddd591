/* A constraint in its least whole numbers, all positive: each is the factor of x or of 1 - x. */
#ifndef COMMON_LITERAL_ROW_H
#define COMMON_LITERAL_ROW_H

#include "lib/model/wide_form.h"

struct literal {
    int32_t variable;
    bool is_negated;
    wide_t factor;
};

/* lower <= sum <= upper. The sum runs from 0 to `total`. A side that cannot be broken is at that
 * end, or at the other side if that lies beyond it. */
struct literal_row {
    struct literal *literals; /* by ascending factor; the owner frees them */
    int32_t count;
    wide_t lower, upper, total;
    struct long_decimal step; /* what 1 stands for in the constraint's own numbers */
};

/* With `may_round`, a range that would need very many slack bits is rounded to fewer digits. */
struct literal_row literal_row_of(const chimera_model *model, int32_t constraint, bool may_round);

/* Drops as many last digits as it takes to bring `size` down to `largest_size`. No state is then
 * further outside the row than it was. */
void literal_row_round(struct literal_row *row, wide_t size, wide_t largest_size, bool is_hard);

/* Exchanges each literal for its negation, and so the two sides. */
void literal_row_mirror(struct literal_row *row);

/* Whether the row is broken only where one literal, or two together, pass its upper side. */
bool literal_row_has_only_conflicts(const struct literal_row *row);

static inline bool literal_row_always_holds(const struct literal_row *row)
{
    return row->lower <= 0 && row->upper >= row->total;
}

#endif
