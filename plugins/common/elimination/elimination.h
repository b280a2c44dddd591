/* Solves a view exactly, by eliminating one variable after another. */
#ifndef COMMON_ELIMINATION_H
#define COMMON_ELIMINATION_H

#include "common/elimination/census.h"
#include "common/elimination/tables.h"

enum { MOST_CONDITIONS = 30 };

struct elimination_limits {
    int32_t most_width;
    double planning_seconds;
    wide_t allowed_error; /* on an energy; only for a census that neither counts nor lists */
};

struct elimination {
    const struct view *view;
    struct census *census;
    struct cost_scale scale;
    struct buckets buckets; /* of the whole view */
    double room;            /* for the tables, in bytes */
    int32_t conditions[MOST_CONDITIONS], condition_count;
    bool has_free_condition;      /* by symmetry, the last one needs only the value 0 */
    double seconds, memory_bytes; /* estimates; INFINITY if it cannot be done */
    bool may_repeat;              /* it needs further passes unless the census has a best state */
    wide_t bound; /* after the run; below the least energy only by rounding, or NO_ENERGY */
};

struct elimination elimination_plan(const struct view *view, struct census *census,
                                    struct elimination_limits limits);
/* Where that is faster, or the tables need more than so many bytes, or a term is longer than
 * LONGEST_TERM, it conditions on a few variables, and tries all their values. */
void elimination_fit(struct elimination *elimination, double room);
void elimination_free(struct elimination *elimination);

/* Gives the census all that it wants of the view's states. `team` may be NULL. Returns false if the
 * host says to stop. */
bool elimination_run(struct elimination *elimination, chimera_host *host, struct team *team);

/* All of that for a view that is a part of some search, if it takes at most so many seconds and
 * bytes. Returns whether it is done. */
bool eliminate_if_cheap(const struct view *view, struct census *census, chimera_host *host,
                        struct elimination_limits limits, double most_seconds, double most_bytes);

#endif
