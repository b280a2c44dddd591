/* A picture with its data. */
#ifndef COMMON_PLOT_FIGURE_H
#define COMMON_PLOT_FIGURE_H

#include "common/plot/plot.h"

struct figure {
    char *svg; /* NULL if there is nothing to show */
    struct table data;
};

struct figure_layout {
    size_t columns;    /* of panels, each as wide as a journal's column */
    const char *label; /* for those who cannot see the picture */
};

/* A panel for each plot. It frees the plots' points. */
struct figure figure_of_plots(struct plot *plots, size_t count, struct figure_layout layout);
void figure_free(struct figure *figure);

#endif
