/* Feasibility and quality against a key of the solvers' grids, such as the penalty weight. */
#ifndef HTML_SWEEPS_H
#define HTML_SWEEPS_H

#include "common/report/result_sets.h"
#include "reports/html/page.h"

/* For a set with constraints: a figure for each key that takes several numbers. */
void add_sweep_plots(struct page *page, struct result_set set);

#endif
