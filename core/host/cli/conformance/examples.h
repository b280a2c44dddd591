/* The problems that a plugin is checked on. */
#ifndef CONFORMANCE_EXAMPLES_H
#define CONFORMANCE_EXAMPLES_H

#include <chimera/model.h>

enum { MOST_ENUMERATED_SPINS = 20 };

enum example_group {
    TRIVIAL_EXAMPLES,
    TINY_EXAMPLES,
    EXTREME_EXAMPLES,    /* tiny too, but their weights may keep an exact solver from a proof */
    DEGENERATE_EXAMPLES, /* they have many ground states, so that chance shows */
    HARD_EXAMPLES,
    MIDDLING_EXAMPLES, /* any solver is quick on them, and a random state is poor */
    CONSTRAINED_EXAMPLES,
    PRODUCT_EXAMPLES
};

struct example {
    const char *name;
    enum example_group group;
    const chimera_model *model;
    double optimum; /* an energy; NAN if the problem is too large, INFINITY if it is infeasible */
};

/* The list ends with an entry that has no name. */
struct example *examples_make(void);
void examples_free(struct example *examples);

/* An energy that even an unlucky descent from a random state stays below. */
double energy_above_descents(const chimera_model *model);

/* INFINITY for an infeasible state. */
double feasible_energy(const chimera_model *model, const int8_t *state);

/* By trying all feasible states. `state` gets the best, and may be NULL. */
double enumerate_optimum(const chimera_model *model, int8_t *state);

#endif
