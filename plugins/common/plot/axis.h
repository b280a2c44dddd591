/* One axis of a plot: its range, its ticks, and where a value lies on it. */
#ifndef COMMON_PLOT_AXIS_H
#define COMMON_PLOT_AXIS_H

#include <stdbool.h>
#include <stddef.h>

enum scale {
    SCALE_LINEAR,   /* from 0 */
    SCALE_COUNT,    /* the same, with whole ticks */
    SCALE_NUMBERED, /* things that are numbered from 1 */
    SCALE_RANGE,    /* linear, and only as wide as the values */
    SCALE_SQUARE_ROOT,
    SCALE_LOG,
    SCALE_SECONDS,   /* logarithmic, with units */
    SCALE_SIGNED_LOG /* linear near 0 */
};

enum { MOST_TICKS = 16 };

struct tick {
    double value;
    char text[24];
};

/* Starts with its label, column and scale alone. */
struct axis {
    const char *label;
    const char *column; /* its name in the plot's data */
    enum scale scale;
    bool has_values, has_infinity;
    double low, high;
    double knee; /* the least absolute value that is not 0 */
    struct tick ticks[MOST_TICKS];
    size_t tick_count;
};

/* NAN is passed over. */
void axis_include(struct axis *axis, double value);
/* Past MOST_TICKS it does nothing. Where labels lack room, later ticks keep theirs. */
void axis_add_tick(struct axis *axis, double value);
/* Widens the range to round values and chooses the ticks, unless it has been given some. */
void axis_finish(struct axis *axis);
/* From 0 to 1. Infinity lies at 1, a little past the finite values. */
double axis_position(const struct axis *axis, double value);

#endif
