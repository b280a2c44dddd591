/* Runs a solver on the examples as an experiment would, and holds its answers against the truth. */
#include "host/campaign/dry_run.h"
#include "host/campaign/supervisor.h"
#include "host/cli/conformance/exam.h"
#include "lib/base/decimal.h"
#include "lib/model/gap.h"

#include <math.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* The user's -o time_limit replaces these two. */
#define PROOF_LIMIT "30s"
#define SEARCH_LIMIT "2s"
#define SHORT_LIMIT "200ms"

struct solver_exam {
    struct exam *exam;
    uint32_t flags;
    struct solve_step usual, threaded, hurried;
    const struct solve_step *step; /* the one in use */
    struct store store;
    struct supervisor supervisor;
};

/* The user's step with one more key, unless the plugin has an option of that name. */
static const struct node *with_key(const struct exam *exam, const struct node *step,
                                   const char *key, const char *value)
{
    struct pool *pool = exam->reader.pool;
    struct node *map = node_copy_without(pool, step, NULL);
    if (!options_have(exam->plugin->descriptor.options, key))
        node_put_named(pool, map, key, node_scalar(pool, step->place, value));
    return map;
}

/* The caller frees the outcome. `target` is an energy, or NAN. */
static struct outcome solve(struct solver_exam *self, const struct example *example, double target)
{
    const struct instance instance = {.name = example->name};
    const chimera_value *seed = solve_step_key(self->step, "seed");
    const struct run run = {
        &instance, self->step, .seed = seed->is_set ? (uint64_t)seed->integer : 4711,
        .target = isnan(target) ? NAN : objective_of_energy(example->model, target)};
    struct worker *worker =
        worker_launch(&self->supervisor, &(struct batch){{{&run, example->model}}, 1},
                      self->exam->reader.registry, &self->store);
    while (worker->child.process)
        supervisor_wait(&self->supervisor, -1, 1);
    struct outcome outcome = worker->outcome;
    worker->outcome = (struct outcome){.details = json_incref(outcome.details)};
    worker_release(&self->supervisor, worker);
    return outcome;
}

static enum verdict judge_result(const struct outcome *outcome, struct error *error)
{
    *error = outcome->message;
    if (outcome->result == CHIMERA_SKIPPED)
        return SKIPPED;
    return outcome->result == CHIMERA_OK && !outcome->was_killed ? PASSED : FAILED;
}

static enum verdict judge_answer(uint32_t flags, const struct example *example,
                                 const struct outcome *outcome, struct error *error)
{
    const chimera_model *model = example->model;
    double bound = tighten_bound(model, outcome->bound, outcome->score.energy);
    if (bound_is_refuted(model, bound, example->optimum))
        return FAULT(error, "its bound is the energy %s, but a state has %s",
                     decimal_text(bound).text, decimal_text(example->optimum).text);
    bool needs_proof = flags & CHIMERA_EXACT && example->group != EXTREME_EXAMPLES;
    if (needs_proof && isinf(example->optimum) && outcome->bound != INFINITY)
        return FAULT(error, "it claims to be exact, but did not prove that no state is feasible");
    if (needs_proof && isfinite(example->optimum) &&
        outcome_gap(outcome, outcome->bound, outcome->claimed_gap) >
            tolerance_at(model, NAN, INFINITY))
        return FAULT(
            error,
            "it claims to be exact, but ended at the energy %s with no proof; the optimum is %s",
            decimal_text(outcome->score.energy).text, decimal_text(example->optimum).text);
    if (flags & CHIMERA_SAMPLER && model->spin_count > 0 && outcome->sample_count == 0 &&
        outcome->broken_reads == 0)
        return FAULT(error, "it claims to be a sampler, but reported no sample");
    return PASSED;
}

/* A heuristic may have no end of its own, and gets the optimum as its target. */
static enum verdict check_answer(void *context, const struct example *example, struct error *error)
{
    struct solver_exam *self = context;
    struct outcome outcome =
        solve(self, example,
              self->flags & CHIMERA_EXACT || isinf(example->optimum) ? NAN : example->optimum);
    enum verdict verdict = judge_result(&outcome, error);
    if (verdict == PASSED)
        verdict = judge_answer(self->flags, example, &outcome, error);
    outcome_free(&outcome);
    return verdict;
}

/* A solver that maximises, or mixes up its spins, passes every other check. */
static enum verdict check_quality(void *context, const struct example *example, struct error *error)
{
    double threshold = energy_above_descents(example->model);
    struct outcome outcome = solve(context, example, threshold);
    /* Other checks tell of a run that goes wrong. */
    enum verdict verdict = judge_result(&outcome, error) == PASSED ? PASSED : SKIPPED;
    if (verdict == PASSED && outcome.state &&
        outcome.score.energy > threshold + 1e-9 * fabs(threshold)) {
        error_format(error,
                     "its energy is %s, and any descent gets below %.4g; a solver is to minimise "
                     "H = sum of J s s + sum of h s, so check its signs",
                     decimal_text(outcome.score.energy).text, threshold);
        verdict = WARNED;
    }
    outcome_free(&outcome);
    return verdict;
}

static bool was_cut_off(const struct outcome *outcome)
{
    return strcmp(outcome->stopped_by, "time_limit") == 0;
}

