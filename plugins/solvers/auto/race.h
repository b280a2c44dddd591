/* One exact solver leads, and goes on for as long as it has the best bound. The others get short
 * turns of growing length while it waits, so it loses none of its work. */
#ifndef AUTO_RACE_H
#define AUTO_RACE_H

#include "candidates.h"
#include "progress.h"

struct race {
    struct progress *progress;
    struct candidates candidates;
    bool has_one_runner; /* a certificate cannot pass from one solver to another */
    bool has_run;        /* some solver has taken the problem */
    bool has_given_up;   /* one has run to its end, and left a gap */
    double bound;        /* of the latest leader */
};

/* Returns the one that has earned the lead, or NULL if that is open. */
struct candidate *race_lead(struct race *race, struct candidate *leader);

#endif
