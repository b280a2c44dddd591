/* "Prove this": reduces the problem, and lets the exact solvers race on each part.
 *
 * The host applies transforms and splits components, so this solver runs itself on the parts. */
#include "certificate.h"
#include "common/annealing/temperatures.h"
#include "common/parallel/memory_room.h"
#include "common/penalties/conflicts.h"
#include "common/search/traits.h"
#include "lib/base/bundled.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/base/task_end.h"
#include "lib/model/constraints.h"
#include "lib/model/model.h"
#include "race.h"

#include <math.h>

/* A solver that needs less than this goes before any transform. */
#define QUICK_SECONDS_PER_TERM 7e-7
#define LEAST_QUICK_SECONDS 1.5e-4
#define MOST_QUICK_SECONDS 5e-4
/* What a transform needs for each term. On a very large problem, it would use up a short time limit
 * before any bound is known. */
#define TRANSFORM_SECONDS_PER_TERM 3e-6
#define TRANSFORM_BYTES_PER_TERM 400
#define NEGLIGIBLE_TRANSFORM_SECONDS 0.2
#define TRANSFORM_SHARE_OF_TIME 0.1
/* It is the simpler one to check, so reduce has to make a difference. */
#define ADVANTAGE_OF_PLAIN_CERTIFICATE 1.25
enum { QUICKLY_CERTIFIED_SPINS = 100 };
/* harden's bounds take too long past this. */
enum { MOST_LIFTED_SPINS = 1200 };

static const chimera_option options[] = {
    {"reduce", CHIMERA_OPTION_BOOLEAN, "true", "first try the transform reduce"},
    {"lift", CHIMERA_OPTION_BOOLEAN, "true", "try to prove a penalty form through its constraints"},
    {"certificate", CHIMERA_OPTION_BOOLEAN, "false",
     "use only what can be checked, and store the proof of the bound"},
    {"solvers", CHIMERA_OPTION_TEXT, NULL,
     "the exact solvers to choose among; by default all that give an estimate", .is_list = true},
    {"search_share", CHIMERA_OPTION_REAL, "0.2",
     "the share of a time limit that search gets if the proof is late", 0, 0.4},
    {"largest", CHIMERA_OPTION_INTEGER, NULL, "skip a problem with more spins than this", 0, 1e15},
    {0}};

struct run {
    chimera_host *host;
    const chimera_model *model;
    struct progress progress;
    struct race race;
    struct argument argument;
    bool needs_certificate;
    bool may_lift, may_harden;
    double refused_advantage; /* reduce has been tried for one this great; at first INFINITY */
};

static bool is_over(const struct run *run)
{
    return run->progress.is_proved || run->host->should_stop(run->host);
}

static bool can_afford_transform(const struct run *run)
{
    const double terms = term_count_of(run->model), seconds = TRANSFORM_SECONDS_PER_TERM * terms;
    return seconds <= NEGLIGIBLE_TRANSFORM_SECONDS ||
           (seconds <= TRANSFORM_SHARE_OF_TIME * run->progress.task.time_limit &&
            TRANSFORM_BYTES_PER_TERM * terms <= memory_room_of(&run->progress.task).bytes);
}

/* For a step that has solvers of its own to choose, and so no rivals. Frees the step. Returns
 * whether it has taken the problem. */
static bool delegate(struct run *run, const char *choice, char *step)
{
    struct progress *progress = &run->progress;
    struct text_builder argument = {0};
    const chimera_supervision supervision = {sizeof supervision, keep_share_of_search, progress,
                                             run->needs_certificate ? text_builder_open(&argument)
                                                                    : NULL};
    bool is_taken = can_afford_transform(run) && prepare_step(progress, 0);
    if (is_taken) {
        text_statistic(run->host, "chose", choice);
        is_taken = run_step(progress, step, &supervision)->result == CHIMERA_OK;
    }
    free(step);
    if (run->needs_certificate) {
        text_builder_close(&argument);
        is_taken &= argument.length > 0 && progress->task.start;
        if (argument.length > 0)
            argument_keep(&run->argument, &argument, progress->bound);
        free(argument.text);
    }
    run->race.has_run |= is_taken;
    return is_taken;
}

static bool may_be_lifted(const chimera_model *model)
{
    if (!model_is_plain(model) || !model->has_fields ||
        model->layout->topology != CHIMERA_NO_TOPOLOGY || model->spin_count > MOST_LIFTED_SPINS ||
        has_only_conflicts(model))
        return false;
    struct spin_graph graph = spin_graph_of_model(model);
    const bool may_be = may_have_penalties(&graph);
    spin_graph_free(&graph);
    return may_be;
}

/* Returns whether nothing is left to do. So do the next two. */
static bool try_lift(struct run *run)
{
    const bool is_due = run->may_lift && may_be_lifted(run->model);
    run->may_lift = false;
    return is_due &&
           delegate(run, "harden",
                    format_text("use: harden, transform: lift, certificate: %s",
                                run->needs_certificate ? "true" : "false")) &&
           (run->needs_certificate || is_over(run));
}

/* The parts have to be small enough to make up for the loss of a specialist. */
static bool try_reduce(struct run *run)
{
    const double advantage = fmax(greatest_advantage(&run->race.candidates),
                                  run->needs_certificate ? ADVANTAGE_OF_PLAIN_CERTIFICATE : 1);
    if (!(advantage < run->refused_advantage))
        return false;
    run->refused_advantage = advantage;
    char *keys = inherited_keys(run->host);
    char *step = format_text("use: auto, as: reduced, reduce: false, %s, largest: %.0f, %s", keys,
                             floor(run->model->spin_count / advantage),
                             run->needs_certificate
                                 ? "certificate: true, transform: {use: reduce, certificate: true}"
                                 : "transform: reduce");
    free(keys);
    return delegate(run, "reduce", step);
}

