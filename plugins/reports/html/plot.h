/* A plot of marks and step curves, one colour for each solver. */
#ifndef HTML_PLOT_H
#define HTML_PLOT_H

#include "reports/html/axis.h"

#include <stdio.h>

enum look {
    LOOK_FAINT_MARKS,
    LOOK_MARKS,
    LOOK_HOLLOW_MARKS,
    LOOK_STEPS,
    LOOK_DASHED_STEPS,
    LOOK_COUNT
};

struct point {
    double x, y;
    double low, high; /* of an error bar, if they differ */
    char *note;       /* for the pointer, or NULL; the plot frees it */
};

struct series {
    struct point *points; /* of steps: by ascending x */
    size_t count;
};

struct plot {
    struct axis x, y;
    const char *meanings[LOOK_COUNT]; /* for the legend, or NULL */
    const char *const *solvers;
    size_t solver_count;
    struct series *series; /* by solver, then look */
    size_t point_count;
};

/* A point whose x or y is NAN is dropped. */
void plot_add(struct plot *plot, size_t solver, enum look look, struct point point);
/* Frees the plot, and returns the SVG for the caller to free; or NULL if it has no points. */
char *plot_finish(struct plot *plot, const char *label);

#endif
