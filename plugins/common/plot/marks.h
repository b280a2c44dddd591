/* A mark means the same in every plot. Its shape and colour tell the solver, a hollow one is
 * measured against a value that is only the best known, and a sign adds a remark. */
#ifndef COMMON_PLOT_MARKS_H
#define COMMON_PLOT_MARKS_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* A bar, which no solver has. The legend explains fills and signs with it. */
#define NEUTRAL_SHAPE SIZE_MAX

enum remark { REMARK_NONE, REMARK_MISSED, REMARK_UPPER_BOUND, REMARK_COUNT };

struct mark {
    size_t shape;
    double radius;
    bool is_hollow;
    enum remark remark;
    const char *tooltip; /* or NULL */
};

void mark_draw(FILE *svg, double x, double y, struct mark mark);
const char *remark_text(enum remark remark);

#endif
