/* Energies and objectives of states, and what a bound proves. Plain code that no solver shares. */
#ifndef LIB_ENERGY_H
#define LIB_ENERGY_H

#include <chimera/model.h>

/* The first spin that is neither -1 nor +1, or CHIMERA_NONE. */
int32_t first_invalid_spin(const chimera_model *model, const int8_t *state);

/* H(state): exact, and correctly rounded, if the weights have a decimal unit. */
double model_energy(const chimera_model *model, const int8_t *state);

/* H(state) in units, for a model that has them. */
int64_t integer_energy(const chimera_model *model, const int8_t *state);

/* In units if the model has one, and otherwise as they are. */
static inline double field_in_units(const chimera_model *model, int32_t spin)
{
    return model->integers ? (double)model->integers->fields[spin] : model->fields[spin];
}

static inline double coupling_in_units(const chimera_model *model, int32_t edge)
{
    return model->integers ? (double)model->integers->couplings[edge] : model->edges[edge].coupling;
}

static inline long double energy_in_units(const chimera_model *model, const int8_t *state)
{
    return model->integers ? (long double)integer_energy(model, state) : model_energy(model, state);
}

/* In the user's terms, and as exact as a double can be. */
double model_objective(const chimera_model *model, const int8_t *state);

/* A model's objective_scale, for a stated sense. */
double objective_per_energy(chimera_problem problem, chimera_sense sense);
double objective_of_energy(const chimera_model *model, double energy);
double energy_of_objective(const chimera_model *model, double objective);

/* These are in terms of energy, and 0 with a unit. No tolerance can be less than the second, as
 * doubles cannot tell nearer energies apart. */
double default_tolerance(const chimera_model *model);
double least_tolerance(const chimera_model *model);

bool reaches_target(const chimera_model *model, double energy, double target, double tolerance);

/* The best bound that follows from `bound` and a state of this energy: all energies lie a whole
 * number of steps apart. It equals `energy` if that is proved optimal. */
double tighten_bound(const chimera_model *model, double bound, double energy);

/* The one rule for `optimal`. */
bool gap_is_closed(const chimera_model *model, double bound, double energy, double tolerance);

/* Whether a state of this energy shows the bound to be false, rounding errors aside. */
bool bound_is_refuted(const chimera_model *model, double bound, double energy);

#endif
