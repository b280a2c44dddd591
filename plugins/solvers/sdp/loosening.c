#include "loosening.h"

#include <math.h>

double loosening_for(const struct relaxation *relaxation, double gain)
{
    enum { PLACES = 5 };     /* binary ones, below the gain's first digit */
    enum { GRID_STEPS = 4 }; /* so that the loosened costs stay on the dual's grid */
    enum { BROKEN_TIE = 4 }; /* (first - second)^2 */
    if (!isnormal(gain / (2 << PLACES)))
        return INFINITY;
    double unit = fmax(ldexp(1, ilogb(gain) - PLACES), dual_grid(relaxation) * GRID_STEPS);
    return unit * ceil(gain / BROKEN_TIE / unit);
}

struct cut_rounds *loosened_rounds(const struct cut_rounds *rounds, struct subproblem *trial,
                                   const struct tie *ties, size_t count, double loosening)
{
    struct bnb *bnb = rounds->relaxation.bnb;
    struct merged_graph merged = merged_graph_of(trial, bnb->weight_error);
    merged_graph_loosen(&merged, ties, count, loosening);
    return rounds_start(bnb, rounds->relaxation.team, trial, merged);
}
