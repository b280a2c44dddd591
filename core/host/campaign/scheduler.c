#include "host/campaign/scheduler.h"

#include "host/base/log.h"
#include "host/campaign/cross_check.h"
#include "host/campaign/progress.h"
#include "host/process/output.h"
#include "host/store/ledger.h"
#include "lib/base/clock.h"

#include <string.h>

struct scheduler {
    struct campaign *campaign;
    struct job *jobs;
    size_t first_open, opened_count; /* the jobs before first_open are final */
    struct supervisor supervisor;
    size_t running_count;
    const struct run *waiting; /* for another command to finish it */
    struct progress progress;
    bool prints_json;
};

static void print_records(struct campaign *campaign, const struct job *job)
{
    log_clear_status();
    for (size_t i = 0; i < job->run_count; i++) {
        char *line = job->records[i] ? record_json(job->records[i], &campaign->store, true) : NULL;
        if (line)
            fprintf(output(), "%s\n", line);
        if (job->records[i] && !line) {
            log_message(LOG_ERROR, "a record of %s has gone from the store", job->instance->name);
            campaign->has_lost_records = true;
        }
        free(line);
    }
    fflush(output());
}

static void conclude_jobs(struct scheduler *scheduler, bool even_unfinished)
{
    for (size_t i = scheduler->first_open; i < scheduler->opened_count; i++) {
        struct job *job = &scheduler->jobs[i];
        if (job->problem && (even_unfinished || job->ended_count == job->run_count)) {
            cross_check(job, scheduler->campaign);
            job_close(job);
        }
        if (!job->problem && i == scheduler->first_open) {
            scheduler->first_open++;
            if (scheduler->prints_json)
                print_records(scheduler->campaign, job);
        }
    }
}

static struct job *job_of(const struct scheduler *scheduler, const struct run *run)
{
    return &scheduler->jobs[run->instance - scheduler->campaign->experiment->instances];
}

static void end_run(struct scheduler *scheduler, const struct run *run,
                    const struct outcome *outcome)
{
    struct job *job = job_of(scheduler, run);
    const struct record *record = job_end_run(job, scheduler->campaign, run, outcome);
    /* A sampler that costs money has left the run to the record of an earlier release. */
    if (strcmp(record->key.hex, run->key.hex) != 0)
        scheduler->progress.resumed++;
    else
        progress_run_ended(&scheduler->progress, run, record);
}

static void end_without_result(struct scheduler *scheduler, const struct run *run,
                               chimera_result result, const char *reason)
{
    struct outcome outcome;
    outcome_start(&outcome, NULL);
    outcome.result = result;
    error_format(&outcome.message, "%s", reason);
    end_run(scheduler, run, &outcome);
}

static int claim_if_remote(struct scheduler *scheduler, const struct run *run)
{
    bool is_remote = run->step->solver.plugin->descriptor.flags & CHIMERA_REMOTE;
    int claim = is_remote ? ledger_claim(&scheduler->campaign->store, run->key) : CLAIM_IS_NEEDLESS;
    if (claim == CLAIM_IS_TAKEN && !scheduler->waiting)
        log_message(LOG_NOTE, "%s, %s: waiting for another command, which is doing this run",
                    run->instance->name, run->step->shown_label);
    scheduler->waiting = claim == CLAIM_IS_TAKEN ? run : NULL;
    return claim;
}

/* The record that an earlier release stored does not fit, or it would have been resumed. */
static bool skip_if_paid_before(struct scheduler *scheduler, const struct run *run)
{
    job_note_earlier_release(job_of(scheduler, run), scheduler->campaign, run);
    if (!*run->earlier_key.hex || !(run->step->solver.plugin->descriptor.flags & CHIMERA_REMOTE))
        return false;
    char *reason = format_text("an earlier release paid for this run, but on a problem with other "
                               "weights; to pay again, give --force or move records/%s.jsonl out "
                               "of the store",
                               run->earlier_key.hex);
    end_without_result(scheduler, run, CHIMERA_SKIPPED, reason);
    free(reason);
    return true;
}

