/* A run's reads, split into jobs, and their answers turned into samples. */
#ifndef DWAVE_SAMPLING_H
#define DWAVE_SAMPLING_H

#include "placement.h"

struct sampling {
    chimera_host *host;
    const struct machine *machine;
    const struct placement *placement;
    uint64_t seed;
    int64_t reads, gauges, jobs_per_gauge;
    size_t job_count;
    double anneal_seconds;
    struct job_timing timing;

    double reads_taken, broken_chains, mismatches;
    json_t *total_timing;
};

/* Reads the options `reads`, `gauges` and `anneal_time`. The placement may come later. */
bool sampling_plan(struct sampling *sampling, chimera_host *host, const struct machine *machine,
                   int32_t qubit_count, struct error *error);
/* The machine time that a job will take, and all of them. */
double sampling_job_seconds(const struct sampling *sampling, size_t job);
double sampling_seconds(const struct sampling *sampling);

/* All but its label. The caller releases it. */
json_t *sampling_job(const struct sampling *sampling, size_t job);
/* Reports the samples, unless the answer does not fit the job. */
bool sampling_take(struct sampling *sampling, size_t job, const json_t *answer,
                   struct error *error);
/* Puts the statistics into the record, and frees them. */
void sampling_finish(struct sampling *sampling);

#endif
