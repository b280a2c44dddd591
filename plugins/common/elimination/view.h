/* A model in which some spins are fixed or tied to others, as a list of terms on the variables that
 * are left. Each variable is 0 or 1. */
#ifndef COMMON_VIEW_H
#define COMMON_VIEW_H

#include "lib/model/wide_form.h"

/* A spin is `sign` where its variable is 1, and the opposite where it is 0. */
struct place {
    int32_t variable; /* CHIMERA_NONE for one that is always `sign` */
    int32_t sign;
};

enum term_kind {
    TERM_PARITY,   /* it costs the weight's size where the product of its spins has the same sign */
    TERM_MONOMIAL, /* the weight, if each variable is 1 or 0 as its factor is 1 or -1 */
    TERM_ROW       /* by how far the sum of factor * variable is outside its sides */
};

struct term_entry {
    wide_t factor;
    int32_t variable;
};

struct view_term {
    enum term_kind kind;
    int32_t count;
    size_t first;        /* among the entries, which have distinct variables */
    wide_t weight;       /* of a row: the most that it can cost, if it is soft */
    wide_t lower, upper; /* of a row */
    int32_t rank;        /* of a row among the soft ones, or CHIMERA_NONE */
};

/* H = constant + the sum of the terms, in wide units. */
struct view {
    const chimera_model *model;
    struct place *places; /* by spin */
    int32_t variable_count;
    wide_t constant;
    struct view_term *terms;
    struct term_entry *entries;
    size_t term_count, entry_count;
    bool has_broken_row;
};

/* Takes the places over. With NULL, each spin is a variable. */
struct view view_of(const chimera_model *model, struct place *places, int32_t variable_count);
/* The values are by variable: 0, 1, or -1 for one that stays. Those keep their order. */
struct view view_restricted(const struct view *view, const int8_t *values);
void view_free(struct view *view);

void view_spins(const struct view *view, const int8_t *values, int8_t *state);

#endif