/* False if it has to wait. */
static bool begin_run(struct scheduler *scheduler, const struct run *run, struct worker *slot)
{
    struct campaign *campaign = scheduler->campaign;
    struct job *job = job_of(scheduler, run);
    int claim = campaign->solves_nothing ? CLAIM_IS_NEEDLESS : claim_if_remote(scheduler, run);
    if (claim == CLAIM_IS_TAKEN)
        return false;
    if (job_resume_run(job, campaign, run)) {
        scheduler->progress.resumed++;
    } else if (campaign->solves_nothing) {
        end_without_result(scheduler, run, CHIMERA_FAILED, "the store has no record of this run");
    } else if (problem_load(job->problem, campaign->experiment, job->instance) != CHIMERA_OK) {
        end_without_result(scheduler, run, job->problem->result, job->problem->error.message);
    } else if (!skip_if_paid_before(scheduler, run)) {
        worker_launch(slot, run, job->problem->model, &campaign->experiment->registry,
                      &campaign->store);
        slot->outcome.chain = &job->problem->chain;
        slot->claim = claim;
        scheduler->running_count++;
        return true;
    }
    ledger_release(&campaign->store, run->key, claim);
    return true;
}

/* Begins one run or opens one job. False if there is nothing to do for now. */
static bool advance(struct scheduler *scheduler)
{
    struct worker *slot = supervisor_free_slot(&scheduler->supervisor);
    if (!slot || campaign_must_stop(scheduler->campaign))
        return false;
    if (scheduler->waiting)
        return begin_run(scheduler, scheduler->waiting, slot);
    for (size_t i = scheduler->first_open; i < scheduler->opened_count; i++) {
        const struct run *run = job_take_run(&scheduler->jobs[i], scheduler->campaign);
        if (run)
            return begin_run(scheduler, run, slot);
    }
    const struct experiment *experiment = scheduler->campaign->experiment;
    if (scheduler->opened_count == experiment->instance_count)
        return false;
    conclude_jobs(scheduler, false);
    size_t next = scheduler->opened_count++;
    job_open(&scheduler->jobs[next], scheduler->campaign, &experiment->instances[next]);
    return true;
}

static bool files_are_unchanged(const struct run *run, const struct experiment *experiment,
                                struct error *error)
{
    const struct steps *lists[] = {&experiment->transforms, &run->step->transforms};
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (size_t i = 0; i < lists[list]->count; i++)
            if (!settings_are_unchanged(&lists[list]->items[i].settings, error))
                return false;
    return settings_are_unchanged(&run->instance->set->generator.settings, error) &&
           settings_are_unchanged(&run->step->solver.settings, error) &&
           settings_are_unchanged(&run->step->keys, error);
}

/* Later workers inherit them, and so need not load them, which takes longer than many a proof. */
static void load_inner_plugins(const struct outcome *outcome, struct registry *registry)
{
    const char *name = NULL;
    json_t *revision = NULL;
    json_object_foreach (json_object_get(outcome->details, "inner_plugins"), name, revision)
        registry_find_full_name(registry, name);
}

static void collect_ended(struct scheduler *scheduler)
{
    for (size_t i = 0; i < scheduler->supervisor.slot_count; i++) {
        struct worker *worker = &scheduler->supervisor.workers[i];
        if (worker->run && !worker->child.process) {
            struct error error;
            if (files_are_unchanged(worker->run, scheduler->campaign->experiment, &error))
                end_run(scheduler, worker->run, &worker->outcome);
            else
                end_without_result(scheduler, worker->run, CHIMERA_FAILED, error.message);
            load_inner_plugins(&worker->outcome, &scheduler->campaign->experiment->registry);
            ledger_release(&scheduler->campaign->store, worker->run->key, worker->claim);
            worker_release(worker);
            scheduler->running_count--;
            conclude_jobs(scheduler, false);
        }
    }
}

void schedule_runs(struct campaign *campaign, struct job *jobs, size_t parallel_runs,
                   bool prints_json)
{
    struct scheduler scheduler = {campaign, jobs, .prints_json = prints_json};
    scheduler.progress = (struct progress){shard_run_count(campaign->shard, campaign->experiment),
                                           .started = wall_seconds()};
    supervisor_start(&scheduler.supervisor, parallel_runs);
    for (;;) {
        progress_draw(&scheduler.progress, &scheduler.supervisor);
        if (advance(&scheduler))
            continue;
        if (scheduler.running_count == 0 && (!scheduler.waiting || campaign_must_stop(campaign)))
            break;
        supervisor_wait(&scheduler.supervisor, PROGRESS_SECONDS);
        collect_ended(&scheduler);
    }
    supervisor_finish(&scheduler.supervisor);
    conclude_jobs(&scheduler, true);
    progress_finish(&scheduler.progress, &campaign->store, campaign->solves_nothing);
}
