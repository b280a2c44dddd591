/* The problem of a whole model. */
#ifndef TABU_CONVERSION_H
#define TABU_CONVERSION_H

#include "problem.h"

/* H = energy_offset + energy_scale * cost */
struct conversion {
    struct problem problem;
    double energy_offset, energy_scale;
};

struct conversion convert_model(const chimera_model *model);

#endif
