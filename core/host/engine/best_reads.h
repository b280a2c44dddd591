/* The best distinct states among a sampler's reads, for the key `samples`. */
#ifndef HOST_BEST_READS_H
#define HOST_BEST_READS_H

#include "lib/model/constraints.h"
#include "lib/model/energy.h"

struct kept_read {
    struct score score;
    double cost; /* the objective, negated if it is maximised */
    int64_t count;
    size_t size;
    int8_t *state;
    struct infeasibility infeasibility;
};

/* Starts zeroed, and then keeps nothing until `most` is set. */
struct best_reads {
    size_t most, count;
    struct kept_read *items;
};

/* Copies the state. */
void best_reads_add(struct best_reads *reads, struct kept_read read);
/* Puts the best first, merges equal states, and drops all but `most`. */
void best_reads_settle(struct best_reads *reads);
void best_reads_free(struct best_reads *reads);

#endif
