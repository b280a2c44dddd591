/* Solves a subproblem's relaxation roughly, in single precision. The factor descends on the
 * augmented Lagrangian while the multipliers climb it. Nothing here needs to be exact. */
#ifndef SDP_RELAXATION_H
#define SDP_RELAXATION_H

#include "bnb.h"
#include "common/parallel/team.h"

/* Each slice of a step has a gradient of its own, and all are added up. */
enum { MAX_SLICES = 16 };

struct relaxation {
    struct bnb *bnb;
    struct team *team;
    struct subproblem *subproblem;
    const struct merged_graph *merged;
    struct cost_entry *costs; /* half the couplings, over 2^cost_exponent */
    float *row_norms;         /* by node: the length of its row of costs */
    double total_norm;        /* as an energy: the scale of all tolerances */
    struct lagrangian lagrangian;
    struct row_terms row_terms;
    struct equations equations;
    int32_t slice_count;
    float *gradients[MAX_SLICES];
    size_t slice_ends[MAX_SLICES]; /* in the cliques */
    double values[MAX_SLICES];
    bool may_round; /* to short rows, from the next refresh on */
    struct short_rows short_rows;
    struct short_slice short_slices[MAX_SLICES];
    const struct step_rule *rule; /* of the step in hand */
    double deadline;              /* for steps, in wall_seconds */
    double evaluation_count;
};

struct relaxation relaxation_start(struct bnb *bnb, struct team *team,
                                   struct subproblem *subproblem,
                                   const struct merged_graph *merged);
void relaxation_free(struct relaxation *relaxation);

/* Call this at the start, and after any change to the cliques or the rank. Stiffer penalties hold
 * the cliques more tightly, and make the descent slower. */
void relaxation_refresh(struct relaxation *relaxation, float penalty_scale);
/* The same, for a factor that has been replaced. */
void relaxation_forget_motion(struct relaxation *relaxation, float penalty_scale);
/* It ends early at the deadline, or if the host says to stop. */
void relaxation_descend(struct relaxation *relaxation, struct step_rule rule, int step_count);

/* Of the rows of costs, as an energy. */
double relaxation_mean_norm(const struct relaxation *relaxation);
/* Energies. The first is the Lagrangian's value, which moves steadily. The second is what
 * the bound would be if the descent had converged. */
double relaxation_value(const struct relaxation *relaxation);
double relaxation_dual_estimate(const struct relaxation *relaxation);

#endif
