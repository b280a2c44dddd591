/* A solver with the keys that the host owns. */
#ifndef HOST_SOLVE_STEP_H
#define HOST_SOLVE_STEP_H

#include "host/options/grid.h"
#include "host/options/step.h"

struct solve_step {
    struct step solver;
    struct steps transforms; /* private to this solver */
    struct settings keys;    /* the values of solve_keys */
    const char *label;
    const char *shown_label; /* in reports and progress */
    chimera_combination combination;
    bool is_simulated;
    size_t position; /* in the experiment's list; the steps of one grid share it */
    const struct node *node;
};

extern const chimera_option solve_keys[];
/* The host's keys whose values are no plain options. */
#define SOLVE_STRUCTURED_KEYS "grid transform"

/* One step, without a grid. */
bool solve_step_read(const struct reader *reader, const struct node *node, struct solve_step *step);
/* A list of steps, with grids written out and labels made distinct. */
bool solve_steps_read(const struct reader *reader, const struct node *node,
                      struct solve_step **steps, size_t *count);

const chimera_value *solve_step_key(const struct solve_step *step, const char *name);
/* INFINITY if there is none. */
double solve_step_time_limit(const struct solve_step *step);
/* As an energy of the model; NAN if the step has none. */
double solve_step_tolerance(const struct solve_step *step, const chimera_model *model);
bool solve_step_wants_best_known(const struct solve_step *step);

/* All but the seed and the target, which each run resolves. The limits are those of time and
 * memory. */
void solve_step_hash(const struct solve_step *step, bool has_limits, struct hash *hash);

#endif
