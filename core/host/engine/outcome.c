#include "host/engine/outcome.h"

#include "host/base/json_text.h"
#include "host/base/log.h"
#include "host/engine/frame.h"
#include "lib/model/descent.h"
#include "lib/model/gap.h"

#include <math.h>
#include <string.h>

/* Past this many points, the trace keeps one for each 1% of time. */
enum { FULL_TRACE_POINTS = 500 };
/* A sampler that runs for hours must not fill the host's memory. */
enum { UNMERGED_SAMPLES = 1 << 16 };

void outcome_start(struct outcome *outcome, const chimera_model *model)
{
    *outcome = (struct outcome){.model = model,
                                .stopped_by = "solver",
                                .score = {NAN, INFINITY},
                                .claimed_gap = INFINITY,
                                .bound = -INFINITY,
                                .best_read_energy = INFINITY,
                                .seconds_to_best = NAN,
                                .seconds_per_read = NAN};
}

void outcome_fail(struct outcome *outcome, const char *format, ...)
{
    ERROR_FROM_ARGUMENTS(&outcome->message, format);
    outcome->result = CHIMERA_FAILED;
    outcome->is_done = true;
}

static void add_to_trace(struct outcome *outcome, double seconds)
{
    size_t count = outcome->trace_count;
    if (count < FULL_TRACE_POINTS ||
        outcome->trace[count - 1].seconds > 1.01 * outcome->trace[count - 2].seconds)
        (void)APPEND(outcome->trace, outcome->trace_count);
    outcome->trace[outcome->trace_count - 1] =
        (struct trace_point){seconds, outcome_is_feasible(outcome) ? outcome->score.objective : NAN,
                             outcome->bound, outcome->claimed_gap};
}

static int compare_samples(const void *first, const void *second)
{
    const struct sample_count *left = first, *right = second;
    if (left->cost != right->cost)
        return left->cost > right->cost ? 1 : -1;
    return (left->energy > right->energy) - (left->energy < right->energy);
}

static void merge_samples(struct outcome *outcome)
{
    if (outcome->sample_count == 0)
        return;
    qsort(outcome->samples, outcome->sample_count, sizeof *outcome->samples, compare_samples);
    size_t last = 0;
    for (size_t i = 1; i < outcome->sample_count; i++) {
        if (outcome->samples[i].cost == outcome->samples[last].cost &&
            outcome->samples[i].energy - outcome->samples[last].energy <=
                energy_rounding(outcome->model))
            outcome->samples[last].count += outcome->samples[i].count;
        else
            outcome->samples[++last] = outcome->samples[i];
    }
    outcome->sample_count = outcome->merged_count = last + 1;
}

static void count_broken_read(struct outcome *outcome, const int8_t *state, double count)
{
    const chimera_model *model = outcome->model;
    if (!outcome->times_broken)
        outcome->times_broken = allocate((size_t)model->constraint_count, sizeof(double));
    outcome->broken_reads += count;
    for (int32_t i = 0; i < model->constraint_count; i++)
        if (model->constraints[i].softness == CHIMERA_HARD &&
            constraint_violation(model, i, state).mantissa != 0)
            outcome->times_broken[i] += count;
}

static void take_read(struct outcome *outcome, struct kept_read read)
{
    read.cost = copysign(1, outcome->model->objective_scale) * read.score.objective;
    best_reads_add(&outcome->best_reads, read);
    if (read.infeasibility.broken_count > 0)
        count_broken_read(outcome, read.state, (double)read.count);
    else
        *APPEND(outcome->samples, outcome->sample_count) =
            (struct sample_count){read.score.energy, read.cost, read.count};
    if (read.infeasibility.broken_count == 0 &&
        read.score.energy <= outcome->best_read_energy + energy_rounding(outcome->model)) {
        outcome->best_read_energy = fmin(outcome->best_read_energy, read.score.energy);
        multiplicities_add(&outcome->multiplicities, read.state, read.size,
                           wide_energy(outcome->model, read.state), read.count);
    }
    if (outcome->sample_count > 2 * outcome->merged_count + UNMERGED_SAMPLES)
        merge_samples(outcome);
    if (outcome->chain && outcome->chain->original) {
        free(chain_restore(outcome->chain, read.state, &outcome->tally));
        tally_count(&outcome->tally, read.count);
    }
}

