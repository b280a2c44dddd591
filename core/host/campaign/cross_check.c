#include "host/campaign/cross_check.h"

#include "host/base/log.h"
#include "host/engine/frame.h"
#include "lib/base/decimal.h"
#include "lib/base/names.h"
#include "lib/model/energy.h"

#include <math.h>

#define ROUNDING 1e-15

/* A state that was reported, or that is known to exist. */
struct witness {
    const char *name;
    double objective, energy;
};

static struct witness best_witness(const struct job *job)
{
    struct witness best = {NULL, NAN, INFINITY};
    const struct record *leader = NULL;
    for (size_t i = 0; i < job->run_count; i++) {
        if (!job->records[i] || !record_is_better(job->records[i], leader))
            continue;
        leader = job->records[i];
        best =
            (struct witness){job->runs[i].step->label, leader->seen_objective, leader->seen_energy};
    }
    return best;
}

/* A tolerance that the host chose is of the size of rounding, but one that the user chose excuses
 * no false bound. In terms of the objective. */
static double excused_by_tolerance(const chimera_record *view, const struct solve_step *step)
{
    bool is_users = view->tolerance == solve_step_key(step, "tolerance")->real;
    return (is_users ? 1e-4 : 1) * view->tolerance;
}

static bool refutes(struct witness witness, const chimera_record *view,
                    const struct solve_step *step)
{
    if (view->status == CHIMERA_STATUS_INFEASIBLE)
        return isfinite(witness.energy);
    double scale = objective_per_energy(view->problem, view->sense);
    bool is_exact = view->tolerance == 0 && view->bound == view->objective &&
                    view->bound_energy == view->energy;
    double size = has_objective(view) ? fmin(fabs(view->energy), fabs(view->objective / scale))
                                      : fmin(fabs(view->bound_energy), fabs(view->bound / scale));
    double slack =
        (is_exact ? 0 : ROUNDING * size) + excused_by_tolerance(view, step) / fabs(scale);
    return energy_above((struct score){view->bound, view->bound_energy},
                        (struct score){witness.objective, witness.energy}, scale) > slack;
}

static struct number_text bound_text(const chimera_record *view)
{
    const double infinite = view->sense == CHIMERA_MAXIMISE ? -INFINITY : INFINITY;
    return decimal_text(view->status == CHIMERA_STATUS_INFEASIBLE ? infinite : view->bound);
}

static void withdraw(struct job *job, struct campaign *campaign, size_t index,
                     struct witness witness)
{
    char *reason = format_text(FALSE_BOUND_MESSAGE ": its bound was %s, and %s reached %s",
                               bound_text(&job->records[index]->view).text, witness.name,
                               decimal_text(witness.objective).text);
    job_withdraw_run(job, campaign, index, reason);
    free(reason);
}

/* A planted optimum has a state behind it. A value from a table may be mistaken, and only warns. */
static void check_bound(struct job *job, struct campaign *campaign, size_t index,
                        struct witness best)
{
    const struct record *record = job->records[index];
    const struct solve_step *step = job->runs[index].step;
    double known = job->known_objective;
    bool contradicts_known =
        record->view.status == CHIMERA_STATUS_INFEASIBLE
            ? !isnan(known)
            : record_lead(record, known, record->view.bound) >
                  ROUNDING * fabs(known) + excused_by_tolerance(&record->view, step);
    if (refutes(best, &record->view, step))
        withdraw(job, campaign, index, best);
    else if (contradicts_known && job->instance->set->has_known_optima)
        withdraw(job, campaign, index, (struct witness){"the planted state", known});
    else if (contradicts_known)
        log_message(LOG_WARNING, "%s: the bound %s of %s contradicts the known value %s",
                    job->instance->name, bound_text(&record->view).text, step->label,
                    decimal_text(known).text);
}

static void check_known_value(const struct job *job, struct witness best)
{
    double known = job->known_objective;
    for (size_t i = 0; i < job->run_count; i++) {
        const struct record *record = job->records[i];
        if (!record || record->seen_objective != best.objective)
            continue;
        if (record_lead(record, best.objective, known) >
            ROUNDING * fabs(known) + record->view.tolerance)
            log_message(LOG_WARNING, "%s: %s reached %s, which beats the known value %s%s",
                        job->instance->name, best.name, decimal_text(best.objective).text,
                        decimal_text(known).text,
                        job->instance->known_is_proved ? ", marked as proved" : "");
        return;
    }
}

void cross_check(struct job *job, struct campaign *campaign)
{
    struct witness best = best_witness(job);
    check_known_value(job, best);
    for (size_t i = 0; i < job->run_count; i++)
        if (job->records[i] && has_result(&job->records[i]->view))
            check_bound(job, campaign, i, best);
}
