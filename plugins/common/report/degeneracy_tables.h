/* What follows from the instances' degeneracies: their entropy, and how fairly samplers draw. */
#ifndef COMMON_REPORT_DEGENERACY_TABLES_H
#define COMMON_REPORT_DEGENERACY_TABLES_H

#include "common/report/result_sets.h"
#include "lib/text/table.h"

#define ENTROPY_NOTE                                                                               \
    "Energy and entropy are means over the counted instances, for each variable. The entropy is "  \
    "the natural logarithm of the degeneracy, and the errors are standard errors."
#define FAIRNESS_NOTE                                                                              \
    "Of the reads that are ground states: how many differ, and how many would if all were "        \
    "equally likely. Evenness is 1 for a fair sampler, and less if it favours some."

struct mean {
    double value, error; /* the error is NAN for a single value */
};

/* Of the instances whose optimal states have been counted. */
struct thermodynamics {
    size_t count;
    double variables;
    struct mean energy, entropy; /* for each variable */
};

struct thermodynamics thermodynamics_of(struct result_set set);

/* A row for each set with a count. The caller frees it. */
struct table entropy_table(const chimera_results *results);
/* A row for each set and sampler that has read a counted ground state. On false the reason is kept.
 * Either way the table is to be freed. */
bool fill_fairness_table(struct table *table, chimera_results *results);

#endif
