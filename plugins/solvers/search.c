/* One heuristic for any problem. It runs those that suit the problem in turns of growing length,
 * and gives most of the time to the one that has last found a better state. */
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

/* `graft` keeps nothing from one turn to the next, so its first is long. */
#define FIRST_SPARSE_TURN 2.0
#define FIRST_TURN 0.05
/* A turn lasts at least several times the set-up. */
#define SECONDS_PER_TERM 5e-7
#define LIFTING_SECONDS_PER_TERM 4e-6
#define TURN_GROWTH 2.0
/* The first turn takes at most this share of a time limit. */
#define MOST_OF_LIMIT 0.4

enum { MOST_CANDIDATES = 4, LEAST_DENSE_DEGREE = 64 };

struct candidate {
    const char *solver, *keys;
    double share; /* of a turn, while it does not lead */
    bool takes_start, is_out;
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

/* The most promising comes first. */
static struct plan make_plan(const chimera_model *model)
{
    struct plan plan = {.turn = fmax(FIRST_TURN, SECONDS_PER_TERM * model->edge_count)};
    if (!model_is_plain(model)) {
        /* Slack bits stand in long rows. */
        bool may_reduce = false;
        for (int32_t i = 0; i < model->constraint_count; i++)
            may_reduce |= model->constraints[i].entry_count != 2;
        add_candidate(&plan,
                      (struct candidate){"tabu", may_reduce ? ", transform: reduce" : "", 1, true});
        return plan;
    }
    const chimera_topology topology = model->layout->topology;
    if (model->has_fields && topology == CHIMERA_NO_TOPOLOGY)
        add_candidate(&plan,
                      (struct candidate){
                          "tabu", ", as: lifted, transform: [{use: lift, hard: true}, reduce]", 0.5,
                          true, .setup_seconds = LIFTING_SECONDS_PER_TERM * model->edge_count});
    if (is_dense(model)) {
        /* Fields settle most spins, which suits a local search. */
        const struct candidate tabu = {"tabu", "", 0.25, true},
                               bifurcation = {"bifurcation", "", 0.25};
        add_candidate(&plan, model->has_fields ? tabu : bifurcation);
        add_candidate(&plan, model->has_fields ? bifurcation : tabu);
        return plan;
    }
    plan.turn = fmax(plan.turn, FIRST_SPARSE_TURN);
    if (topology == CHIMERA_TOPOLOGY_CHIMERA)
        add_candidate(&plan, (struct candidate){"selby", "", 0.5, true});
    add_candidate(&plan, (struct candidate){"graft", "", 0.25, true});
    add_candidate(&plan, (struct candidate){"tabu", "", 0.1, true});
    return plan;
}

/* `seconds` is INFINITY for the solver's own end. Returns whether it has found a better state. */
static bool take_turn(chimera_host *host, const chimera_task *task, struct candidate *candidate,
                      double seconds, uint64_t seed, struct best *best)
{
    struct text_builder step;
    FILE *stream = text_builder_open(&step);
    fprintf(stream, "{use: %s, seed: %" PRIu64 "%s", candidate->solver, seed, candidate->keys);
    if (isfinite(seconds))
        fprintf(stream, ", time_limit: %s", decimal_text(seconds).text);
    if (isfinite(task->target))
        fprintf(stream, ", target: %s",
                decimal_text(objective_of_energy(task->model, task->target)).text);
    fputc('}', stream);
    const double started = wall_seconds();
    const chimera_answer *answer = host->run_solver(host, text_builder_close(&step), task->model,
                                                    candidate->takes_start ? best->state : NULL);
    free(step.text);
    /* One whose turn has ended during its set-up may do well in a longer one. */
    candidate->is_out = answer->result != CHIMERA_OK && wall_seconds() - started < seconds;
    if (candidate->is_out)
        host->fail(host, "%s: %s", candidate->solver, answer->message);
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

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    struct plan plan = make_plan(task->model);
    plan.turn = fmin(plan.turn, fmax(MOST_OF_LIMIT * task->time_limit, 1e-5));
    struct best best = {NULL, INFINITY};
    if (task->start)
        best = (struct best){duplicate(task->start, (size_t)task->model->spin_count, 1),
                             host->report_state(host, task->start)};
    else
        report_all_zeros(host, task->model);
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
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 1, .solve = solve};
