/* The extreme eigenvalues of J[i][j] / sqrt(norm[i] * norm[j]), which has a zero trace. */
#ifndef BIFURCATION_SPECTRUM_H
#define BIFURCATION_SPECTRUM_H

#include "couplings.h"

struct spectrum {
    double lowest, highest;
};

/* By Lanczos' method, typically to within 1%. It is rougher if the host stops it. */
struct spectrum spectrum_of(chimera_host *host, const struct couplings *couplings);

#endif
