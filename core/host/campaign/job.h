/* All runs on one instance. They share its model, and each other's results. */
#ifndef HOST_JOB_H
#define HOST_JOB_H

#include "host/engine/outcome.h"
#include "host/plan/shard.h"
#include "host/store/earlier.h"

/* What all jobs of a command share. */
struct campaign {
    struct experiment *experiment;
    struct store store;
    struct shard shard;
    bool repeats_stored_runs, solves_nothing;
    double keeps_runs_after; /* even so, a run that was stored after this time is not repeated */
    bool has_lost_records;   /* the store refused one */
    bool has_failed_runs;
    int refusals_in_a_row;
    struct earlier_records earlier;
};

struct job {
    const struct instance *instance;
    struct problem *problem; /* while the job is open */
    struct run *runs;        /* likewise; by step, then repeat */
    struct record **records; /* by run; NULL until it has ended */
    size_t run_count, taken_count, ended_count;
    double known_objective; /* after the experiment's transforms, or NAN */
};

/* Whether the user has interrupted, or the store keeps refusing records. */
bool campaign_must_stop(const struct campaign *campaign);

void job_open(struct job *job, struct campaign *campaign, const struct instance *instance);

/* The next run, with its target and key. NULL if none is left, or if it must wait for earlier
 * steps to end. */
const struct run *job_take_run(struct job *job, const struct campaign *campaign);
/* Ends the run with its stored record, if there is a complete one. That of another release serves
 * for a remote run, and where nothing is to be solved. */
bool job_resume_run(struct job *job, struct campaign *campaign, const struct run *run);
/* Sets the earlier_key of a run that is about to begin, and might cost money. */
void job_note_earlier_release(struct job *job, struct campaign *campaign, const struct run *run);
const struct record *job_end_run(struct job *job, struct campaign *campaign, const struct run *run,
                                 const struct outcome *outcome);

/* Turns an ended run into a failed one, in the store too. */
void job_withdraw_run(struct job *job, struct campaign *campaign, size_t index, const char *reason);

bool job_has_failed_run(const struct job *job);

/* Lets go of the model and the runs, and keeps the records. */
void job_close(struct job *job);
void job_free(struct job *job);

#endif
