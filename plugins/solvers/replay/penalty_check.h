/* Holds a file's energies against a problem with constraints or products. They may be those of a
 * penalty form: the objective, plus an unknown constant, plus a penalty of unknown weight. That is
 * never negative, and is 0 for a feasible state at the best values of any further variables. */
#ifndef REPLAY_PENALTY_CHECK_H
#define REPLAY_PENALTY_CHECK_H

#include <chimera/model.h>

struct recorded_read {
    double cost; /* the objective, negated if that is maximised */
    double energy, count;
    bool is_feasible;
};

enum agreement { ENERGIES_DIFFER, ENERGIES_MAY_AGREE, ENERGIES_AGREE };

struct penalty_verdict {
    enum agreement agreement;
    double unexplained_reads; /* feasible ones that are not at the objective plus the constant */
};

/* Sorts the reads. `rounding` is how far the file's digits may have moved an energy. */
struct penalty_verdict judge_energies(const chimera_model *model, struct recorded_read *reads,
                                      size_t count, bool has_further_variables, double rounding);

#endif
