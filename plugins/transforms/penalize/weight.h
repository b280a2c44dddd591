/* Weights of penalties, in terms of the objective. */
#ifndef PENALIZE_WEIGHT_H
#define PENALIZE_WEIGHT_H

#include "lib/base/decimal.h"

#include <chimera/model.h>

/* More than any two states differ by. */
double safe_weight(const chimera_model *model);

/* About the most that one flip gains in a state that meets the constraints. */
double small_weight(const chimera_model *model);

/* A little more than `weight`, with few digits, so that the result has a coarse unit. */
struct long_decimal round_weight_up(const chimera_model *model, double weight);

#endif
