/* What a bound proves, and which gaps count as closed. All values are energies. */
#ifndef LIB_GAP_H
#define LIB_GAP_H

#include <chimera/model.h>

/* No tolerance that the user did not ask for is more than this share of the objective. */
#define TOLERANCE_PER_OBJECTIVE 1e-9

/* For a state with this objective; INFINITY gives the widest. `given` is the user's, or NAN. The
 * default is 0 with a unit, and with whole weights. */
double tolerance_at(const chimera_model *model, double given, double objective);

/* How near the bounds of a solver that works in doubles get to the optimum. 0 with a unit. */
double resolvable_gap(const chimera_model *model);

/* How much better than a state of this energy another can be, on the weights as they were written.
 * With a unit, that is a whole number of steps. A run is `optimal` if this is within its tolerance.
 */
double proven_gap(const chimera_model *model, double bound, double energy);

/* The same for a state that is not feasible, and so may lie below the bound. */
double distance_to_bound(const chimera_model *model, double bound, double energy);

/* The best bound that follows from `bound` and a state of this energy, on the model's own weights.
 * It equals `energy` if that is their minimum. */
double tighten_bound(const chimera_model *model, double bound, double energy);

/* Whether the gap is too small for a solver that works in doubles to see. */
bool gap_is_lost_in_rounding(const chimera_model *model, double gap);

/* Whether a state of this energy shows the bound to be false, rounding errors aside. */
bool bound_is_refuted(const chimera_model *model, double bound, double energy);

/* Whether it lies above all energies, which proves that no state is feasible. */
bool bound_leaves_no_state(const chimera_model *model, double bound);

/* True only if rounding leaves no doubt. */
bool reaches_target(const chimera_model *model, double energy, double target, double tolerance);

#endif
