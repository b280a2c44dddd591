#include "host/campaign/scheduler.h"

#include "host/base/log.h"
#include "host/campaign/cross_check.h"
#include "host/campaign/progress.h"
#include "host/process/output.h"
#include "host/store/ledger.h"
#include "lib/base/clock.h"
#include "lib/model/model.h"

#include <string.h>

/* A batch holds its models in memory, and a large one has no short runs. */
enum { MOST_BATCH_BYTES = 1 << 20 };

struct scheduler {
    struct campaign *campaign;
    struct job *jobs;                /* a ring, if the instances are streamed */
    struct model_list *stream;       /* or NULL */
    size_t first_open, opened_count; /* the jobs before first_open are final */
    struct supervisor supervisor;
    size_t running_count;
    const struct run *waiting; /* for another command to finish it */
    struct batch batch;        /* that is being filled */
    size_t batch_bytes;
    size_t batch_size;           /* 1 in an experiment, so that all its runs are timed alike */
    const struct run **returned; /* from batches that were left unfinished; the next is the last */
    size_t returned_count;
    struct progress progress;
    bool prints_json;
};

static struct job *job_at(const struct scheduler *scheduler, size_t index)
{
    return &scheduler->jobs[index % scheduler->campaign->experiment->instance_count];
}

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
}

/* A blank line ends its records. */
static void forget_streamed(struct job *job)
{
    struct instance *instance = (struct instance *)job->instance;
    fputc('\n', output());
    job_free(job);
    free((char *)instance->name);
    free((char *)instance->fault);
    *instance = (struct instance){0};
}

static void conclude_jobs(struct scheduler *scheduler, bool even_unfinished)
{
    for (size_t i = scheduler->first_open; i < scheduler->opened_count; i++) {
        struct job *job = job_at(scheduler, i);
        if (job->problem && (even_unfinished || job->ended_count == job->run_count)) {
            cross_check(job, scheduler->campaign);
            scheduler->campaign->has_failed_runs |= job_has_failed_run(job);
            job_close(job);
            if (scheduler->stream)
                model_free(job->instance->model);
        }
        if (!job->problem && i == scheduler->first_open) {
            scheduler->first_open++;
            if (scheduler->prints_json)
                print_records(scheduler->campaign, job);
            if (scheduler->stream)
                forget_streamed(job);
        }
    }
    fflush(output());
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

/* A slot is free for as long as the batch is being filled. */
static void launch_batch(struct scheduler *scheduler, int claim)
{
    struct campaign *campaign = scheduler->campaign;
    struct worker *slot = worker_launch(&scheduler->supervisor, &scheduler->batch,
                                        &campaign->experiment->registry, &campaign->store);
    slot->outcome.chain = &job_of(scheduler, slot->run)->problem->chain; /* a stream has none */
    slot->claim = claim;
    scheduler->running_count++;
    scheduler->batch.count = scheduler->batch_bytes = 0;
}

static void add_to_batch(struct scheduler *scheduler, const struct run *run, int claim)
{
    struct batch *batch = &scheduler->batch;
    const chimera_model *model = job_of(scheduler, run)->problem->model;
    batch->items[batch->count].run = run;
    batch->items[batch->count++].model = model;
    scheduler->batch_bytes += model_bytes(model);
    if (batch->count >= scheduler->batch_size || scheduler->batch_bytes > MOST_BATCH_BYTES)
        launch_batch(scheduler, claim);
}

/* False if it has to wait. */
static bool begin_run(struct scheduler *scheduler, const struct run *run)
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
        add_to_batch(scheduler, run, claim);
        return true;
    }
    ledger_release(&campaign->store, run->key, claim);
    return true;
}

/* Whether the stream could give an instance that there is room for. */
static bool wants_streamed(const struct scheduler *scheduler)
{
    return scheduler->stream && !scheduler->stream->has_ended &&
           scheduler->opened_count - scheduler->first_open < STREAMED_INSTANCES &&
           supervisor_free_slot(&scheduler->supervisor) && !scheduler->waiting &&
           !campaign_must_stop(scheduler->campaign);
}

static bool open_job(struct scheduler *scheduler)
{
    const struct experiment *experiment = scheduler->campaign->experiment;
    struct instance *instance =
        &experiment->instances[scheduler->opened_count % experiment->instance_count];
    if (scheduler->stream
            ? !wants_streamed(scheduler) || !model_list_take(scheduler->stream, false, instance)
            : scheduler->opened_count == experiment->instance_count)
        return false;
    struct job *job = job_at(scheduler, scheduler->opened_count++);
    job_open(job, scheduler->campaign, instance);
    scheduler->progress.total += scheduler->stream ? job->run_count : 0;
    return true;
}

