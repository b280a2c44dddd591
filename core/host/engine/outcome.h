/* What the host accepts of a worker's messages. It trusts no energy, and checks every bound. */
#ifndef HOST_OUTCOME_H
#define HOST_OUTCOME_H

#include "host/engine/best_reads.h"
#include "host/engine/chain.h"
#include "host/engine/channel.h"
#include "host/engine/claimed_census.h"
#include "host/engine/multiplicities.h"
#include "lib/base/error.h"
#include "lib/model/energy.h"

#include <chimera/plugin.h>
#include <jansson.h>

struct trace_point {
    double seconds, objective, bound, claimed_gap;
};

struct sample_count {
    double energy;
    double cost; /* the objective, negated if it is maximised */
    int64_t count;
};

struct outcome {
    const chimera_model *model; /* NULL if the instance could not be loaded */
    chimera_result result;
    struct error message;
    bool is_done;    /* the worker said so, or sent something that fails the run */
    bool was_killed; /* at the end of its grace period */
    const char *stopped_by;
    int8_t *state;      /* the best feasible one, or else the least broken */
    struct score score; /* of the state, feasible or not */
    struct infeasibility infeasibility;
    double bound, claimed_gap; /* the bound is INFINITY if no state is feasible */
    double seconds, seconds_to_best, cpu_seconds, seconds_per_read;
    struct {
        double seconds, cpu_seconds;
    } earlier; /* of the attempts that it has resumed */
    double progress;
    struct trace_point *trace;
    size_t trace_count;
    struct sample_count *samples; /* of the feasible reads */
    size_t sample_count, merged_count;
    double broken_reads;
    double *times_broken; /* by constraint, once a read has broken one */
    struct best_reads best_reads;
    double best_read_energy;
    struct multiplicities multiplicities;
    struct claimed_census census;
    const struct chain *chain; /* that made the model; it restores each sample for the tally */
    struct tally tally;
    json_t *details; /* statistics, transforms and files */
};

void outcome_start(struct outcome *outcome, const chimera_model *model);
void outcome_take(struct outcome *outcome, struct message message, const char *payload);
void outcome_fail(struct outcome *outcome, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* The final checks. Sorts the samples by energy, and merges equal ones. */
void outcome_conclude(struct outcome *outcome);
static inline bool outcome_is_feasible(const struct outcome *outcome)
{
    return outcome->state && outcome->infeasibility.broken_count == 0;
}

/* How much better than the state another can be, in energy, by these claims. */
double outcome_gap(const struct outcome *outcome, double bound, double claimed_gap);
void outcome_free(struct outcome *outcome);

#endif
