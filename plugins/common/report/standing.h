/* What is known of an instance's optimum, and how far a run is from it.  */
#ifndef COMMON_REPORT_STANDING_H
#define COMMON_REPORT_STANDING_H

#include "lib/base/names.h"

#include <chimera/plugin.h>

#define DEVIATION_OPTION                                                                           \
    {                                                                                              \
        "percent_of", CHIMERA_OPTION_CHOICE, "objective",                                          \
            "what deviations and gaps are a percentage of", .choices = "energy objective"          \
    }

enum percent_basis { PERCENT_OF_ENERGY, PERCENT_OF_OBJECTIVE };

enum percent_basis percent_basis_option(chimera_host *host);

struct standing {
    const chimera_record *leader; /* the run with the best state, or NULL */
    double energy;                /* the best of all runs and the known value, or NAN */
    double bound;                 /* the best bound on the energy, or NAN */
    bool is_proved;
    bool is_known;          /* the instance's known value is that best one */
    bool is_disputed;       /* a bound rules out the known value, so neither is believed */
    double hundred_percent; /* as an energy */
    double objective;       /* that goes with `energy` */
    bool is_infeasible;     /* a run has proved that, and no known value speaks against it */
};

struct standing standing_of(const chimera_instance *instance, enum percent_basis basis);

/* The energy that goes with an objective, by a run of that instance that has one. */
double energy_at(const chimera_record *record, double objective);
/* How far an energy lies above the best one. Infinite if the best value is 0, and NAN for NAN. */
double percent_above(const struct standing *standing, double energy);
/* The same for an objective that a run found; 0 if it counts as reaching the best value. */
double deviation_percent(const struct standing *standing, const chimera_record *record,
                         double objective);
/* That of the run's own state. It is infinite if the run found no feasible one, so that no mean
 * gains by it, and NAN if the run has no result or the instance is infeasible. */
double run_deviation_percent(const struct standing *standing, const chimera_record *record);
bool found_best(const struct standing *standing, const chimera_record *record);
/* Whether nothing but this solver's own result, at any of its settings, speaks for the best value.
 * It then reaches its goal however poor that is. */
bool is_own_goal(const struct standing *standing, const chimera_results *results,
                 const chimera_instance *instance, size_t solver);
/* An undisputed run that is `infeasible`, or `optimal` without owing that to a wide tolerance. */
bool is_proof(const struct standing *standing, const chimera_record *record);

#endif
