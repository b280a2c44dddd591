/* Energies and objectives of states, feasible or not. Plain code that no solver shares. */
#ifndef LIB_ENERGY_H
#define LIB_ENERGY_H

#include "lib/base/decimal.h"

#include <chimera/model.h>

/* The first spin that is neither -1 nor +1, or CHIMERA_NONE. */
int32_t first_invalid_spin(const chimera_model *model, const int8_t *state);

/* -1 or 1 in an Ising problem, and otherwise 0 or 1. */
static inline int product_value(const chimera_model *model, int32_t product, const int8_t *state)
{
    const int32_t *variables = model->products[product].variables;
    int32_t down_count = 0;
    for (int32_t i = 0; i < model->products[product].degree; i++)
        down_count += state[variables[i]] < 0;
    return model->problem == CHIMERA_ISING ? 1 - 2 * (down_count & 1) : down_count == 0;
}

/* In the model's wide unit, for a violation that counts the row's last place. `rank` is the
 * constraint's position among the soft ones. */
__int128_t soft_constraint_energy(const chimera_model *model, int32_t rank, __int128_t violation);

/* H(state): exact, and correctly rounded, if the weights have a decimal unit. */
double model_energy(const chimera_model *model, const int8_t *state);

/* H(state) in the model's wide unit. */
__int128_t wide_energy(const chimera_model *model, const int8_t *state);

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

/* The most that the rounding of weights and energies to doubles can hide of a difference between
 * two states. 0 with a unit. */
double energy_rounding(const chimera_model *model);

/* H(from) - H(to), from the weights as they were written. */
double energy_saved(const chimera_model *model, const int8_t *from, const int8_t *to);
/* By the same, where their model_energy leaves a doubt. `other` may be NULL, with INFINITY. */
bool state_is_better(const chimera_model *model, const int8_t *state, double energy,
                     const int8_t *other, double other_energy);

struct score {
    double objective; /* in the user's terms: the double nearest to the exact value */
    double energy;
    struct long_decimal exact; /* the objective, times the denominator of the model's unit */
};

/* The same for an H that is given in halves of the model's wide unit. */
struct long_decimal exact_objective_at(const chimera_model *model, __int128_t halves);
/* How far the energy that goes with such an exact objective lies above that of `objective`. */
double energy_over_objective(const chimera_model *model, struct long_decimal exact,
                             struct long_decimal objective);

struct score model_score(const chimera_model *model, const int8_t *state);
double model_objective(const chimera_model *model, const int8_t *state);
/* As a score's `exact`, without the products and the soft constraints. */
struct long_decimal pairwise_objective(const chimera_model *model, const int8_t *state);
/* The objective that goes with an energy `gap` below this one. */
double objective_below(const chimera_model *model, struct score score, double gap);
/* The difference in energy of two scores on one problem. A huge offset blurs their objectives, and
 * huge penalties their energies, so this goes by the smaller numbers. */
double energy_above(struct score score, struct score other, double objective_scale);

/* A model's objective_scale, for a stated sense. */
double objective_per_energy(chimera_problem problem, chimera_sense sense);
double objective_of_energy(const chimera_model *model, double energy);
double energy_of_objective(const chimera_model *model, double objective);

#endif
