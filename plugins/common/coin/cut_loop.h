/* The cutting-plane loop: solve the LP, add violated rows, drop idle ones, and again. */
#ifndef COIN_CUT_LOOP_H
#define COIN_CUT_LOOP_H

#include "common/coin/coin.h"
#include "common/cuts/separator.h"

#define CLP_FAILURE "Clp gave up, on numerical difficulties"

/* It points into itself, and so stays where it was started. */
struct cut_loop {
    struct incumbent incumbent;
    struct separator separator;
    struct lp *lp;
    struct inequalities rows; /* the LP's; a label counts the rounds for which a row was idle */
    long double bound;        /* on the weight of a cut, from the last LP */
    double *reduced_costs;    /* by edge, that go with the bound */
};

/* Reads HEURISTIC_OPTION and CUT_CLASSES_OPTION. */
void cut_loop_start(struct cut_loop *loop, chimera_host *host, const chimera_task *task);
/* Puts its counts into the record. */
void cut_loop_finish(struct cut_loop *loop);

/* Runs until the gap is closed, no row is violated, or the rounds are used up; or, if it may stall,
 * until the gap hardly shrinks any more. */
enum coin_status cut_loop_run(struct cut_loop *loop, int64_t round_limit, bool may_stall);

/* Between the weight of a cut and the energy in units. */
long double energy_of_cut(const struct cut_loop *loop, long double weight);
long double cut_of_energy(const struct cut_loop *loop, long double energy);

/* About what the linear programs start with, for each term. */
enum { LP_BYTES_PER_TERM = 400 };

#endif
