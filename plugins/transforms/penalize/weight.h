/* Weights of penalties, in terms of the objective. */
#ifndef PENALIZE_WEIGHT_H
#define PENALIZE_WEIGHT_H

#include "common/penalties/literal_row.h"
#include "lib/base/decimal.h"

#include <chimera/model.h>

/* More than any two states differ by. */
double safe_weight(const chimera_model *model);

/* What flips gain in a state that meets the constraints. The owner frees `variables`. */
struct gains {
    double most; /* about the most that one flip gains */
    struct variable_gain *variables;
};

struct row_weights {
    double per_square, per_conflict;
};

struct gains gains_of(const chimera_model *model);

/* Just enough that breaking this hard row hardly ever pays. */
struct row_weights small_weights(const struct gains *gains, const struct literal_row *row);

/* A little more than `weight`, with few digits, so that the result has a coarse unit. */
struct long_decimal round_weight_up(const chimera_model *model, double weight);

#endif
