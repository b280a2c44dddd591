/* Proofs on Chimera graphs, from a Lagrangian decomposition into cycles. */
#include "common/search/traits.h"
#include "lib/base/bundled.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/layout/layout.h"
#include "schedule.h"
#include "terms.h"

#include <math.h>

/* The bound is usually slower to settle than the heuristic, which gets more turns later. */
#define FIRST_HEURISTIC_EFFORT 0.1

static const chimera_option options[] = {
    CERTIFICATE_OPTION,
    {"cycles", CHIMERA_OPTION_CHOICE, "cells",
     "the tightest kind of cycle: round 2 x 2 blocks, any through half-cells, or through whole "
     "cells",
     .choices = "blocks half-cells cells"},
    {"branch", CHIMERA_OPTION_BOOLEAN, "true", "hand over to sdp where the bound leaves a gap"},
    {"patient", CHIMERA_OPTION_BOOLEAN, "true",
     "go on with costly attempts when the cheap ones leave a gap; auto does if sdp is missing",
     .choices = "auto"},
    HEURISTIC_OPTION,
    {0}};

struct run {
    chimera_host *host;
    struct relaxation relaxation;
    struct prover prover;
    chimera_result result;
    bool is_open, has_other_certificate;
};

static void describe(const struct run *run)
{
    chimera_host *host = run->host;
    double group_count = 0;
    for (size_t cell = 0; cell < run->relaxation.cell_count; cell++)
        group_count += run->relaxation.variables[CELL_VARIABLES * cell + GROUP].states.count;
    host->statistic(host, "groups", group_count);
    host->statistic(host, "sweeps", run->prover.ascent.sweep_count);
    host->statistic(host, "sweep_seconds", run->prover.ascent.sweep_seconds);
    host->statistic(host, "cycle_visits", run->prover.ascent.visit_count);
    host->statistic(host, "cycles", (double)run->relaxation.cycle_count);
}

/* If sdp is stopped early, its bound may be the weaker one, and its certificate is then replaced.
 */
static void hand_over(struct run *run)
{
    chimera_host *host = run->host;
    struct prover *prover = &run->prover;
    const chimera_model *model = prover->task->model;
    if (!host->option(host, "branch")->integer || !host->find_plugin(host, CHIMERA_SOLVER, "sdp"))
        return;
    proof_close(prover->proof);
    char *step =
        format_text("{use: sdp, certificate: %s, heuristic: %s}", prover->proof ? "true" : "false",
                    prover->uses_heuristic ? "true" : "false");
    const chimera_answer *answer = host->run_solver(host, step, model, prover->incumbent.state);
    free(step);
    if (answer->state)
        incumbent_offer(&prover->incumbent, answer->state);
    if (answer->result == CHIMERA_FAILED)
        run->result = host->fail(host, "sdp: %s", answer->message);
    long double own_bound = model->integers ? ceill(prover->bound) * model->integers->unit
                                            : prover->bound - prover->incumbent.checker_rounding;
    run->has_other_certificate = prover->proof && answer->bound > own_bound;
}

static void ascend(struct team *team, void *context)
{
    struct run *run = context;
    struct prover *prover = &run->prover;
    prover->ascent = ascent_start(run->host, team, &run->relaxation);
    /* A state that satisfies every term is proved by the edges alone. */
    run->is_open = !incumbent_is_proved_by(&prover->incumbent, -prover->incumbent.total_weight) &&
                   raise_bound(prover);
    describe(run);
    ascent_free(&prover->ascent);
}

/* Where the cheap cycles do not suffice, sdp is several times faster than the dear ones. */
static bool is_patient(chimera_host *host)
{
    const chimera_value *patient = host->option(host, "patient");
    return patient->choice == CHIMERA_NONE ? patient->integer
                                           : !host->find_plugin(host, CHIMERA_SOLVER, "sdp");
}

static void start_prover(struct run *run, const chimera_task *task)
{
    chimera_host *host = run->host;
    struct prover *prover = &run->prover;
    *prover = (struct prover){task,
                              incumbent_start(host, task),
                              .random = random_seeded(task->seed),
                              .highest_level = host->option(host, "cycles")->choice,
                              .uses_heuristic = host->option(host, "heuristic")->integer,
                              .is_patient = is_patient(host),
                              .bound = -INFINITY};
    prover->proof = proof_start(&prover->incumbent, task);
    if (prover->uses_heuristic)
        incumbent_run_heuristic(&prover->incumbent, task, FIRST_HEURISTIC_EFFORT);
}

static void conclude(struct run *run)
{
    struct prover *prover = &run->prover;
    const chimera_model *model = prover->task->model;
    incumbent_bound(&prover->incumbent, fmaxl(prover->bound, -prover->incumbent.total_weight));
    int32_t held = model->layout->field_spin;
    if (run->has_other_certificate) {
        proof_discard(prover->proof);
        text_statistic(run->host, "certificate", "that of sdp");
    } else {
        proof_store(prover->proof, &prover->incumbent,
                    held == CHIMERA_NONE ? model->spin_count : held);
    }
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    struct error error;
    enum simd_level level = simd_level_in_use();
    if (!layout_is_chimera(task->model, &error))
        return host->skip(host, "%s", error.message);
    struct run run = {host};
    start_prover(&run, task);
    run.relaxation = relaxation_make(task->model, BUILD_FOR(level, table_kernels));
    assign_costs(&run.relaxation);
    refresh_edges(&run.relaxation);
    host->statistic(host, "threads", team_run(host, task->threads, ascend, &run));
    relaxation_free(&run.relaxation);
    if (run.is_open)
        hand_over(&run);
    conclude(&run);
    incumbent_free(&run.prover.incumbent);
    return run.result;
}

static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    const double seconds_per_spin = 6e-5, bytes_per_term = 1000;
    /* sdp is not much slower up to this size, and far slower past it. */
    const double spins_for_sdp = 1200, least_advantage = 1.5, most_advantage = 6;
    const chimera_model *model = task->model;
    struct error error;
    if (!layout_is_chimera(model, &error))
        return host->skip(host, "%s", error.message);
    estimate->first_bound_seconds = seconds_per_spin * model->spin_count;
    estimate->memory_bytes = bytes_per_term * term_count_of(model);
    estimate->advantage =
        fmin(fmax(model->spin_count / spins_for_sdp, least_advantage), most_advantage);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {
    BUNDLED(SOLVER, "lagrange"),
    .summary = "exact on Chimera graphs of any size, by a bound from cycles, and then by sdp",
    .options = options,
    .flags = CHIMERA_EXACT | CHIMERA_COUNTS_WORK,
    .results_revision = 3,
    .solve = solve,
    .estimate = estimate};
