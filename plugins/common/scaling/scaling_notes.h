/* What a reader must be told about the curves. The caller frees each text. */
#ifndef COMMON_SCALING_SCALING_NOTES_H
#define COMMON_SCALING_SCALING_NOTES_H

#include "common/scaling/scaling.h"

enum caveat {
    CAVEAT_EDGE,
    CAVEAT_ONE_SETTING,
    CAVEAT_UNREACHED,
    CAVEAT_OWN_GOAL,
    CAVEAT_FEW_HITS,
    CAVEAT_SKIPPED,
    CAVEAT_FEW_SIZES,
    CAVEAT_FEW_INSTANCES,
    CAVEAT_COUNT
};

/* Starts zeroed. */
struct curve_traits {
    bool caveats[CAVEAT_COUNT]; /* of the fit */
    bool has_open, has_reads, has_runs;
};

struct curve_traits curve_traits_of(const struct curve *curve, const struct curve_method *method);
/* Their short names, with commas. */
char *curve_caveats(struct curve_traits traits);

/* Which value is to be reached, and what the time counts. */
char *scaling_time_note(const struct scaling *scaling);
/* Lines that explain the tables, and each caveat that occurs in them. */
char *scaling_notes(const struct scaling *scaling);
/* Logs a warning for each curve whose best setting lies at the edge of the grid. */
void scaling_warn_of_edges(const struct scaling *scaling, chimera_host *host);

#endif
