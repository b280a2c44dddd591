/* Clp and Cbc for C: maximise costs * x over 0 <= x <= 1 and some rows. No exception gets out. */
#ifndef COIN_COIN_H
#define COIN_COIN_H

#include <chimera/plugin.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "common/cuts/inequalities.h"

enum coin_status { COIN_SOLVED, COIN_STOPPED, COIN_FAILED };

/* It asks the host whether to stop after every pivot. */
struct lp *lp_create(chimera_host *host);
void lp_free(struct lp *program);

/* Adds the columns that are missing. The solver sees the costs scaled by a power of two. */
void lp_set_costs(struct lp *program, const double *costs, int32_t column_count);
/* Has an optimal value fall short by at most `wanted`, or as little as Clp can. Returns that much.
 * Call it after lp_set_costs. */
double lp_limit_error(struct lp *program, double wanted);
void lp_fix_column(struct lp *program, int32_t column, double value);
void lp_add_rows(struct lp *program, const struct inequalities *rows);
/* For rows with large coefficients. Clp sees each divided by a power of two. */
void lp_add_scaled_rows(struct lp *program, const struct inequalities *rows);
void lp_remove_rows(struct lp *program, const int *rows, size_t count);

/* By the dual simplex method, from the last basis. */
enum coin_status lp_solve(struct lp *program);
const double *lp_values(const struct lp *program);
void lp_duals(const struct lp *program, double *duals);
bool lp_row_is_basic(const struct lp *program, size_t row);
double lp_pivot_count(const struct lp *program);

/* Cbc's tree on an LP whose integral points are all solutions. */
struct tree {
    /* By column: how much its being fractional counts. Columns at 0 are not branched on. */
    const double *branching_weights;
    bool has_general_cuts;
    /* How much better than a solution the next must be. */
    double increment;
    double deadline; /* in wall_seconds */

    void *context;
    /* Nodes whose LP value is below this are dropped. It may rise. */
    double (*cutoff)(void *context);
    /* Gives rows that x violates. With NULL, Cbc branches and searches in its own way. */
    struct inequalities (*separate)(void *context, const double *x);
    void (*take_solution)(void *context, const double *x);
    /* No node that is still open has a higher LP value. */
    void (*take_bound)(void *context, double bound);

    /* Cbc may overrate a solution. The bounds then allow for the nodes that it drops for that. */
    bool is_relaxation;
    bool has_row_cuts; /* cliques of conflicts, and covers of knapsacks */

    double node_count, general_cut_count; /* results */
    double own_cutoff; /* with is_relaxation: the highest that Cbc's solutions gave, or -INFINITY */
};

/* COIN_SOLVED means that no node is left. */
enum coin_status tree_search(struct lp *program, struct tree *settings);

#ifdef __cplusplus
}
#endif

#endif
