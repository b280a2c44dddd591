#include "sampling.h"

#include "common/sapi/qp_answer.h"
#include "encoding.h"
#include "lib/base/memory.h"
#include "lib/base/order.h"
#include "lib/base/random.h"
#include "selection.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { MAX_JOBS = 2000 };

bool sampling_plan(struct sampling *sampling, chimera_host *host, const struct machine *machine,
                   int32_t qubit_count, struct error *error)
{
    sampling->host = host;
    sampling->machine = machine;
    sampling->reads = host->option(host, "reads")->integer;
    sampling->gauges = host->option(host, "gauges")->integer;
    sampling->anneal_seconds = host->option(host, "anneal_time")->real;
    sampling->timing = machine_timing(machine, qubit_count, sampling->anneal_seconds);
    if (sampling->gauges > sampling->reads)
        return FAIL(error, "there are more gauges than reads");
    int64_t parts = sampling->gauges > 0 ? sampling->gauges : 1;
    int64_t capacity = parts * sampling->timing.most_reads;
    sampling->jobs_per_gauge = (sampling->reads + capacity - 1) / capacity;
    sampling->job_count = (size_t)(parts * sampling->jobs_per_gauge);
    if (sampling->job_count > MAX_JOBS)
        return FAIL(error, "this would take %zu jobs, and a run can have %d; use repeat",
                    sampling->job_count, MAX_JOBS);
    return machine_check_anneal_time(machine, sampling->anneal_seconds, error);
}

static int64_t reads_of(const struct sampling *sampling, size_t job)
{
    int64_t count = (int64_t)sampling->job_count;
    return sampling->reads / count + ((int64_t)job < sampling->reads % count);
}

double sampling_job_seconds(const struct sampling *sampling, size_t job)
{
    return sampling->timing.per_job + (double)reads_of(sampling, job) * sampling->timing.per_read;
}

double sampling_seconds(const struct sampling *sampling)
{
    return (double)sampling->job_count * sampling->timing.per_job +
           (double)sampling->reads * sampling->timing.per_read;
}

/* The signs of a job's gauge, and the terms that the machine gets. */
struct gauged {
    int8_t *signs;
    struct terms terms;
};

static struct gauged gauged_problem(const struct sampling *sampling, size_t job)
{
    const struct embedded_problem *problem = sampling->placement->problem;
    uint64_t gauge = job % (sampling->job_count / (size_t)sampling->jobs_per_gauge);
    struct random random = random_seeded(random_derive(sampling->seed, gauge));
    struct gauged gauged = {allocate((size_t)problem->spin_count, 1)};
    for (int32_t spin = 0; spin < problem->spin_count; spin++)
        gauged.signs[spin] = sampling->gauges > 0 && random_below(&random, 2) ? -1 : 1;
    double field_limit = machine_weight_limit(sampling->machine, "h_range");
    const struct range ranges[] = {sampling->placement->couplings, {-field_limit, field_limit}};
    for (size_t i = 0; i < problem->terms.count; i++) {
        chimera_term term = problem->terms.items[i];
        bool is_field = term.v == CHIMERA_NONE;
        double weight = sampling->placement->scale * term.weight * gauged.signs[term.u] *
                        (is_field ? 1 : gauged.signs[term.v]);
        /* Rounding must not take a weight out of range. */
        terms_add(&gauged.terms, term.u, term.v,
                  fmin(fmax(weight, ranges[is_field].low), ranges[is_field].high));
    }
    return gauged;
}

static void gauged_free(struct gauged *gauged)
{
    free(gauged->signs);
    free(gauged->terms.items);
}

json_t *sampling_job(const struct sampling *sampling, size_t job)
{
    const struct embedded_problem *problem = sampling->placement->problem;
    const json_t *solver = sampling->machine->solver;
    json_t *identity = json_object_get(solver, "identity");
    struct gauged gauged = gauged_problem(sampling, job);
    json_t *data =
        encode_problem(sampling->machine, &gauged.terms, problem->qubits, problem->spin_count);
    gauged_free(&gauged);
    return json_pack(
        "{s:o, s:s, s:o, s:{s:I, s:f, s:b, s:s}}", "solver",
        identity ? json_incref(identity) : json_pack("{s:s}", "name", solver_name(solver)), "type",
        "ising", "data", data, "params", "num_reads", (json_int_t)reads_of(sampling, job),
        "annealing_time", rint(1e9 * sampling->anneal_seconds) / 1e3, "auto_scale", false,
        "answer_mode", "histogram");
}

