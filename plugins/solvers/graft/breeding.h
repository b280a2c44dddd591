/* From annealed lanes, or from several good states, to one that is better than all of them. */
#ifndef GRAFT_BREEDING_H
#define GRAFT_BREEDING_H

#include "common/annealing/batch.h"
#include "common/annealing/merging.h"

/* A graph with its lanes: the problem's own, or a contraction's. */
struct level {
    struct spin_graph graph;
    struct annealer annealer;
};

/* How a round trades its speed for depth. */
struct round_settings {
    int top_parents, deep_parents; /* to contract at a time; fewer leave smaller graphs */
    /* A contraction that keeps more of the spins is not solved. Deep ones cost less. */
    double largest_top_share, largest_deep_share;
    /* Times the lane model's `hot`. Fresh starts draw theirs from a range. */
    double contracted_heat, coolest_start, hottest_start;
};

/* What one thread works with. */
struct breeder {
    const struct level *top;
    struct random random;
    struct merger merger;
    struct block *blocks;
    int64_t unpolled_work;
    double sweeps, sweep_limit; /* counted by the size of the top level */
    double contraction_count;
    const struct round_settings *settings;
    bool reports_lanes; /* after each annealing from random states */
    bool is_stopped;
};

struct breeder breeder_make(const struct level *top, uint64_t seed, double sweep_limit);
void breeder_free(struct breeder *breeder);

struct mating {
    int8_t *const *parents; /* the lanes start from these, or else at random */
    int parent_count;
    double temperature; /* to cool from, in the lanes' unit */
    int64_t sweeps, contracted_sweeps;
};

/* Of the lanes at the end of their annealing. */
struct diversity {
    double distance;  /* on average, as by state_distance */
    bool do_contract; /* they have enough in common for that */
};

/* Anneals the top level's lanes, and combines them into a state that is no worse than any parent.
 * `child` may be the first parent. */
struct diversity breed(struct breeder *breeder, struct mating mating, int8_t *child);

/* Makes the first state at least as good as all. The others may change, but get no worse. */
void recombine(struct breeder *breeder, int8_t *const *states, int count, int64_t sweeps);

#endif
