/* One heuristic for any problem. It runs those that suit the problem in turns of growing length,
 * and gives most of the time to the one that has last found a better state. */
#include "common/penalties/conflicts.h"
#include "common/search/traits.h"
#include "lib/base/bundled.h"
#include "lib/base/clock.h"
#include "lib/base/decimal.h"
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/base/task_end.h"
#include "lib/model/energy.h"
#include "lib/model/model.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* `graft` and `anneal` keep little from one turn to the next, so their first is long. */
#define FIRST_SPARSE_TURN 10.0
#define FIRST_TURN 0.05
/* A turn lasts at least several times the set-up. */
#define SECONDS_PER_TERM 1e-6
#define LIFTING_SECONDS_PER_TERM 1e-6
#define TURN_GROWTH 2.0
/* The first turn takes at most this share of a time limit. */
#define MOST_OF_LIMIT 0.6

enum {
    MOST_CANDIDATES = 4,
    LEAST_DENSE_DEGREE = 64,
    SMALL_WORLD_HOPS = 4,
    LEAST_SMALL_WORLD = 400
};

static const chimera_option options[] = {
    {"sweeps", CHIMERA_OPTION_INTEGER, NULL,
     "run only the most promising heuristic, for the work of about so many sweeps", 1, 1e15},
    {0}};

struct heuristic {
    const char *solver;
    bool takes_start;
    /* The option that ends its run after some work, or NULL, and how much of it makes a sweep. */
    const char *length_key;
    double length_per_sweep;
};

static const struct heuristic tabu = {"tabu", true, "sweeps", 0.5},
                              graft = {"graft", true, "sweeps", 1},
                              selby = {"selby", true, "rounds", 1.0 / 32}, anneal = {"anneal"},
                              bifurcation = {"bifurcation"};

struct candidate {
    struct heuristic heuristic;
    double share;     /* of a turn, while it does not lead */
    const char *keys; /* further ones, or NULL */
    bool is_lifted, is_out;
    double setup_seconds; /* on top of each turn */
};

struct plan {
    struct candidate candidates[MOST_CANDIDATES];
    int count, left_count, leader;
    double turn;
    uint64_t turn_count;
};

struct best {
    int8_t *state;
    double energy;
};

/* One that is not installed drops out at its first turn. */
static void add_candidate(struct plan *plan, struct candidate candidate)
{
    plan->candidates[plan->count++] = candidate;
    plan->left_count++;
}

static bool is_dense(const chimera_model *model)
{
    return 2.0 * model->edge_count >=
           fmin(LEAST_DENSE_DEGREE, 0.25 * model->spin_count) * model->spin_count;
}

/* In such a graph, unlike in a lattice, good states do not differ in separate clusters. */
static bool is_small_world(const chimera_model *model)
{
    const int32_t half = model->spin_count / 2;
    return model->spin_count >= LEAST_SMALL_WORLD && !has_few_within(model, SMALL_WORLD_HOPS, half);
}

/* Slack bits stand in long rows. */
static bool may_have_slack(const chimera_model *model)
{
    bool may_have = false;
    for (int32_t i = 0; i < model->constraint_count; i++)
        may_have |= model->constraints[i].entry_count != 2;
    return may_have;
}

static void add_for_dense(struct plan *plan, const chimera_model *model)
{
    /* Fields settle most spins, which suits a local search. */
    add_candidate(plan, (struct candidate){model->has_fields ? tabu : bifurcation, 0.25});
    add_candidate(plan, model->has_fields ? (struct candidate){bifurcation, 0.1}
                                          : (struct candidate){tabu, 0.25});
}

static void add_for_sparse(struct plan *plan, const chimera_model *model)
{
    const chimera_topology topology = model->layout->topology;
    plan->turn = fmax(plan->turn, FIRST_SPARSE_TURN);
    if (topology == CHIMERA_TOPOLOGY_CHIMERA)
        add_candidate(plan, (struct candidate){selby, 0.5});
    else if (topology == CHIMERA_NO_TOPOLOGY && !model->has_fields && is_small_world(model))
        add_candidate(plan, (struct candidate){anneal, 0.5});
    add_candidate(plan, (struct candidate){graft, 0.25});
    add_candidate(plan, (struct candidate){tabu, 0.1});
}

/* The most promising comes first. */
static struct plan make_plan(const chimera_task *task)
{
    const chimera_model *model = task->model;
    struct plan plan = {.turn = fmax(FIRST_TURN, SECONDS_PER_TERM * model->edge_count)};
    if (!model_is_plain(model)) {
        add_candidate(
            &plan, (struct candidate){tabu, 1, may_have_slack(model) ? "transform: reduce" : NULL});
        return plan;
    }
    const bool may_have_penalties =
        model->has_fields && model->layout->topology == CHIMERA_NO_TOPOLOGY;
    if (may_have_penalties && has_only_conflicts(model)) {
        add_candidate(&plan, (struct candidate){tabu, 0.5});
        if (!is_dense(model))
            add_candidate(&plan, (struct candidate){graft, 0.25});
        return plan;
    }
    const double lifting_seconds = LIFTING_SECONDS_PER_TERM * model->edge_count;
    if (may_have_penalties && lifting_seconds < MOST_OF_LIMIT * task->time_limit)
        add_candidate(&plan,
                      (struct candidate){tabu, 0.5,
                                         "as: lifted, transform: [{use: lift, hard: true}, reduce]",
                                         .is_lifted = true, .setup_seconds = lifting_seconds});
    (is_dense(model) ? add_for_dense : add_for_sparse)(&plan, model);
    return plan;
}

