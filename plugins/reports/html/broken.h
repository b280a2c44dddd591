/* The table of the hard constraints that a set's attempts broke most often. */
#ifndef HTML_BROKEN_H
#define HTML_BROKEN_H

#include "common/report/result_sets.h"
#include "reports/html/page.h"

/* It is left out if none was broken. */
void add_broken_constraints(struct page *page, struct result_set set);

#endif
