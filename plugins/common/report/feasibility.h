/* How often one solver's attempts on one set were feasible, and how good those were. */
#ifndef COMMON_REPORT_FEASIBILITY_H
#define COMMON_REPORT_FEASIBILITY_H

#include "common/report/attempts.h"
#include "lib/text/table.h"

/* The percentages are means over the instances, so that one with many reads weighs no more. */
struct feasibility {
    size_t instances;     /* that have constraints and attempts */
    size_t with_feasible; /* those with a feasible attempt */
    bool is_proved;       /* the best value of each */
    double attempts;
    double feasible_percent, hit_percent; /* of all attempts; NAN without instances */
    double deviation_percent;             /* of the feasible attempts; NAN without any */
};

/* On false the reason is kept. */
bool feasibility_read(struct feasibility *feasibility, const struct t99_method *method,
                      struct result_set set, size_t solver);

void add_feasibility_columns(struct table *table);
void add_feasibility_cells(struct table *table, struct feasibility feasibility);
/* A row for each set with constraints, and each solver. On false the reason is kept. Either way
 * the table is to be freed. */
bool fill_feasibility_table(struct table *table, const struct t99_method *method);

#endif
