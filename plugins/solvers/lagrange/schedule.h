/* The cooling schedule of the ascent: when to add cycles, to reheat and to give up. */
#ifndef LAGRANGE_SCHEDULE_H
#define LAGRANGE_SCHEDULE_H

#include "ascent.h"
#include "common/search/proof.h"
#include "lib/base/random.h"

/* In the order of the option's choices. */
enum level { LEVEL_BLOCKS, LEVEL_HALF_CELLS, LEVEL_CELLS };

struct prover {
    const chimera_task *task;
    struct incumbent incumbent;
    struct ascent ascent;
    struct random random;
    enum level highest_level;
    bool uses_heuristic, is_patient;

    float typical_weight;
    double work_at_heuristic;
    long double bound;
    struct proof_node *proof; /* or NULL */
    double certificate_bytes; /* in the shares of its leaf */

    /* Of the present attempt. */
    enum level level;
    int pairs_per_halving;
    float first_temperature;
};

/* Returns whether a gap is left, and time to work on it. */
bool raise_bound(struct prover *prover);

#endif
