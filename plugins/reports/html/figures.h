/* The plots. Each is left out if it would be empty. */
#ifndef HTML_FIGURES_H
#define HTML_FIGURES_H

#include "common/report/t99.h"
#include "reports/html/page.h"

void add_deviation_plot(struct page *page, struct result_set set);
void add_running_time_plot(struct page *page, struct result_set set);
/* `folder` is the set's name, or NULL for all sets together. */
void add_solved_plot(struct page *page, struct result_set set, const char *folder);
void add_trace_plot(struct page *page, const chimera_instance *instance);
void add_deviation_by_size(struct page *page);
void add_t99_plot(struct page *page, const struct t99_rows *rows, const struct t99_method *method);

#endif
