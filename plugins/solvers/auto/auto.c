/* "Prove this": reduces the problem, and hands each part to the exact solver that suits it.
 *
 * The host applies transforms and splits components, so this solver runs itself on the parts. */
#include "backtracking.h"
#include "common/parallel/memory_room.h"
#include "common/search/incumbent.h"
#include "enumeration.h"
#include "independent_sets.h"
#include "lib/base/bundled.h"
#include "lib/base/clock.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/model/energy.h"
#include "lib/model/model.h"
#include "rules.h"

#include <math.h>
#include <string.h>

/* Rough figures for each term, which is a spin, a coupling, or a variable in a product or a
 * constraint. The exact solvers set up without looking at the clock, and may need much longer for
 * their first good state. */
#define SETUP_SECONDS_PER_TERM 1e-6
#define FIRST_STATE_SECONDS_PER_TERM 1e-4
#define NEGLIGIBLE_SETUP_SECONDS 0.05
#define LONGEST_WAIT_FOR_STATE 10.0
/* No memory_limit is lower, and reading the cgroup's would slow a small run. */
#define NEGLIGIBLE_BYTES (1 << 20)
/* As incumbent_run_heuristic counts it: graft's first round, and more than any time limit. */
#define FIRST_ROUND_SPINS 16
#define ENDLESS_EFFORT 1e9

#define UNCERTIFIED_MODEL "certificates do not cover soft constraints or products"

static const chimera_option options[] = {
    {"reduce", CHIMERA_OPTION_BOOLEAN, "true", "first try the transform reduce"},
    {"lift", CHIMERA_OPTION_BOOLEAN, "true", "try to prove a penalty form through its constraints"},
    {"certificate", CHIMERA_OPTION_BOOLEAN, "false",
     "use lagrange or sdp without reducing, and store the proof of the bound"},
    {"largest", CHIMERA_OPTION_INTEGER, NULL, "skip a problem with more spins than this", 0, 1e15},
    {0}};

static void record_choice(chimera_host *host, const char *name)
{
    text_statistic(host, "chose", name);
}

/* What the rules have achieved so far. */
struct progress {
    chimera_task task; /* it starts from the best state */
    int8_t *state;
    double energy, bound, deadline;
    bool is_proved, needs_first_state;
};

static double term_count(const chimera_model *model)
{
    double count = (double)model->spin_count + model->edge_count;
    for (int32_t i = 0; i < model->product_count; i++)
        count += model->products[i].degree;
    for (int32_t i = 0; i < model->constraint_count; i++)
        count += model->constraints[i].entry_count;
    return count;
}

/* In one pass: each spin takes the sign that suits its field and the spins before it. */
static void set_greedily(const chimera_model *model, int8_t *state)
{
    double *fields = duplicate(model->fields, (size_t)model->spin_count, sizeof *fields);
    for (int32_t spin = 0, edge = 0; spin < model->spin_count; spin++) {
        state[spin] = fields[spin] > 0 ? -1 : 1;
        for (; edge < model->edge_count && model->edges[edge].u == spin; edge++)
            fields[model->edges[edge].v] += model->edges[edge].coupling * state[spin];
    }
    free(fields);
}

/* Frees it. */
static void take_incumbent(struct progress *progress, struct incumbent *incumbent)
{
    const chimera_model *model = incumbent->model;
    if (incumbent_is_feasible(incumbent)) {
        progress->task.start = memcpy(progress->state, incumbent->state, (size_t)model->spin_count);
        progress->energy = model_energy(model, progress->state);
    }
    incumbent_free(incumbent);
}

/* It may take all the time that is left. The greedy state stands if even its set-up needs more. */
static void run_heuristic(chimera_host *host, struct progress *progress, double effort)
{
    record_choice(host, "a heuristic");
    chimera_task task = progress->task;
    task.time_limit = INFINITY;
    if (!task.start) {
        set_greedily(task.model, progress->state);
        task.start = progress->state;
    }
    struct incumbent incumbent = incumbent_start(host, &task);
    task.start = progress->task.start;
    incumbent_run_heuristic(&incumbent, &task, effort);
    take_incumbent(progress, &incumbent);
    progress->needs_first_state = false;
}