static void take_state(struct outcome *outcome, struct message message, const int8_t *state)
{
    const chimera_model *model = outcome->model;
    bool is_sample = message.type == MESSAGE_SAMPLE;
    if (message.size != (uint32_t)model->spin_count ||
        first_invalid_spin(model, state) != CHIMERA_NONE ||
        (is_sample && !(message.number >= 1 && message.number <= 1e12))) {
        outcome_fail(outcome, "the solver sent a state that is not valid");
        return;
    }
    const struct score score = model_score(model, state);
    const struct infeasibility infeasibility = infeasibility_of(model, state);
    if (is_sample)
        take_read(outcome, (struct kept_read){score, 0, (int64_t)message.number, message.size,
                                              (int8_t *)state, infeasibility});
    int order = outcome->state ? infeasibility_compare(infeasibility, outcome->infeasibility) : -1;
    if (order > 0 || (order == 0 && !state_is_better(model, state, score.energy, outcome->state,
                                                     outcome->score.energy)))
        return;
    free(outcome->state);
    outcome->state = duplicate(state, message.size, 1);
    outcome->score = score;
    outcome->infeasibility = infeasibility;
    if (outcome_is_feasible(outcome)) {
        outcome->seconds_to_best = message.seconds;
        add_to_trace(outcome, message.seconds);
    }
}

static void take_done(struct outcome *outcome, struct message message, const char *payload)
{
    outcome->details = json_loadb(payload, message.size, 0, NULL);
    if (!json_is_object(outcome->details)) {
        outcome_fail(outcome, "the worker's closing message is damaged");
        return;
    }
    json_int_t result = json_integer_value(json_object_get(outcome->details, "result"));
    outcome->result =
        result == CHIMERA_OK || result == CHIMERA_SKIPPED ? (chimera_result)result : CHIMERA_FAILED;
    error_format(&outcome->message, "%s", json_text_at(outcome->details, "message"));
    if (*json_text_at(outcome->details, "stopped_by"))
        outcome->stopped_by = json_text_at(outcome->details, "stopped_by");
    outcome->seconds = message.seconds;
    outcome->cpu_seconds = message.number;
    outcome->is_done = true;
}

static void take_census(struct outcome *outcome, struct message message, const char *payload)
{
    struct claimed_census *census = &outcome->census;
    if (message.type == MESSAGE_DEGENERACY) {
        free(census->degeneracy);
        census->degeneracy = copy_span(payload, message.size);
    } else if (message.size != (uint32_t)outcome->model->spin_count || census->has_list) {
        outcome_fail(outcome, "the solver sent a list that is not valid");
    } else {
        census->states = grow_by_one(census->states, census->state_count, sizeof(int8_t *));
        census->states[census->state_count++] = duplicate(payload, message.size, 1);
        census->has_list = message.number == 0;
    }
}

void outcome_take(struct outcome *outcome, struct message message, const char *payload)
{
    switch (message.type) {
    case MESSAGE_STATE:
    case MESSAGE_SAMPLE:
        take_state(outcome, message, (const int8_t *)payload);
        break;
    case MESSAGE_BOUND:
        if (bound_leaves_no_state(outcome->model, message.number)) {
            outcome->bound = INFINITY;
        } else if (isfinite(message.number) && message.number > outcome->bound) {
            outcome->bound = message.number;
            add_to_trace(outcome, message.seconds);
        }
        break;
    case MESSAGE_GAP:
        if (outcome_is_feasible(outcome) && message.number >= 0 &&
            message.number < outcome->claimed_gap) {
            outcome->claimed_gap = message.number;
            add_to_trace(outcome, message.seconds);
        }
        break;
    case MESSAGE_LOWEST:
    case MESSAGE_DEGENERACY:
        take_census(outcome, message, payload);
        break;
    case MESSAGE_READ_TIME:
        outcome->seconds_per_read = message.number;
        break;
    case MESSAGE_RESUMED:
        if (message.size == sizeof outcome->earlier)
            memcpy(&outcome->earlier, payload, message.size);
        break;
    case MESSAGE_CLOCK: /* for the supervisor */
        break;
    case MESSAGE_PROGRESS:
        outcome->progress = fmin(fmax(message.number, 0), 1);
        break;
    case MESSAGE_LOG:
        log_message(message.number == LOG_NOTE ? LOG_NOTE : LOG_WARNING, "%.*s", (int)message.size,
                    payload);
        break;
    case MESSAGE_DONE:
        take_done(outcome, message, payload);
        break;
    default:
        outcome_fail(outcome, "the worker sent a damaged message");
    }
}

