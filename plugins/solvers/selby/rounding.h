/* The two rounded copies of the weights that the fast variant works with: bytes to propose states,
 * and integers of up to 15 bits to accept them. All threads share them. */
#ifndef SELBY_ROUNDING_H
#define SELBY_ROUNDING_H

#include "arena.h"
#include "kernels/kernels.h"

/* The byte cost of a typical half-cell's four links. Sweep noise is measured against it. */
enum { TYPICAL_LINKS_COST = 93 };

enum fidelity {
    FIDELITY_EXACT,   /* the integers are the true weights */
    FIDELITY_ROUNDED, /* they lack the last digits */
    FIDELITY_POOR     /* the weights span more orders of magnitude than a copy holds */
};

struct rounding {
    const struct kernels *kernels;
    struct tables tables;
    struct rounded_cell *cells; /* the integers */
    enum fidelity fidelity;
    bool has_exact_bytes; /* they are whole multiples of the true weights */
    struct arena arena;
};

struct rounding rounding_make(const struct cell_grid *grid, const struct kernels *kernels);
void rounding_free(struct rounding *rounding);

#endif