/* By spin of the problem, its column in the answer. NULL unless the answer has just its qubits. */
static size_t *find_columns(const struct sampling *sampling, const struct qp_answer *answer)
{
    const struct embedded_problem *problem = sampling->placement->problem;
    size_t count = (size_t)problem->spin_count, *columns = allocate(count, sizeof *columns);
    memset(columns, 0xff, count * sizeof *columns);
    bool fits = answer->qubit_count == count;
    for (size_t column = 0; fits && column < count; column++) {
        int32_t node = target_node(&sampling->machine->target, answer->qubits[column]);
        const int32_t *found = bsearch(&node, problem->qubits, count, sizeof node, compare_int32);
        fits = found && columns[found - problem->qubits] == SIZE_MAX;
        if (fits)
            columns[found - problem->qubits] = column;
    }
    if (fits)
        return columns;
    free(columns);
    return NULL;
}

static bool has_energy(const struct terms *terms, const int8_t *spins, double claimed)
{
    double energy = 0, size = 0;
    for (const chimera_term *term = terms->items; term < terms->items + terms->count; term++) {
        energy += term->weight * (spins[term->u] * (term->v == CHIMERA_NONE ? 1 : spins[term->v]));
        size += fabs(term->weight);
    }
    return fabs(energy - claimed) <= 1e-6 * size;
}

/* Each read of a state with tied chains gets draws of its own. */
static void report_reads(struct sampling *sampling, const int8_t *spins, int64_t count,
                         struct random *random, int8_t *state)
{
    while (count > 0) {
        struct vote vote = placement_restore(sampling->placement, spins, random, state);
        int64_t share = vote.used_chance ? 1 : count;
        sampling->broken_chains += (double)share * vote.broken_share;
        sampling->host->report_sample(sampling->host, state, share);
        count -= share;
    }
}

static void report_rows(struct sampling *sampling, size_t job, const struct qp_answer *answer,
                        const size_t *columns)
{
    const struct placement *placement = sampling->placement;
    struct gauged gauged = gauged_problem(sampling, job);
    /* The gauges have the streams below MAX_JOBS. */
    struct random random = random_seeded(random_derive(sampling->seed, MAX_JOBS + job));
    bool draws_ties = sampling->host->option(sampling->host, "ties")->choice != TIES_UP;
    int8_t *spins = allocate(answer->qubit_count, 1);
    int8_t *state = allocate((size_t)placement->model->spin_count, 1);
    for (size_t row = 0; row < answer->row_count; row++) {
        for (size_t spin = 0; spin < answer->qubit_count; spin++)
            spins[spin] = qp_answer_spin(answer, row, columns[spin]);
        sampling->mismatches += !has_energy(&gauged.terms, spins, answer->energies[row]);
        for (size_t spin = 0; spin < answer->qubit_count; spin++)
            spins[spin] = (int8_t)(spins[spin] * gauged.signs[spin]);
        report_reads(sampling, spins, answer->counts[row], draws_ties ? &random : NULL, state);
    }
    free(spins);
    free(state);
    gauged_free(&gauged);
}

bool sampling_take(struct sampling *sampling, size_t job, const json_t *json, struct error *error)
{
    struct qp_answer answer;
    if (!qp_answer_decode(&answer, json, error))
        return false;
    int64_t reads = 0;
    for (size_t row = 0; row < answer.row_count; row++)
        reads += answer.counts[row];
    size_t *columns = find_columns(sampling, &answer);
    bool fits = (columns || FAIL(error, "the answer is for other qubits than the job")) &&
                (reads == reads_of(sampling, job) ||
                 FAIL(error, "the answer has %" PRId64 " reads, not %" PRId64, reads,
                      reads_of(sampling, job)));
    if (fits) {
        report_rows(sampling, job, &answer, columns);
        sampling->total_timing = sampling->total_timing ? sampling->total_timing : json_object();
        add_timing(sampling->total_timing, sampling->reads_taken, json_object_get(json, "timing"),
                   (double)reads);
        sampling->reads_taken += (double)reads;
    }
    free(columns);
    qp_answer_free(&answer);
    return fits;
}

void sampling_finish(struct sampling *sampling)
{
    chimera_host *host = sampling->host;
    if (!sampling->total_timing)
        return;
    host->statistic(host, "mean_broken_chains", sampling->broken_chains / sampling->reads_taken);
    host->statistic(host, "energy_mismatches", sampling->mismatches);
    if (sampling->mismatches > 0)
        host->log(host, CHIMERA_LOG_WARNING,
                  "%.0f of the machine's states do not have the energy that it gave for them; "
                  "the record has their true energies",
                  sampling->mismatches);
    report_timing(host, sampling->total_timing, sampling->reads_taken);
    json_decref(sampling->total_timing);
}
