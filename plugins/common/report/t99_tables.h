/* The tables of the report `tts`. The caller frees them. */
#ifndef COMMON_REPORT_T99_TABLES_H
#define COMMON_REPORT_T99_TABLES_H

#include "common/report/t99.h"
#include "lib/text/table.h"

struct table t99_by_set(const struct t99_rows *rows, const struct t99_method *method);
struct table t99_by_instance(const struct t99_rows *rows, const struct t99_method *method);

/* Three cells: the estimate, low and high. */
void add_t99_interval(struct table *table, struct interval interval);

/* For experiments with constraints: the instances that are proved infeasible, and the mean share
 * of feasible attempts at the others. */
#define BRIEF_FEASIBILITY_COLUMNS "#infeasible|#feasible %"
void add_feasibility_in_brief(struct table *table, size_t infeasible, double feasible_percent);

#endif