static bool enumerate_by_rule(chimera_host *host, struct progress *progress,
                              const struct rule *rule)
{
    const chimera_task *task = &progress->task;
    const bool is_of_sets = strcmp(rule->solver, INDEPENDENT_SETS) == 0;
    if (model_is_plain(task->model) && !is_of_sets)
        return enumerate(host, task);
    struct incumbent incumbent = incumbent_start(host, task);
    if (rule->role == RULE_SHORTCUT || is_of_sets)
        incumbent_run_heuristic(&incumbent, task, 1);
    const bool is_complete = (is_of_sets ? prove_independent_set : backtrack)(
        &incumbent, rule->most_work > 0 ? rule->most_work : INFINITY);
    take_incumbent(progress, &incumbent);
    return is_complete;
}

/* A part that comes with a state has it from the run on the whole. */
static bool needs_first_state(const chimera_task *task)
{
    return (task->is_whole_problem || !task->start) &&
           FIRST_STATE_SECONDS_PER_TERM * term_count(task->model) >
               fmin(task->time_limit, LONGEST_WAIT_FOR_STATE);
}

static const chimera_answer *run_step(chimera_host *host, const struct progress *progress,
                                      const struct rule *rule)
{
    const chimera_task *task = &progress->task;
    struct text_builder step;
    FILE *stream = text_builder_open(&step);
    fprintf(stream, "{use: %s", rule->solver);
    if (rule->keys)
        fprintf(stream, ", %s", rule->keys);
    if (rule->largest_part)
        fprintf(stream, ", largest: %d, transform: reduce", rule->largest_part(host, task->model));
    if (rule->time_share > 0 && isfinite(progress->deadline))
        fprintf(
            stream, ", time_limit: %.6g",
            fmax(rule->time_share * (progress->deadline - wall_seconds()), SHORTEST_TIME_LIMIT));
    fputc('}', stream);
    const chimera_answer *answer =
        host->run_solver(host, text_builder_close(&step), task->model, task->start);
    free(step.text);
    return answer;
}

static void take_answer(struct progress *progress, const chimera_answer *answer)
{
    progress->is_proved = answer->is_optimal;
    if (answer->result != CHIMERA_OK)
        return;
    progress->bound = fmax(progress->bound, answer->bound);
    if (answer->state && answer->energy < progress->energy) {
        progress->energy = answer->energy;
        progress->task.start =
            memcpy(progress->state, answer->state, (size_t)progress->task.model->spin_count);
    }
}

/* On a very large problem, reducing would use up a short time limit before any bound is known. */
static bool is_worth_trying(const struct progress *progress, const struct rule *rule)
{
    const double reducing_seconds_per_edge = 4e-6, negligible_seconds = 0.2, share_of_time = 0.1;
    const chimera_model *model = progress->task.model;
    if (rule->largest_part)
        return reducing_seconds_per_edge * model->edge_count <=
               fmax(negligible_seconds, share_of_time * progress->task.time_limit);
    return rule->widest_gap == 0 ||
           progress->energy - progress->bound <= rule->widest_gap * model->total_weight;
}

static bool is_affordable(chimera_host *host, const struct progress *progress,
                          const struct rule *rule)
{
    double terms = term_count(progress->task.model);
    double bytes = rule->bytes_per_term * terms;
    double seconds_left = host->should_stop(host) ? 0 : progress->deadline - wall_seconds();
    return rule_certifies(rule) ||
           (SETUP_SECONDS_PER_TERM * terms <= fmax(seconds_left, NEGLIGIBLE_SETUP_SECONDS) &&
            (bytes <= NEGLIGIBLE_BYTES || bytes <= memory_room_of(&progress->task).bytes));
}

static chimera_result apply_rule(chimera_host *host, struct progress *progress,
                                 const struct rule *rule)
{
    if (!is_worth_trying(progress, rule))
        return CHIMERA_SKIPPED;
    double spins = fmin(progress->task.model->spin_count, LONGEST_HEURISTIC_SPINS);
    if (progress->needs_first_state && is_affordable(host, progress, rule))
        run_heuristic(host, progress, FIRST_ROUND_SPINS / spins);
    if (!is_affordable(host, progress, rule))
        return CHIMERA_SKIPPED;
    record_choice(host, rule->largest_part ? "reduce" : rule->solver);
    if (rule_is_built_in(rule)) {
        progress->is_proved = enumerate_by_rule(host, progress, rule);
        return CHIMERA_OK;
    }
    const chimera_answer *answer = run_step(host, progress, rule);
    take_answer(progress, answer);
    if (answer->result == CHIMERA_SKIPPED)
        return host->skip(host, "%s", answer->message);
    return answer->result == CHIMERA_OK ? CHIMERA_OK
                                        : host->fail(host, "%s: %s", rule->solver, answer->message);
}

