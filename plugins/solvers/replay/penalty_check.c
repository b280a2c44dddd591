#include "penalty_check.h"

#include "lib/base/memory.h"

#include <math.h>

/* Of so many feasible objectives, two should have been read with their best slack. */
enum { TELLING_OBJECTIVE_COUNT = 8 };
/* For the sums in which a sampler meets the large weights of the penalties. */
#define RELATIVE_ROUNDING 1e-10

struct recording {
    const struct recorded_read *reads; /* by ascending cost */
    size_t count;
    bool has_further_variables;
    double rounding;
};

static int compare_costs(const void *first, const void *second)
{
    const double left = ((const struct recorded_read *)first)->cost,
                 right = ((const struct recorded_read *)second)->cost;
    return (left > right) - (left < right);
}

/* The energies times `factor` are on the scale of the costs. */
static struct penalty_verdict judge_at(struct recording recording, double factor)
{
    double constant = INFINITY;
    for (size_t i = 0; i < recording.count; i++)
        if (recording.reads[i].is_feasible)
            constant = fmin(constant, factor * recording.reads[i].energy - recording.reads[i].cost);
    struct penalty_verdict verdict = {ENERGIES_MAY_AGREE};
    size_t objective_count = 0, agreeing_count = 0; /* of distinct feasible objectives */
    double last_cost = -INFINITY, last_agreeing_cost = -INFINITY;
    bool has_negative_penalty = false, has_no_constant = false;
    for (size_t i = 0; isfinite(constant) && i < recording.count; i++) {
        const struct recorded_read read = recording.reads[i];
        const double rounding = recording.rounding + RELATIVE_ROUNDING * fabs(read.energy),
                     penalty = factor * read.energy - read.cost - constant;
        has_negative_penalty |= penalty < -rounding;
        if (!read.is_feasible)
            continue;
        objective_count += read.cost > last_cost + rounding;
        last_cost = read.cost;
        if (penalty > rounding) {
            verdict.unexplained_reads += read.count;
            continue;
        }
        agreeing_count += read.cost > last_agreeing_cost + rounding;
        last_agreeing_cost = read.cost;
        has_no_constant |= fabs(constant) <= rounding;
    }
    /* One objective alone fits any energy with some constant. */
    const bool is_anchored = has_no_constant || agreeing_count > 1,
               fits_all = verdict.unexplained_reads == 0 && !has_negative_penalty;
    if (fits_all && is_anchored)
        verdict.agreement = ENERGIES_AGREE;
    else if (recording.has_further_variables
                 ? !is_anchored && objective_count >= TELLING_OBJECTIVE_COUNT
                 : !fits_all)
        verdict.agreement = ENERGIES_DIFFER;
    return verdict;
}

struct penalty_verdict judge_energies(const chimera_model *model, struct recorded_read *reads,
                                      size_t count, bool has_further_variables, double rounding)
{
    qsort(reads, count, sizeof *reads, compare_costs);
    const struct recording recording = {reads, count, has_further_variables, rounding};
    /* The file may hold costs, objectives or Ising energies. */
    const double factors[] = {model->sense == CHIMERA_MAXIMISE ? -1 : 1,
                              fabs(model->objective_scale)};
    struct penalty_verdict best = judge_at(recording, 1);
    for (size_t i = 0; i < COUNT_OF(factors); i++) {
        const struct penalty_verdict verdict = judge_at(recording, factors[i]);
        if (verdict.agreement > best.agreement ||
            (verdict.agreement == best.agreement &&
             verdict.unexplained_reads < best.unexplained_reads))
            best = verdict;
    }
    return best;
}
