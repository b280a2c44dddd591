/* Draws a plot, COLUMN_WIDTH wide. */
#ifndef COMMON_PLOT_PANEL_H
#define COMMON_PLOT_PANEL_H

#include "common/plot/plot.h"

/* The title, the axes and the data. It finishes the axes, and returns how far down it reaches. */
double panel_draw(FILE *svg, struct plot *plot);

#endif
