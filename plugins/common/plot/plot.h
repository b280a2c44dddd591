/* What a plot shows: series of points, several for each solver. */
#ifndef COMMON_PLOT_PLOT_H
#define COMMON_PLOT_PLOT_H

#include "common/plot/axis.h"
#include "common/plot/marks.h"
#include "common/plot/styles.h"
#include "lib/text/table.h"

/* Later looks are drawn over earlier ones. */
enum look {
    LOOK_FAINT_MARKS,
    LOOK_FIT,
    LOOK_MARKS,
    LOOK_JOINED_MARKS,
    LOOK_DASHED_MARKS,
    LOOK_STEPS,
    LOOK_DASHED_STEPS,
    LOOK_COUNT
};

struct point {
    double x, y;
    bool is_proved;   /* the value that it is measured against */
    const char *name; /* of what it stands for, or NULL; it is lent to the plot */
    enum remark remark;
    bool has_interval;
    double low, high;
};

struct series {
    struct point *points; /* of a line: by ascending x */
    size_t count;
};

struct plot {
    struct axis x, y;
    const char *meanings[LOOK_COUNT]; /* of the looks that it uses */
    const char *name_column;          /* what the points' names are, if they have any */
    const char *family;               /* its title, or NULL */
    const char *const *solvers;
    const struct style *styles; /* by solver */
    size_t solver_count;
    bool spreads_solvers;  /* to the sides of the ticks, since they share those values of x */
    bool joins_settings;   /* of a solver, at each name */
    struct series *series; /* by solver, then look */
    size_t point_count;
};

/* Opens a group for its lines and marks. A style that is NULL gives the ink. */
void look_start(FILE *svg, const struct style *style, enum look look);
bool look_has_line(enum look look);
/* Opens the path of its line, up to the data. */
void look_start_line(FILE *svg, enum look look);

/* A point whose x or y is NAN is dropped. */
void plot_add(struct plot *plot, size_t solver, enum look look, struct point point);
struct series plot_series(const struct plot *plot, size_t solver, enum look look);
/* A row for each point of these plots, which have the same columns. The caller frees it. */
struct table plot_data(const struct plot *plots, size_t count);
void plot_free(struct plot *plot);

#endif