/* A solver that is slow to start may have no state by then. */
static enum verdict check_time_limit(void *context, const struct example *example,
                                     struct error *error)
{
    struct outcome outcome = solve(context, example, NAN);
    enum verdict verdict = judge_result(&outcome, error);
    if (outcome.was_killed)
        verdict = FAULT(error, "it did not stop at a time limit of " SHORT_LIMIT
                               "; call should_stop more often");
    else if (!outcome.state && was_cut_off(&outcome))
        verdict = PASSED;
    outcome_free(&outcome);
    return verdict;
}

static bool are_alike(const struct outcome *first, const struct outcome *second)
{
    bool is_alike = first->state && second->state &&
                    memcmp(first->state, second->state, (size_t)first->model->spin_count) == 0;
    bool has_all_samples =
        strcmp(first->stopped_by, "solver") == 0 && strcmp(second->stopped_by, "solver") == 0;
    return is_alike &&
           (!has_all_samples || (first->sample_count == second->sample_count &&
                                 (first->sample_count == 0 ||
                                  memcmp(first->samples, second->samples,
                                         first->sample_count * sizeof *first->samples) == 0)));
}

/* Only a run that the clock did not stop must repeat, so a search without end gets a target. */
static enum verdict check_seed(void *context, const struct example *example, struct error *error)
{
    struct outcome first = solve(context, example, NAN), second = {0};
    double target = first.state && was_cut_off(&first) ? first.score.energy : NAN;
    if (!isnan(target)) {
        outcome_free(&first);
        first = solve(context, example, target);
    }
    enum verdict verdict = judge_result(&first, error);
    if (verdict == PASSED) {
        /* A seed that comes from the clock shows only in another second. */
        for (time_t ended = time(NULL); time(NULL) == ended;)
            usleep(10000);
        second = solve(context, example, target);
        verdict = judge_result(&second, error);
    }
    if (verdict == PASSED && (was_cut_off(&first) || was_cut_off(&second))) {
        error_format(error, "the clock stopped its runs");
        verdict = SKIPPED;
    } else if (verdict == PASSED && !are_alike(&first, &second)) {
        verdict = FAULT(
            error, "two runs with one seed gave different states; draw all chance from task->seed");
    }
    outcome_free(&first);
    outcome_free(&second);
    return verdict;
}

static enum verdict check_estimate(void *context, const struct example *example,
                                   struct error *error)
{
    const struct solver_exam *self = context;
    const struct run run = {&(struct instance){.name = example->name}, self->step};
    chimera_estimate estimate = {sizeof estimate};
    if (!estimate_run(&run, example->model, self->exam->reader.registry, &estimate, error))
        return SKIPPED;
    if (!(estimate.seconds >= 0 && estimate.memory_bytes >= 0 && estimate.paid_seconds >= 0 &&
          estimate.first_bound_seconds >= 0 && estimate.advantage >= 0))
        return FAULT(error, "an estimate is negative, or no number");
    return estimate.paid_seconds > 0 && !(self->flags & CHIMERA_REMOTE)
               ? FAULT(error, "it costs money, but is not flagged CHIMERA_REMOTE")
               : PASSED;
}

static bool read_steps(struct solver_exam *self)
{
    const struct exam *exam = self->exam;
    const struct node *step = exam->step;
    if (!node_get(step, "time_limit"))
        step =
            with_key(exam, step, "time_limit",
                     self->flags & (CHIMERA_EXACT | CHIMERA_REMOTE) ? PROOF_LIMIT : SEARCH_LIMIT);
    return solve_step_read(&exam->reader, step, &self->usual) &&
           solve_step_read(&exam->reader, with_key(exam, step, "threads", "2"), &self->threaded) &&
           solve_step_read(&exam->reader, with_key(exam, step, "time_limit", SHORT_LIMIT),
                           &self->hurried);
}

bool examine_solver(struct exam *exam)
{
    struct solver_exam self = {exam, exam->plugin->descriptor.flags, .step = &self.usual};
    if (!read_steps(&self) || !store_open(&self.store, exam->reader.error))
        return false;
    supervisor_start(&self.supervisor, 1);
    exam_group(exam, "trivial problems", TRIVIAL_EXAMPLES, check_answer, &self);
    exam_group(exam, "tiny problems", TINY_EXAMPLES, check_answer, &self);
    exam_group(exam, "extreme weights", EXTREME_EXAMPLES, check_answer, &self);
    exam_formulated(exam, exam_group, check_answer, &self);
    if (self.flags & CHIMERA_REMOTE)
        exam_note(exam, "seed", SKIPPED, "a machine's samples need not repeat");
    else
        exam_group(exam, "seed", DEGENERATE_EXAMPLES, check_seed, &self);
    if (!(self.flags & (CHIMERA_EXACT | CHIMERA_REMOTE)))
        exam_group(exam, "beside a descent", MIDDLING_EXAMPLES, check_quality, &self);
    if (exam->plugin->descriptor.estimate)
        exam_group_apart(exam, "estimate", HARD_EXAMPLES, check_estimate, &self);
    self.step = &self.threaded;
    if (!(self.flags & CHIMERA_REMOTE))
        exam_group(exam, "two threads", TINY_EXAMPLES, check_answer, &self);
    self.step = &self.hurried;
    exam_group(exam, "time limit", HARD_EXAMPLES, check_time_limit, &self);
    supervisor_finish(&self.supervisor);
    return true;
}