/* CHIMERA_SKIPPED if a gap is left because the last rule could not be applied. */
static chimera_result follow_rules(chimera_host *host, struct progress *progress)
{
    chimera_result result = CHIMERA_SKIPPED;
    const unsigned roles = RULE_FINAL | RULE_ATTEMPT | RULE_SHORTCUT;
    for (const struct rule *rule = NULL;
         (rule = next_rule(host, progress->task.model, roles, rule));) {
        result = apply_rule(host, progress, rule);
        if (result == CHIMERA_FAILED && rule->role == RULE_SHORTCUT)
            result = CHIMERA_SKIPPED;
        if (result == CHIMERA_SKIPPED && rule_certifies(rule))
            text_statistic(host, "certificate", "none: sdp needs more memory");
        if (result != CHIMERA_SKIPPED && (result == CHIMERA_FAILED || rule->role == RULE_FINAL ||
                                          progress->is_proved || host->should_stop(host)))
            break;
    }
    return result;
}

static chimera_result settle_for_heuristic(chimera_host *host, struct progress *progress)
{
    if (progress->task.start && host->should_stop(host))
        return CHIMERA_OK;
    if (!next_rule(host, progress->task.model, RULE_ATTEMPT, NULL))
        host->log(host, CHIMERA_LOG_WARNING,
                  "no exact solver for this graph is installed, so auto only "
                  "looks for a good state; `chimera-run --describe sdp` says what is missing");
    else
        host->log(host, CHIMERA_LOG_NOTE,
                  "a proof needs more time or memory, so auto only looks for a good state");
    run_heuristic(host, progress, isfinite(progress->deadline) ? ENDLESS_EFFORT : 1);
    return CHIMERA_OK;
}

static void explain_missing_certificate(chimera_host *host, const chimera_model *model)
{
    const struct rule *first = next_rule(host, model, RULE_FINAL, NULL);
    if (!model_has_only_hard_rows(model)) {
        text_statistic(host, "certificate", "none: " UNCERTIFIED_MODEL);
        host->log(host, CHIMERA_LOG_WARNING,
                  "there will be no certificate, since " UNCERTIFIED_MODEL);
    } else if (!(first && rule_certifies(first))) {
        text_statistic(host, "certificate", "none: it takes sdp, which is not installed");
    }
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    const chimera_model *model = task->model;
    const chimera_value *largest = host->option(host, "largest");
    if (largest->is_set && model->spin_count > largest->integer)
        return host->skip(host, "the problem has %d spins, and largest is %s", model->spin_count,
                          largest->text);
    if (host->option(host, "certificate")->integer)
        explain_missing_certificate(host, model);
    struct progress progress = {*task,
                                allocate((size_t)model->spin_count, 1),
                                INFINITY,
                                -INFINITY,
                                wall_seconds() + task->time_limit,
                                .needs_first_state = needs_first_state(task)};
    chimera_result result = follow_rules(host, &progress);
    if (result == CHIMERA_SKIPPED)
        result = settle_for_heuristic(host, &progress);
    free(progress.state);
    return result;
}

static chimera_result check_options(chimera_host *host)
{
    if (host->option(host, "certificate")->integer && host->option(host, "reduce")->integer)
        warn_if_given(host, "reduce", "certificate: false");
    if (host->option(host, "certificate")->integer && host->option(host, "lift")->integer)
        warn_if_given(host, "lift", "certificate: false");
    return CHIMERA_OK;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "auto"),
                  .summary =
                      "proves any problem: reduces it, and picks an exact solver for each part",
                  .options = options,
                  .flags = CHIMERA_EXACT | CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 3,
                  .solve = solve,
                  .check_options = check_options};
