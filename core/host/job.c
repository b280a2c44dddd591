#include "host/job.h"

#include "host/frame.h"
#include "host/interrupt.h"
#include "host/log.h"
#include "host/record_writer.h"
#include "lib/decimal.h"
#include "lib/random.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

bool campaign_must_stop(const struct campaign *campaign)
{
    enum { MOST_REFUSALS_IN_A_ROW = 3 };
    return interrupt_count() > 0 || campaign->refusals_in_a_row >= MOST_REFUSALS_IN_A_ROW;
}

/* Derived seeds have 31 bits, which every random number generator and JSON reader can take. */
static uint64_t seed_of(const struct experiment *experiment, const struct solve_step *step,
                        size_t repeat)
{
    const chimera_value *own = solve_step_key(step, "seed");
    uint64_t seed = own->is_set ? (uint64_t)own->integer : experiment->seed;
    return repeat == 0 ? seed : random_derive(seed, repeat) >> 33;
}

void job_open(struct job *job, struct campaign *campaign, const struct instance *instance)
{
    struct experiment *experiment = campaign->experiment;
    *job = (struct job){instance, allocate(1, sizeof *job->problem)};
    for (size_t solver = 0; solver < experiment->solver_count; solver++) {
        const struct solve_step *step = &experiment->solvers[solver];
        size_t count = solve_step_run_count(step, instance->set->name);
        for (size_t repeat = 0; repeat < count; repeat++)
            if (shard_has_run(campaign->shard, experiment, instance, solver, repeat))
                *APPEND(job->runs, job->run_count) = (struct run){
                    instance, step, solver, (int64_t)repeat, seed_of(experiment, step, repeat)};
    }
    job->records = allocate(job->run_count, sizeof(struct record *));
    bool is_left_to_others = job->run_count == 0 && campaign->shard.count > 0;
    job->known_objective =
        is_left_to_others ? NAN : problem_known_objective(job->problem, experiment, instance);
}

/* How much better `objective` is than `other`, in the record's sense. */
static double lead(const struct record *record, double objective, double other)
{
    return record->view.sense == CHIMERA_MAXIMISE ? objective - other : other - objective;
}

/* Among the first `count` runs; or NULL. */
static const struct record *best_record(const struct job *job, size_t count)
{
    const struct record *best = NULL;
    for (size_t i = 0; i < count; i++) {
        const struct record *record = job->records[i];
        if (record_has_state(record) &&
            (!best || lead(best, record->view.objective, best->view.objective) > 0))
            best = record;
    }
    return best;
}

/* False while a run of an earlier step has not ended. */
static bool find_best_known(const struct job *job, const struct run *run, double *target)
{
    size_t earlier = 0;
    for (; job->runs[earlier].step->position < run->step->position; earlier++)
        if (!job->records[earlier])
            return false;
    const struct record *best = best_record(job, earlier);
    *target = job->known_objective;
    if (best && !(lead(best, *target, best->view.objective) > 0))
        *target = best->view.objective;
    if (isnan(*target) && run->repeat == 0)
        log_message(LOG_WARNING, "%s: no value is known, so %s runs without a target",
                    job->instance->name, run->step->label);
    return true;
}

const struct run *job_take_run(struct job *job, const struct campaign *campaign)
{
    if (job->taken_count == job->run_count)
        return NULL;
    struct run *run = &job->runs[job->taken_count];
    const chimera_value *target = solve_step_key(run->step, "target");
    run->target = target->is_set ? target->real : NAN;
    if (solve_step_wants_best_known(run->step) && !find_best_known(job, run, &run->target))
        return NULL;
    char *numbers = format_text("%" PRId64 " %" PRIu64 " %s", run->repeat, run->seed,
                                isnan(run->target) ? "" : decimal_text(run->target).text);
    struct hash hash = hash_start();
    problem_hash(campaign->experiment, job->instance, &hash);
    solve_step_hash(run->step, &hash);
    hash_text(&hash, numbers);
    run->key = hash_digest(hash);
    free(numbers);
    job->taken_count++;
    return run;
}

/* Only one that need not be run again, unless nothing is to be run at all. */
static struct record *stored_record(const struct campaign *campaign, const struct run *run,
                                    bool warns)
{
    struct record *record =
        record_find(run, &campaign->store, &campaign->experiment->registry, warns);
    if (campaign->solves_nothing || record_is_complete(record))
        return record;
    record_free(record);
    return NULL;
}

bool job_resume_run(struct job *job, const struct campaign *campaign, const struct run *run)
{
    struct record *record =
        campaign->repeats_stored_runs ? NULL : stored_record(campaign, run, true);
    job->records[run - job->runs] = record;
    job->ended_count += record != NULL;
    return record != NULL;
}

