/* One solver on one family: its least median T99 at each size, and the line through those. */
#ifndef COMMON_SCALING_CURVE_H
#define COMMON_SCALING_CURVE_H

#include "common/report/t99.h"
#include "common/scaling/families.h"

/* A line through two sizes always fits, and the range of four values holds their distribution's
 * median with a chance of only 88%. */
enum { FEWEST_SIZES = 3, FEWEST_INSTANCES = 5 };

/* What log10 T99 is fitted against. */
enum growth { GROWTH_SQUARE_ROOT, GROWTH_LINEAR, GROWTH_LOGARITHM, GROWTH_COUNT };

struct curve_method {
    struct t99_method t99;
    enum growth growth;
    double fit_from; /* variables */
};

/* The steps that share a stem. */
struct settings {
    size_t *solvers;
    size_t count;
};

struct curve_point {
    const struct size_class *size;
    size_t solver;        /* the best setting; where all are infinite, the one that reached most */
    size_t setting_count; /* those with attempts here */
    size_t instances, proved, reached, own_goals; /* those that the setting attempted */
    size_t infeasible;                            /* further instances, which have no goal */
    double feasible_percent; /* of the attempts, in the mean over the instances */
    struct interval t99;     /* `low` and `high` are NAN with too few instances */
    /* A value of the setting that is the least or the greatest of those tried, or NULL. */
    const chimera_grid_value *edge;
    bool edge_is_greatest;
    bool counts_reads; /* and not runs */
    bool is_fitted;
};

struct curve {
    size_t first_step;          /* of the stem */
    struct curve_point *points; /* by ascending size; the caller frees them */
    size_t point_count, fitted_count;
    /* log10 T99 = intercept + exponent * x. All are NAN with too few sizes, and the interval also
     * with too few instances at one of them. */
    struct interval exponent;
    double intercept;
};

/* On false the reason is kept. Sizes without attempts get no point. */
bool curve_compute(struct curve *curve, const struct family *family, struct settings settings,
                   const struct curve_method *method);
double curve_fitted_t99(const struct curve *curve, enum growth growth, double variables);

#endif
