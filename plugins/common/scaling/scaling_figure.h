/* The figure of T99 against size. */
#ifndef COMMON_SCALING_SCALING_FIGURE_H
#define COMMON_SCALING_SCALING_FIGURE_H

#include "common/plot/figure.h"
#include "common/scaling/scaling.h"

/* A panel for each family. */
struct figure scaling_figure(const struct scaling *scaling, size_t columns);
/* The caller frees it. */
char *scaling_caption(const struct scaling *scaling);

#endif