/* `seconds` is INFINITY for the solver's own end. Returns whether it has found a better state. */
static bool take_turn(chimera_host *host, const chimera_task *task, struct candidate *candidate,
                      double seconds, uint64_t seed, struct best *best)
{
    const struct heuristic heuristic = candidate->heuristic;
    const chimera_value *sweeps = host->option(host, "sweeps");
    struct text_builder step;
    FILE *stream = text_builder_open(&step);
    fprintf(stream, "{use: %s, seed: %" PRIu64, heuristic.solver, seed);
    if (candidate->keys)
        fprintf(stream, ", %s", candidate->keys);
    if (sweeps->is_set)
        fprintf(stream, ", %s: %.0f", heuristic.length_key,
                ceil(sweeps->real * heuristic.length_per_sweep));
    if (isfinite(seconds))
        fprintf(stream, ", time_limit: %s", decimal_text(seconds).text);
    if (isfinite(task->target))
        fprintf(stream, ", target: %s",
                decimal_text(objective_of_energy(task->model, task->target)).text);
    fputc('}', stream);
    const double started = wall_seconds();
    const chimera_answer *answer = host->run_solver(host, text_builder_close(&step), task->model,
                                                    heuristic.takes_start ? best->state : NULL);
    free(step.text);
    /* One whose turn has ended during its set-up may do well in a longer one. */
    candidate->is_out = answer->result != CHIMERA_OK && wall_seconds() - started < seconds;
    if (candidate->is_out)
        host->fail(host, "%s: %s", heuristic.solver, answer->message);
    if (!answer->state || (best->state && !(answer->energy < best->energy)))
        return false;
    free(best->state);
    *best =
        (struct best){duplicate(answer->state, (size_t)task->model->spin_count, 1), answer->energy};
    return true;
}

/* The run then has a state even if its time is too short for any set-up. */
static void report_all_zeros(chimera_host *host, const chimera_model *model)
{
    const size_t count = (size_t)model->spin_count;
    int8_t *state = memset(allocate(count, 1), -1, count);
    host->report_state(host, state);
    free(state);
}

static double length_of_turn(const struct plan *plan, const chimera_task *task, int index)
{
    /* So long that only the step's own limit or target ends it. */
    const double endless = 1e9;
    if (!task_has_end(task))
        return INFINITY;
    return plan->left_count == 1
               ? endless
               : plan->turn * (index == plan->leader ? 1 : plan->candidates[index].share) +
                     plan->candidates[index].setup_seconds;
}

/* The leader goes first. */
static void run_round(chimera_host *host, const chimera_task *task, struct plan *plan,
                      struct best *best)
{
    const int first = plan->leader;
    for (int k = 0; k < plan->count && !host->should_stop(host); k++) {
        const int index = (first + k) % plan->count;
        struct candidate *candidate = &plan->candidates[index];
        if (candidate->is_out)
            continue;
        if (plan->candidates[plan->leader].is_out)
            plan->leader = index;
        /* The first has the run's own seed, and so does what it would do alone. */
        const uint64_t seed =
            plan->turn_count == 0 ? task->seed : random_derive(task->seed, plan->turn_count) >> 33;
        if (take_turn(host, task, candidate, length_of_turn(plan, task, index), seed, best))
            plan->leader = index;
        plan->left_count -= candidate->is_out;
        plan->turn_count += !candidate->is_out;
    }
    plan->turn *= TURN_GROWTH;
}

/* Constraints that `lift` has made hard may exclude the optimum, so that turn is an extra one. */
static void run_briefly(chimera_host *host, const chimera_task *task, struct plan *plan,
                        struct best *best)
{
    for (int i = 0; i < plan->count && !host->should_stop(host); i++) {
        struct candidate *candidate = &plan->candidates[i];
        if (!candidate->heuristic.length_key)
            continue;
        take_turn(host, task, candidate, INFINITY, task->seed, best);
        plan->turn_count += !candidate->is_out;
        if (!candidate->is_out && !candidate->is_lifted)
            return;
    }
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    struct plan plan = make_plan(task);
    plan.turn = fmin(plan.turn, fmax(MOST_OF_LIMIT * task->time_limit, 1e-5));
    struct best best = {NULL, INFINITY};
    if (task->start)
        best = (struct best){duplicate(task->start, (size_t)task->model->spin_count, 1),
                             host->report_state(host, task->start)};
    else
        report_all_zeros(host, task->model);
    if (host->option(host, "sweeps")->is_set)
        run_briefly(host, task, &plan, &best);
    else
        do
            run_round(host, task, &plan, &best);
        while (plan.left_count > 0 && task_has_end(task) && !host->should_stop(host));
    host->statistic(host, "turns", (double)plan.turn_count);
    const bool has_state = best.state || host->should_stop(host);
    free(best.state);
    return has_state ? CHIMERA_OK : CHIMERA_FAILED;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "search"),
                  .summary = "finds a good state of any problem, with the heuristics that suit it",
                  .options = options,
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 1,
                  .solve = solve};
