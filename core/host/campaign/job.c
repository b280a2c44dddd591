#include "host/campaign/job.h"

#include "host/base/log.h"
#include "host/plan/sets.h"
#include "host/process/interrupt.h"
#include "host/store/record_writer.h"
#include "host/store/saves.h"
#include "lib/base/decimal.h"
#include "lib/base/random.h"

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
        size_t count = set_run_count(instance->set, step);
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

/* Among the first `count` runs; or NULL. */
static const struct record *best_record(const struct job *job, size_t count)
{
    const struct record *best = NULL;
    for (size_t i = 0; i < count; i++) {
        const struct record *record = job->records[i];
        if (record_has_objective(record) && record_is_better(record, best))
            best = record;
    }
    return best;
}

/* False while a run of an earlier step has not ended. */
static bool find_best_known(const struct job *job, const struct campaign *campaign,
                            const struct run *run, double *target)
{
    size_t earlier = 0;
    for (; job->runs[earlier].step->position < run->step->position; earlier++)
        if (!job->records[earlier])
            return false;
    const struct record *best = best_record(job, earlier);
    *target = job->known_objective;
    if (best && !(record_lead(best, *target, best->view.objective) > 0))
        *target = best->view.objective;
    if (isnan(*target) && run->repeat == 0 && !campaign->solves_nothing)
        log_message(LOG_WARNING, "%s: no value is known, so %s runs without a target",
                    job->instance->name, run->step->label);
    return true;
}

static struct digest key_of(const struct run *run, struct hash hash, bool has_limits)
{
    char *numbers = format_text("%" PRId64 " %" PRIu64 " %s", run->repeat, run->seed,
                                isnan(run->target) ? "" : decimal_text(run->target).text);
    solve_step_hash(run->step, has_limits, &hash);
    hash_text(&hash, numbers);
    free(numbers);
    return hash_digest(hash);
}

const struct run *job_take_run(struct job *job, const struct campaign *campaign)
{
    if (job->taken_count == job->run_count)
        return NULL;
    struct run *run = &job->runs[job->taken_count];
    const chimera_value *target = solve_step_key(run->step, "target");
    run->target = target->is_set ? target->real : NAN;
    if (solve_step_wants_best_known(run->step) &&
        !find_best_known(job, campaign, run, &run->target))
        return NULL;
    struct hash problem = hash_start();
    problem_hash(campaign->experiment, job->instance, &problem);
    run->key = key_of(run, problem, true);
    if (campaign->store.folder)
        run->save_key = key_of(run, problem, false);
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

/* What another release stored of this run, if it is of the same problem; or NULL. */
static struct record *fitting_earlier_record(struct job *job, struct campaign *campaign,
                                             const struct run *run)
{
    struct record *record =
        earlier_record(&campaign->earlier, &campaign->store, run, campaign->experiment);
    if (!record || problem_load(job->problem, campaign->experiment, job->instance) != CHIMERA_OK ||
        !record_fits_model(record, &campaign->store, job->problem->model)) {
        record_free(record);
        return NULL;
    }
    if (campaign->earlier.served_count++ == 0)
        log_message(LOG_NOTE, "some runs are shown as an earlier release stored them, first %s, %s",
                    job->instance->name, run->step->shown_label);
    return record;
}

bool job_resume_run(struct job *job, struct campaign *campaign, const struct run *run)
{
    bool is_repeated =
        campaign->repeats_stored_runs &&
        !(store_record_time(&campaign->store, run->key) > campaign->keeps_runs_after);
    struct record *record = is_repeated ? NULL : stored_record(campaign, run, true);
    if (is_repeated && !campaign->solves_nothing)
        saves_drop(&campaign->store, run->save_key, campaign->keeps_runs_after);
    bool is_remote = run->step->solver.plugin->descriptor.flags & CHIMERA_REMOTE;
    if (!record_is_complete(record) && !is_repeated && (is_remote || campaign->solves_nothing)) {
        struct record *earlier = fitting_earlier_record(job, campaign, run);
        if (earlier)
            record_free(record);
        record = earlier ? earlier : record;
    }
    job->records[run - job->runs] = record;
    job->ended_count += record != NULL;
    return record != NULL;
}

void job_note_earlier_release(struct job *job, struct campaign *campaign, const struct run *run)
{
    uint32_t flags = run->step->solver.plugin->descriptor.flags;
    if (campaign->repeats_stored_runs || !(flags & (CHIMERA_REMOTE | CHIMERA_RUNS_PROGRAMS)))
        return;
    struct record *record =
        earlier_record(&campaign->earlier, &campaign->store, run, campaign->experiment);
    if (record)
        job->runs[run - job->runs].earlier_key = record->key;
    record_free(record);
}

/* A solver may end a little before the time limit, to store its proof in time. */
static bool may_gain_from_higher_limits(const struct run *run, const chimera_record *record)
{
    const double nearly_all = 0.8;
    return record->status != CHIMERA_STATUS_OPTIMAL &&
           (strcmp(record->stopped_by, "memory_limit") == 0 ||
            record->seconds > nearly_all * solve_step_time_limit(run->step));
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
    if (record_is_complete(record) && !may_gain_from_higher_limits(run, &record->view))
        saves_drop(store, run->save_key, INFINITY);
    return record;
}

const struct record *job_end_run(struct job *job, struct campaign *campaign, const struct run *run,
                                 const struct outcome *outcome)
{
    /* Another command may have stored the run meanwhile, and both then go on from its result. A
     * forced repeat that goes wrong must not cost the result that was there. */
    bool is_interrupted = strcmp(outcome->stopped_by, "interrupt") == 0;
    struct record *record = stored_record(campaign, run, false);
    if (!record && *run->earlier_key.hex && outcome->result == CHIMERA_SKIPPED &&
        !imports_changed_since(&run->step->solver.settings,
                               store_record_time(&campaign->store, run->earlier_key)))
        record = fitting_earlier_record(job, campaign, run);
    bool may_store = !campaign->solves_nothing && (!record || outcome->result == CHIMERA_OK);
    if (!record || (campaign->repeats_stored_runs && !is_interrupted)) {
        record_free(record);
        record = file_record(campaign, run, record_write(run, job->problem, outcome), may_store);
    }
    job->records[run - job->runs] = record;
    job->ended_count++;
    return record;
}

void job_withdraw_run(struct job *job, struct campaign *campaign, size_t index, const char *reason)
{
    struct record_text text;
    struct record *record = job->records[index];
    if (!record_copy_text(record, &campaign->store, &text))
        text = (struct record_text){copy_text("{}")};
    log_message(LOG_ERROR, "%s, %s: failed: %s", job->instance->name, job->runs[index].step->label,
                reason);
    record_withdraw(&text, reason);
    /* They may hold the false claim. */
    saves_drop(&campaign->store, job->runs[index].save_key, INFINITY);
    job->records[index] = file_record(campaign, &job->runs[index], text, true);
    record_free(record);
}

bool job_has_failed_run(const struct job *job)
{
    for (size_t i = 0; i < job->run_count; i++)
        if (job->records[i] && job->records[i]->view.status == CHIMERA_STATUS_FAILED)
            return true;
    return false;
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
    *job = (struct job){0};
}
