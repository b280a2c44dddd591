/* An exact solver's best state, and what a bound must reach to prove it optimal.
 *
 * Energies here are in the model's unit if it has one, so that they are whole numbers. */
#ifndef COMMON_INCUMBENT_H
#define COMMON_INCUMBENT_H

#include "common/annealing/spin_graph.h"
#include "common/search/archive.h"

#include <chimera/plugin.h>
#include <math.h>

#define HEURISTIC_OPTION                                                                           \
    {                                                                                              \
        "heuristic", CHIMERA_OPTION_BOOLEAN, "true",                                               \
            "begin with the best state of a short run of search"                                   \
    }

/* In seconds, for a step that is run within another. */
#define SHORTEST_TIME_LIMIT 1e-3

struct incumbent {
    chimera_host *host;
    const chimera_model *model;
    int8_t *state;
    long double energy; /* INFINITY until a state is feasible */
    double total_weight;
    double step;             /* energies differ by multiples of this; 0 without a unit */
    double slack;            /* the gap that the tolerance allows to be left */
    double deadline;         /* in wall_seconds, for a step that cannot be interrupted */
    double checker_rounding; /* what a certificate loses of a bound, without a unit */
    struct spin_graph graph; /* made when it is first needed */
    /* For a census, which allows no slack: whether the states that tie with the best one matter,
     * and up to which energy others do. */
    bool takes_census, needs_ties;
    long double level;
};

/* Reports the start state, or else a trivial one, and the trivial bound. */
struct incumbent incumbent_start(chimera_host *host, const chimera_task *task);
void incumbent_free(struct incumbent *incumbent);
/* Reading offers the saved state, and keeps the cutoff from lying above the saved one. */
void incumbent_archive(struct archive *archive, struct incumbent *incumbent);

static inline bool incumbent_is_feasible(const struct incumbent *incumbent)
{
    return incumbent->energy < INFINITY;
}

/* Runs `search`. Its length grows with the spins, up to so many, times
 * `effort`. */
enum { LONGEST_HEURISTIC_SPINS = 4096 };
void incumbent_run_heuristic(struct incumbent *incumbent, const chimera_task *task, double effort);
/* About how long that takes, and the work that it counts as. */
double heuristic_seconds(const chimera_model *model, double effort);
/* Takes the best state of the solvers that run this one. They may find one while it counts work. */
void incumbent_refresh(struct incumbent *incumbent);
/* Keeps and reports the state if it is better. */
bool incumbent_offer(struct incumbent *incumbent, const int8_t *state);
/* Offers the state, and then what merging its better clusters with the incumbent's makes of it. */
void incumbent_merge(struct incumbent *incumbent, int8_t *state);
const struct spin_graph *incumbent_graph(struct incumbent *incumbent);

/* A bound above this shows that no state is feasible. */
static inline double incumbent_ceiling(const struct incumbent *incumbent)
{
    return 2 * incumbent->total_weight + (incumbent->total_weight == 0);
}

/* What doubles may have misjudged of an energy; 0 with a unit. */
double incumbent_margin(const struct incumbent *incumbent);
/* Only states with at most this energy are still worth looking for. */
long double incumbent_cutoff(const struct incumbent *incumbent);
bool incumbent_is_proved_by(const struct incumbent *incumbent, long double bound);
/* Reports a bound that holds for all those states. Returns whether it rules them out.
 * INFINITY says that there are none. */
bool incumbent_bound(const struct incumbent *incumbent, long double bound);

#endif
