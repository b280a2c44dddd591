/* What follows from the constraints alone: variables that they fix, rows that always hold, and
 * slack bits. */
#ifndef REDUCE_ROW_RULES_H
#define REDUCE_ROW_RULES_H

#include "lib/model/constraints.h"
#include "lib/model/wide_form.h"

struct row_entry {
    wide_t factor;
    int32_t variable;
};

/* lower <= sum <= upper, in the place of the model's whole row. */
struct reduced_row {
    struct row_entry *entries; /* the largest factors first */
    int32_t count, first_unforced;
    wide_t least, most;  /* that the sum can be, with the variables that are fixed */
    wide_t lower, upper; /* with slack bits: for the sum of the other variables */
    wide_t step;         /* with slack bits: all sums differ by multiples of it */
    wide_t slack_cost;   /* what each step of the slack adds to H, in wide units */
    bool is_queued, is_dropped, has_slack;
};

enum fate { FREE, FIXED_AT_0, FIXED_AT_1, SLACK };

struct row_reduction {
    const chimera_model *input;
    struct reduced_row *rows;
    struct row_entry *entries;
    uint8_t *fates;         /* by variable */
    int32_t impossible_row; /* one that shows that no state is feasible, or CHIMERA_NONE */
};

struct row_reduction *row_reduction_make(const chimera_model *input);
void row_reduction_free(struct row_reduction *reduction);

/* From a state of the free variables, in their order, and back. */
void row_reduction_restore(const struct row_reduction *reduction, const int8_t *free_state,
                           int8_t *state);
void row_reduction_project(const struct row_reduction *reduction, const int8_t *state,
                           int8_t *free_state);

#endif
