/* A model's linear constraints in whole numbers, and how far a state is from meeting them. */
#ifndef LIB_CONSTRAINTS_H
#define LIB_CONSTRAINTS_H

#include "lib/model/unit.h"

/* lower <= sum of factors[i] * x[i] <= upper, in multiples of 10^place, with all the digits that
 * were written. The sizes of a row's numbers sum to at most 10^36. */
struct whole_row {
    const __int128_t *factors; /* by entry */
    __int128_t lower, upper;   /* `least` and `most` stand in for a side that is open */
    __int128_t least, most;    /* that the sum can be */
    int place;
};

/* Fills in the model's constraints, and the rows of `exact`. constraints_free is due whatever the
 * result. */
bool constraints_build(const chimera_draft *draft, chimera_model *model,
                       struct chimera_exact_objective *exact, struct error *error);
void constraints_free(const chimera_model *model, const struct chimera_exact_objective *exact);

static inline const struct whole_row *whole_row_of(const chimera_model *model, int32_t constraint)
{
    return &model->exact_objective->rows[constraint];
}

static inline int32_t soft_constraint_count(const chimera_model *model)
{
    return model->constraint_count - model->hard_constraint_count;
}

/* How far the sum lies outside its bounds, or 0. The mantissa counts the row's last place. */
struct long_decimal constraint_violation(const chimera_model *model, int32_t constraint,
                                         const int8_t *state);
/* The same for the state that is furthest outside. */
struct long_decimal constraint_worst_violation(const chimera_model *model, int32_t constraint);
/* By how much a violation of a soft constraint worsens the objective. */
struct long_decimal constraint_penalty(const chimera_constraint *constraint,
                                       struct long_decimal violation);

/* Of the hard constraints. All zero for a feasible state. */
struct infeasibility {
    int32_t broken_count;
    double total_violation;
};

struct infeasibility infeasibility_of(const chimera_model *model, const int8_t *state);
/* Negative if the first is nearer to feasible: by fewer broken constraints, and then by less. */
int infeasibility_compare(struct infeasibility first, struct infeasibility second);

static inline bool state_is_feasible(const chimera_model *model, const int8_t *state)
{
    return infeasibility_of(model, state).broken_count == 0;
}

#endif
