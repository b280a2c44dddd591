/* A stage is a row that asks for exactly one of its variables. The stages hold each variable once,
 * and are decided in turn. Two partial states have the same future if they have the same key. */
#ifndef STAGES_PLAN_H
#define STAGES_PLAN_H

#include <chimera/model.h>

/* A key has a field for each other row, which holds its sum so far. A guard bit above the field is
 * set when the sum gets too large. Further fields hold the choices that later stages are coupled
 * to.
 */
typedef uint64_t stage_key;

struct stage {
    const chimera_constraint *row;
    int32_t last_coupled; /* the last stage whose costs depend on this one's choice */
    int choice_shift;     /* where the keys hold that choice until then */
    stage_key least;      /* the fields with which the rows can still be met, after this stage */
    stage_key kept;       /* the bits that matter from then on */
};

struct plan {
    struct stage *stages;
    int32_t count;
    int32_t *stage_of, *place_of; /* by variable */
    stage_key *rises;             /* by variable: what choosing it adds to the key */
    stage_key start, guards, choice_mask;
    double most_steps; /* a bound on the pairs of a key and a choice; INFINITY without a plan */
};

struct plan plan_of(const chimera_model *model);
void plan_free(struct plan *plan);

#endif
