/* The temperatures between which a problem freezes. */
#ifndef ANNEALING_TEMPERATURES_H
#define ANNEALING_TEMPERATURES_H

#include "common/annealing/spin_graph.h"

#include <stddef.h>

/* A spin glass freezes a little below the typical size of its local fields, and has next to no
 * excitations left at a tenth of that. */
#define HOT_SHARE 0.7
#define COLD_SHARE 0.11

struct temperatures {
    double hot, cold;
};

/* From √ΣJ² at each spin that has couplings. Reorders them. */
struct temperatures temperatures_of_sizes(double *sizes, size_t count);

/* A penalty gives a spin many couplings of one sign, and mostly a field that offsets them. This
 * looks at a few spins only, so it takes next to no time. */
bool may_have_penalties(const struct spin_graph *graph);

/* What a few local minima show. It depends on the graph alone. */
struct measurement {
    bool weights_mislead;             /* or else the rest is not to be used */
    struct temperatures temperatures; /* in the graph's unit */
    double distance;                  /* between two local minima, as by state_distance */
};

/* √ΣJ² is the size of a local field if the neighbours are random. Under penalties they are not:
 * their pulls cancel, and the problem freezes far lower. `hot` is the one from the sizes. */
struct measurement measure_temperatures(const struct spin_graph *graph, double hot);

#endif