/* Begins one run or opens one job. False if there is nothing to do for now. */
static bool advance(struct scheduler *scheduler)
{
    if (!supervisor_free_slot(&scheduler->supervisor) || campaign_must_stop(scheduler->campaign))
        return false;
    if (scheduler->waiting)
        return begin_run(scheduler, scheduler->waiting);
    if (scheduler->returned_count > 0)
        return begin_run(scheduler, scheduler->returned[--scheduler->returned_count]);
    for (size_t i = scheduler->first_open; i < scheduler->opened_count; i++) {
        const struct run *run = job_take_run(job_at(scheduler, i), scheduler->campaign);
        if (run)
            return begin_run(scheduler, run);
    }
    conclude_jobs(scheduler, false);
    return open_job(scheduler);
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

/* Batches grow for as long as their workers finish them. */
static void release_worker(struct scheduler *scheduler, struct worker *worker)
{
    const struct batch *batch = &worker->batch;
    const struct experiment *experiment = scheduler->campaign->experiment;
    bool may_grow = scheduler->stream && worker->position + 1 == batch->count &&
                    worker->outcome.seconds < BATCH_SECONDS;
    for (size_t i = 0; may_grow && i < experiment->solver_count; i++)
        may_grow = may_share_worker(&experiment->solvers[i], &experiment->registry);
    if (!may_grow)
        scheduler->batch_size = 1;
    else if (batch->count == scheduler->batch_size && batch->count < MOST_RUNS_OF_WORKER)
        scheduler->batch_size *= 2;
    for (size_t i = batch->count - 1; i > worker->position; i--)
        scheduler->returned[scheduler->returned_count++] = batch->items[i].run;
    ledger_release(&scheduler->campaign->store, worker->run->key, worker->claim);
    worker_release(&scheduler->supervisor, worker);
    scheduler->running_count--;
}

static void collect_ended(struct scheduler *scheduler, struct worker *worker)
{
    struct experiment *experiment = scheduler->campaign->experiment;
    while (worker->has_outcome) {
        struct error error;
        if (files_are_unchanged(worker->run, experiment, &error))
            end_run(scheduler, worker->run, &worker->outcome);
        else
            end_without_result(scheduler, worker->run, CHIMERA_FAILED, error.message);
        load_inner_plugins(&worker->outcome, &experiment->registry);
        if (!worker_go_on(worker))
            release_worker(scheduler, worker);
    }
}

void schedule_runs(struct campaign *campaign, struct job *jobs, struct model_list *stream,
                   size_t parallel_runs, bool prints_json)
{
    struct scheduler scheduler = {
        campaign,
        jobs,
        stream,
        .batch_size = 1,
        .returned = allocate(parallel_runs * MOST_RUNS_OF_WORKER, sizeof(struct run *)),
        .prints_json = prints_json};
    scheduler.progress =
        (struct progress){stream ? 0 : shard_run_count(campaign->shard, campaign->experiment),
                          .started = wall_seconds()};
    supervisor_start(&scheduler.supervisor, parallel_runs);
    for (;;) {
        progress_draw(&scheduler.progress, &scheduler.supervisor);
        if (advance(&scheduler))
            continue;
        if (scheduler.batch.count > 0 && !campaign_must_stop(campaign))
            launch_batch(&scheduler, CLAIM_IS_NEEDLESS);
        const bool awaits_stream = wants_streamed(&scheduler);
        if (scheduler.running_count == 0 && !awaits_stream &&
            (!scheduler.waiting || campaign_must_stop(campaign)))
            break;
        supervisor_wait(&scheduler.supervisor, awaits_stream ? stream->descriptor : -1,
                        PROGRESS_SECONDS);
        for (size_t i = 0; i < parallel_runs; i++)
            collect_ended(&scheduler, &scheduler.supervisor.workers[i]);
        conclude_jobs(&scheduler, false);
    }
    supervisor_finish(&scheduler.supervisor);
    conclude_jobs(&scheduler, true);
    progress_finish(&scheduler.progress, &campaign->store, campaign->solves_nothing);
    free((void *)scheduler.returned);
}