static bool try_harden(struct run *run)
{
    const bool is_due = run->may_harden;
    run->may_harden = false;
    return is_due && delegate(run, "harden", copy_text("use: harden")) && is_over(run);
}

/* A first bound is seldom a proof, so one that is sure may cost more. */
static struct candidate *first_leader(struct candidates *candidates)
{
    const double premium = 3;
    struct candidate *cheapest = cheapest_candidate(candidates, NULL, INFINITY);
    struct candidate *sure = cheapest && !(cheapest->estimate.seconds > 0)
                                 ? take_promised_proof(candidates, NULL, premium * cheapest->budget)
                                 : NULL;
    return sure ? sure : cheapest;
}

static void prove(struct run *run)
{
    struct candidates *candidates = &run->race.candidates;
    const double quick_seconds =
        fmin(fmax(QUICK_SECONDS_PER_TERM * term_count_of(run->model), LEAST_QUICK_SECONDS),
             MOST_QUICK_SECONDS);
    struct candidate *leader = NULL;
    do {
        leader = leader ? leader : cheapest_candidate(candidates, NULL, quick_seconds);
        /* reduce would spoil the squares that lift looks for. */
        if (!leader && (try_lift(run) || try_reduce(run) || try_harden(run)))
            return;
        leader = leader ? leader : first_leader(candidates);
        if (!leader || !(prepare_step(&run->progress, leader->estimate.first_bound_seconds) ||
                         run->needs_certificate))
            return;
        leader = race_lead(&run->race, leader);
    } while (!is_over(run) && !(run->needs_certificate && run->race.has_run));
}

static void settle_for_search(struct run *run)
{
    chimera_host *host = run->host;
    if (run->progress.task.start && host->should_stop(host))
        return;
    if (host->find_plugin(host, CHIMERA_SOLVER, "sdp") ||
        host->find_plugin(host, CHIMERA_SOLVER, "cbc"))
        host->log(host, CHIMERA_LOG_NOTE,
                  "a proof needs more time or memory, so auto only looks for a good state");
    else
        host->log(host, CHIMERA_LOG_WARNING,
                  "no exact solver for this graph is installed, so auto only "
                  "looks for a good state; `chimera-run --describe sdp` says what is missing");
    text_statistic(host, "chose", "a heuristic");
    run_search(&run->progress, INFINITY);
}

static void run_race(struct run *run, const chimera_task *task)
{
    chimera_host *host = run->host;
    const chimera_model *model = run->model;
    const bool may_transform = !task_wants_census(task) &&
                               (!run->needs_certificate || can_compose_certificate(host, task));
    run->may_lift = may_transform && host->option(host, "lift")->integer;
    run->may_harden =
        may_transform && soft_constraint_count(model) > 0 && model->product_count == 0;
    const bool may_reduce =
        may_transform && host->option(host, "reduce")->integer &&
        (!run->needs_certificate || model->spin_count > QUICKLY_CERTIFIED_SPINS);
    run->refused_advantage = may_reduce ? INFINITY : 0;
    run->race = (struct race){&run->progress, candidates_find(host, task, run->needs_certificate),
                              run->needs_certificate, .bound = -INFINITY};
    prove(run);
    /* The record's bound is the best of all steps, so the certificate has to be that step's. */
    if (run->argument.bytes && run->argument.bound >= run->race.bound && run->progress.task.start)
        store_composed_certificate(&run->progress, &run->argument);
    free(run->argument.bytes);
    run->argument.bytes = NULL;
    candidates_free(&run->race.candidates);
}

static void do_without_certificate(struct run *run, const char *uncovered)
{
    char *reason = format_text("none: certificates do not cover %s", uncovered);
    text_statistic(run->host, "certificate", reason);
    run->host->log(run->host, CHIMERA_LOG_WARNING,
                   "there will be no certificate, since certificates do not cover %s", uncovered);
    run->needs_certificate = false;
    free(reason);
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    const chimera_model *model = task->model;
    const chimera_value *largest = host->option(host, "largest");
    if (largest->is_set && model->spin_count > largest->integer)
        return host->skip(host, "the problem has %d spins, and largest is %s", model->spin_count,
                          largest->text);
    struct run run = {host, model, progress_start(host, task),
                      .needs_certificate = host->option(host, "certificate")->integer};
    if (run.needs_certificate && (!model_has_only_hard_rows(model) || task_wants_census(task)))
        do_without_certificate(&run, task_wants_census(task) ? "counts or lists"
                                                             : "soft constraints or products");
    run_race(&run, task);
    if (run.needs_certificate && !run.race.has_run && task->is_whole_problem) {
        text_statistic(host, "certificate",
                       host->find_plugin(host, CHIMERA_SOLVER, "sdp")
                           ? "none: sdp needs more memory"
                           : "none: it takes sdp, which is not installed");
        run.needs_certificate = false;
        run_race(&run, task);
    }
    /* What is left of a time limit after the exact solvers have given up goes to search. */
    if (!run.race.has_run)
        settle_for_search(&run);
    else if (!is_over(&run) && run.progress.search_seconds > 0 && !run.needs_certificate)
        prepare_step(&run.progress, INFINITY);
    progress_free(&run.progress);
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "auto"),
                  .summary =
                      "proves any problem: reduces it, and picks an exact solver for each part",
                  .options = options,
                  .flags = CHIMERA_EXACT | CHIMERA_COUNTS_WORK | CHIMERA_TAKES_CENSUS |
                           CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 3,
                  .solve = solve,
                  .helpers = "solver/enumeration solver/eliminate transform/reduce"};
