/* One pass over the buckets, which finds the least cost and keeps what is needed to go back. */
#ifndef COMMON_TABLES_H
#define COMMON_TABLES_H

#include "common/elimination/local_tables.h"
#include "common/elimination/table_pool.h"
#include "common/parallel/team.h"

/* What an entry of one table costs to add, for each of its bytes, and what else takes time. */
#define SECONDS_PER_ADDED_BYTE 2.5e-11
#define SECONDS_PER_TERM_ENTRY 1e-9
#define SECONDS_PER_BUCKET 8e-7

struct pass {
    chimera_host *host;
    struct team *team; /* or NULL */
    const struct view *view;
    const struct buckets *buckets;
    struct cost_scale scale;
    struct table_pool *pool;
    int32_t first_kept;     /* the earlier buckets keep nothing */
    bool keeps_differences; /* or else only their signs */

    wide_t least_cost;
    uint8_t **kept; /* by position */
};

/* Returns false if the host says to stop. Either way pass_free is due. */
bool pass_run(struct pass *pass);
void pass_free(struct pass *pass);

/* What the bucket's variable costs more at 1 than at 0, if the earlier ones are at their best. */
wide_t difference_at(const struct pass *pass, int32_t position, uint64_t index);
/* Gives the variables their best values, from the position before `end` down to the first that is
 * kept. The values are by variable, and those of the later positions are set. */
void decode(const struct pass *pass, int32_t end, int8_t *values);

#endif