double outcome_gap(const struct outcome *outcome, double bound, double claimed_gap)
{
    if (!outcome_is_feasible(outcome))
        return distance_to_bound(outcome->model, bound, outcome->score.energy);
    return fmin(proven_gap(outcome->model, bound, outcome->score.energy), claimed_gap);
}

/* Most false proofs fall to a few flips, even with no other run to refute them. */
static bool descent_refutes_bound(const struct outcome *outcome)
{
    const chimera_model *model = outcome->model;
    int8_t *state = duplicate(outcome->state, (size_t)model->spin_count, 1);
    descend(model, state);
    double bound = tighten_bound(model, outcome->bound, outcome->score.energy);
    bool is_refuted = state_is_feasible(model, state) &&
                      (bound_is_refuted(model, bound, model_energy(model, state)) ||
                       (isfinite(outcome->claimed_gap) &&
                        energy_saved(model, outcome->state, state) > outcome->claimed_gap));
    free(state);
    return is_refuted;
}

static void conclude_state(struct outcome *outcome)
{
    const bool is_infeasible =
        outcome->state ? !outcome_is_feasible(outcome) : outcome->bound == INFINITY;
    if (is_infeasible)
        return;
    if (!outcome->state && strcmp(outcome->stopped_by, "solver") == 0)
        outcome_fail(outcome, "the solver returned without reporting a state");
    else if (!outcome->state)
        outcome_fail(outcome, "the solver had no state when it was stopped (%s)",
                     outcome->stopped_by);
    else if (bound_is_refuted(outcome->model, outcome->bound, outcome->score.energy))
        outcome_fail(outcome, FALSE_BOUND_MESSAGE);
    else if (isfinite(outcome_gap(outcome, outcome->bound, outcome->claimed_gap)) &&
             descent_refutes_bound(outcome))
        outcome_fail(outcome, FALSE_BOUND_MESSAGE ": flips of single spins lead below it");
}

static void conclude_census(struct outcome *outcome)
{
    const struct claimed_census *census = &outcome->census;
    const char *lack = claimed_census_lack(census);
    struct error error;
    if (lack && !*outcome->message.message && outcome->bound < INFINITY)
        error_format(&outcome->message, "the run ended before it had proved %s", lack);
    if (!census->has_list && !census->degeneracy)
        return;
    if (!outcome_is_feasible(outcome) ||
        outcome_gap(outcome, outcome->bound, outcome->claimed_gap) > 0)
        outcome_fail(outcome, "the solver counted or listed states without proving the optimum");
    else if (!claimed_census_check(census, outcome->model, outcome->state, &error))
        outcome_fail(outcome, "%s", error.message);
}

void outcome_conclude(struct outcome *outcome)
{
    merge_samples(outcome);
    best_reads_settle(&outcome->best_reads);
    if (outcome->result == CHIMERA_OK)
        conclude_state(outcome);
    if (outcome->result == CHIMERA_OK)
        conclude_census(outcome);
}

void outcome_free(struct outcome *outcome)
{
    free(outcome->state);
    free(outcome->trace);
    free(outcome->samples);
    free(outcome->times_broken);
    best_reads_free(&outcome->best_reads);
    multiplicities_free(&outcome->multiplicities);
    claimed_census_free(&outcome->census);
    tally_free(&outcome->tally);
    json_decref(outcome->details);
}
