/* The ground states' energy and entropy against size, with a curve for each grid of sets. */
#ifndef COMMON_PLOT_ENTROPY_FIGURE_H
#define COMMON_PLOT_ENTROPY_FIGURE_H

#include "common/plot/figure.h"

#define ENTROPY_CAPTION                                                                            \
    "The ground states' energy and entropy for each variable, with standard errors."

struct figure entropy_figure(const chimera_results *results);

#endif
