/* Entries in rows below a picture. Each is a sample, which the caller draws, and a label. */
#ifndef COMMON_PLOT_LEGEND_H
#define COMMON_PLOT_LEGEND_H

#include <stdio.h>

enum { LEGEND_MARGIN = 6, LEGEND_SAMPLE = 22 };

struct legend {
    FILE *svg;
    double width;
    double x, y;   /* the middle of the last sample */
    double filled; /* how much of the row is taken */
    double bottom;
};

struct legend legend_start(FILE *svg, double width, double top);
/* A label that is longer than a row takes several. */
void legend_add(struct legend *legend, double sample_width, const char *label);
void legend_end_row(struct legend *legend);

#endif