/* Takes over the text. `may_store` false keeps it in memory alone. */
static struct record *file_record(struct campaign *campaign, const struct run *run,
                                  struct record_text text, bool may_store)
{
    const struct store *store = &campaign->store;
    struct record *record = allocated(record_parse(run, &text));
    struct error error;
    record->unstored = text;
    if (!store->folder || !may_store)
        return record;
    if (!store_write(store, run->key, &text, &error)) {
        log_message(LOG_ERROR, "%s", error.message);
        campaign->has_lost_records = true;
        campaign->refusals_in_a_row++;
        return record;
    }
    campaign->refusals_in_a_row = 0;
    record_text_free(&record->unstored);
    if (record_is_complete(record))
        store_drop_journal(store, run->key);
    return record;
}

const struct record *job_end_run(struct job *job, struct campaign *campaign, const struct run *run,
                                 const struct outcome *outcome)
{
    /* Another command may have stored the run meanwhile, and both then go on from its result. A
     * forced repeat that is interrupted must not cost the result that was there. */
    bool is_interrupted = strcmp(outcome->stopped_by, "interrupt") == 0;
    bool may_replace = campaign->repeats_stored_runs && !is_interrupted;
    struct record *record = may_replace ? NULL : stored_record(campaign, run, false);
    if (!record)
        record = file_record(campaign, run, record_write(run, job->problem, outcome),
                             !campaign->solves_nothing);
    job->records[run - job->runs] = record;
    job->ended_count++;
    return record;
}

static void withdraw(struct job *job, struct campaign *campaign, size_t index, const char *witness,
                     double objective)
{
    struct record_text text;
    struct record *record = job->records[index];
    if (!record_copy_text(record, &campaign->store, &text))
        text = (struct record_text){copy_text("{}")};
    char *message =
        format_text(FALSE_BOUND_MESSAGE ": its bound was %s, and %s reached %s",
                    decimal_text(record->view.bound).text, witness, decimal_text(objective).text);
    log_message(LOG_ERROR, "%s, %s: failed: %s", job->instance->name, job->runs[index].step->label,
                message);
    record_withdraw(&text, message);
    job->records[index] = file_record(campaign, &job->runs[index], text, true);
    record_free(record);
    free(message);
}

/* For rounding alone. A tolerance that the host chose is of that size, but one that the user chose
 * excuses no false bound. */
static double slack_of(const struct record *record, const struct solve_step *step)
{
    bool is_users = record->view.tolerance == solve_step_key(step, "tolerance")->real;
    return 1e-15 * fabs(record->view.objective) + (is_users ? 1e-4 : 1) * record->view.tolerance;
}

static void check_known_value(const struct job *job, const struct record *best, const char *solver)
{
    double known = job->known_objective;
    if (lead(best, best->view.objective, known) > 1e-15 * fabs(known) + best->view.tolerance)
        log_message(LOG_WARNING, "%s: %s reached %s, which beats the known value %s%s",
                    job->instance->name, solver, decimal_text(best->view.objective).text,
                    decimal_text(known).text,
                    job->instance->known_is_proved ? ", marked as proved" : "");
}

/* A planted optimum has a state behind it. A value from a table may be mistaken, and only warns. */
static void check_bound(struct job *job, struct campaign *campaign, size_t index,
                        const char *witness, double objective)
{
    const struct record *record = job->records[index];
    double slack = slack_of(record, job->runs[index].step);
    bool contradicts_known = lead(record, job->known_objective, record->view.bound) > slack;
    if (lead(record, objective, record->view.bound) > slack)
        withdraw(job, campaign, index, witness, objective);
    else if (contradicts_known && job->instance->set->has_known_optima)
        withdraw(job, campaign, index, "the planted state", job->known_objective);
    else if (contradicts_known)
        log_message(LOG_WARNING, "%s: the bound %s of %s contradicts the known value %s",
                    job->instance->name, decimal_text(record->view.bound).text,
                    job->runs[index].step->label, decimal_text(job->known_objective).text);
}

void job_conclude(struct job *job, struct campaign *campaign)
{
    const struct record *best = best_record(job, job->run_count);
    if (best) {
        const char *witness = campaign->experiment->solvers[best->view.solver].label;
        double objective = best->view.objective;
        check_known_value(job, best, witness);
        for (size_t i = 0; i < job->run_count; i++)
            if (record_has_state(job->records[i]))
                check_bound(job, campaign, i, witness, objective);
    }
    job_close(job);
}

void job_close(struct job *job)
{
    if (job->problem)
        problem_free(job->problem);
    free(job->problem);
    free(job->runs);
    job->problem = NULL;
    job->runs = NULL;
}

void job_free(struct job *job)
{
    job_close(job);
    for (size_t i = 0; i < job->run_count; i++)
        record_free(job->records[i]);
    free(job->records);
}
