/* The constants of the equations of motion, as they follow from the couplings. */
#ifndef BIFURCATION_DYNAMICS_H
#define BIFURCATION_DYNAMICS_H

#include "spectrum.h"

enum variant { VARIANT_GENERALISED, VARIANT_DISCRETE, VARIANT_BALLISTIC, VARIANT_COUNT };

struct dynamics {
    double time_step;
    struct step step; /* without its relaxation */
};

struct dynamics dynamics_make(const struct couplings *couplings, struct spectrum spectrum,
                              enum variant variant);
void dynamics_free(struct dynamics *dynamics);

#endif
