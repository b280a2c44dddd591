/* From the doubles that a certificate's tree speaks of, to the weights as the user wrote them.
 * Energies and gaps here are whole numbers of the model's wide unit. */
#ifndef VERIFY_EXACT_H
#define VERIFY_EXACT_H

#include "lib/base/decimal.h"
#include "lib/model/wide_form.h"

struct exact_weights {
    const chimera_model *model;
    long double unit;  /* as an energy */
    long double error; /* the most by which the doubles miss an energy; 0 with a unit */
    wide_t total;      /* of the weights' sizes */
    wide_t step;       /* all energies differ by multiples of this */
    wide_t doubt;      /* covers the digits that even the wide form has cut off */
};

struct exact_weights exact_weights_of(const chimera_model *model);
wide_t exact_energy(const chimera_model *model, const int8_t *state);

/* How far below a state of this energy another can lie, if on the model's doubles (its integers,
 * with a unit) it is at most `distance`. */
wide_t exact_gap(const struct exact_weights *weights, wide_t energy, long double distance);
/* As an energy: the nearest double with a unit, and otherwise one that is not less. */
double gap_as_energy(const chimera_model *model, wide_t gap);

struct exact_objective {
    struct long_decimal numerator; /* over the denominator of the model's unit */
    double nearest;
};

struct exact_objective objective_at(const chimera_model *model, wide_t energy);
/* Whether a number is a better objective than this one, or a worse: -1, 1, or else 0. */
int compare_objective(const chimera_model *model, struct long_decimal number,
                      struct long_decimal numerator);

#endif
