/* The legends below plots. Both functions return how far down they reach. */
#ifndef COMMON_PLOT_PLOT_LEGEND_H
#define COMMON_PLOT_PLOT_LEGEND_H

#include "common/plot/plot.h"

/* Of the solvers that these plots show, which all have the same styles. */
double draw_solver_legend(FILE *svg, const struct plot *plots, size_t count, double width,
                          double top);
/* Of the lines, fills and signs that they use. What holds for all points needs no entry. */
double draw_key(FILE *svg, const struct plot *plots, size_t count, double width, double top);

#endif
