#include "host/store/record_writer.h"

#include "host/base/json_text.h"
#include "host/store/environment.h"
#include "host/store/violations.h"
#include "lib/base/names.h"
#include "lib/layout/topology.h"
#include "lib/model/gap.h"
#include "lib/model/model.h"

#include <math.h>
#include <string.h>

#define TOO_MANY_DIGITS                                                                            \
    "the weights span too many digits for this solver to close the gap; try the solver auto, "     \
    "smaller penalties, or a tolerance"
#define EMPTY_LIST "{\"state\": null, \"lowest\": []}"
#define NO_STATES "{\"state\": null}"

static void set_number(json_t *object, const char *key, double value)
{
    json_object_set_new(object, key, json_of_number(value));
}

static void set_text(json_t *object, const char *key, const char *text)
{
    json_object_set_new(object, key, json_of_text(text));
}

static void set_seconds(json_t *object, const char *key, double seconds)
{
    set_number(object, key, rint(1e6 * seconds) / 1e6);
}

/* A whole number keeps all its digits, also where a double would not. */
static json_t *json_of_objective(const chimera_model *model, struct score score)
{
    bool is_decimal = !model->integers || model->integers->denominator == 1;
    if (!is_decimal || fabs(score.objective) < EXACT_INTEGER_LIMIT ||
        fabs(score.objective) >= 0x1p63)
        return json_of_number(score.objective);
    struct long_decimal whole = {long_decimal_in_place(score.exact, 0), 0};
    return long_decimal_in_place(whole, score.exact.exponent) == score.exact.mantissa
               ? json_integer((json_int_t)whole.mantissa)
               : json_of_number(score.objective);
}

static json_t *json_of_feasible_objective(const chimera_model *model, struct score score,
                                          struct infeasibility infeasibility)
{
    return infeasibility.broken_count > 0 ? json_null() : json_of_objective(model, score);
}

static json_t *json_of_bound(const struct outcome *outcome, double gap)
{
    if (gap == 0)
        return json_of_objective(outcome->model, outcome->score);
    return json_of_number(objective_below(outcome->model, outcome->score, gap));
}

/* A failed run has no result, but its states still refute false bounds. */
static void set_best_seen(json_t *record, double objective, double energy)
{
    json_object_set_new(record, "best_seen",
                        json_pack("{s:o, s:o}", "objective", json_of_number(objective), "energy",
                                  json_of_number(energy)));
}

static void add_no_objective(json_t *record, const struct outcome *outcome, chimera_status status)
{
    static const char *const nulled[] = {"objective", "bound", "energy", "bound_energy"};
    set_text(record, "status", status_name(status));
    if (*outcome->message.message)
        set_text(record, "message", outcome->message.message);
    for (size_t i = 0; i < COUNT_OF(nulled); i++)
        set_text(record, nulled[i], NULL);
    if (outcome_is_feasible(outcome))
        set_best_seen(record, outcome->score.objective, outcome->score.energy);
    if (status == CHIMERA_STATUS_UNKNOWN) {
        double gap = outcome_gap(outcome, outcome->bound, INFINITY);
        json_object_set_new(record, "bound", json_of_bound(outcome, gap));
        set_number(record, "bound_energy", decimal_sum(outcome->score.energy, -gap));
    }
}

static void add_verdict(json_t *record, const struct run *run, const struct outcome *outcome)
{
    const chimera_model *model = outcome->model;
    const struct score score = outcome->score;
    double gap = outcome_gap(outcome, outcome->bound, outcome->claimed_gap);
    double tolerance = tolerance_at(model, solve_step_tolerance(run->step, model), score.objective);
    set_text(record, "status",
             status_name(gap <= tolerance ? CHIMERA_STATUS_OPTIMAL : CHIMERA_STATUS_FEASIBLE));
    if (*outcome->message.message)
        set_text(record, "message", outcome->message.message);
    else if (gap > tolerance && gap_is_lost_in_rounding(model, gap))
        set_text(record, "message", TOO_MANY_DIGITS);
    json_object_set_new(record, "objective", json_of_objective(model, score));
    json_object_set_new(record, "bound", json_of_bound(outcome, gap));
    set_number(record, "energy", score.energy);
    set_number(record, "bound_energy", decimal_sum(score.energy, -gap));
    if (tolerance > 0)
        set_number(record, "tolerance", tolerance * fabs(model->objective_scale));
}

static void add_result(json_t *record, const struct run *run, const struct outcome *outcome)
{
    const chimera_model *model = outcome->model;
    set_text(record, "problem", model ? problem_name(model->problem) : NULL);
    set_text(record, "sense", model ? sense_name(model->sense) : NULL);
    if (!model || outcome->result != CHIMERA_OK)
        add_no_objective(record, outcome,
                         outcome->result == CHIMERA_SKIPPED ? CHIMERA_STATUS_SKIPPED
                                                            : CHIMERA_STATUS_FAILED);
    else if (!outcome_is_feasible(outcome))
        add_no_objective(record, outcome,
                         outcome->bound == INFINITY ? CHIMERA_STATUS_INFEASIBLE
                                                    : CHIMERA_STATUS_UNKNOWN);
    else
        add_verdict(record, run, outcome);
    if (outcome->result == CHIMERA_OK && outcome->census.wants_degeneracy &&
        (outcome->census.degeneracy || outcome->bound == INFINITY))
        set_text(record, "degeneracy",
                 outcome->bound == INFINITY ? "0" : outcome->census.degeneracy);
    if (!isnan(run->target))
        set_number(record, "target", run->target);
}

static void add_shape(json_t *record, const chimera_model *model)
{
    json_t *size = json_pack("{s:i, s:i, s:i}", "variables", model->spin_count, "couplings",
                             model->edge_count, "fields", model_field_count(model));
    if (model->constraint_count > 0)
        set_number(size, "constraints", model->constraint_count);
    if (model->product_count > 0)
        set_number(size, "products", model->product_count);
    json_object_set_new(record, "size", size);
    struct graph_name graph = layout_graph_name(model->layout);
    json_object_set_new(record, "graph", *graph.text ? json_string(graph.text) : json_null());
}

static json_t *trace_of(const struct outcome *outcome)
{
    json_t *trace = json_array();
    for (size_t i = 0; outcome->result == CHIMERA_OK && i < outcome->trace_count; i++) {
        struct trace_point point = outcome->trace[i];
        json_t *entry = json_object();
        set_seconds(entry, "seconds", point.seconds);
        set_number(entry, "objective", point.objective);
        json_object_set_new(
            entry, "bound",
            json_of_bound(outcome, outcome_gap(outcome, point.bound, point.claimed_gap)));
        json_array_append_new(trace, entry);
    }
    return trace;
}

static void add_samples(json_t *record, const struct outcome *outcome)
{
    json_t *histogram = json_array();
    double reads = 0;
    for (size_t i = 0; i < outcome->sample_count; i++) {
        struct sample_count sample = outcome->samples[i];
        double objective = copysign(1, outcome->model->objective_scale) * sample.cost;
        json_array_append_new(
            histogram, json_pack("[o, I]", json_of_number(objective), (json_int_t)sample.count));
        reads += (double)sample.count;
    }
    if (outcome->model->constraint_count > 0)
        set_number(record, "feasible_reads", reads);
    reads += outcome->broken_reads;
    set_number(record, "reads", reads);
    double given = outcome->seconds_per_read;
    set_number(record, "seconds_per_read",
               isnan(given) ? outcome->seconds / reads
               : given > 0  ? given
                            : NAN);
    json_object_set_new(record, "histogram", histogram);
    json_t *multiplicities = multiplicities_describe(&outcome->multiplicities);
    if (multiplicities)
        json_object_set_new(record, "multiplicities", multiplicities);
    if (outcome->times_broken)
        json_object_set_new(record, "violation_counts",
                            violations_rank(outcome->model, outcome->times_broken));
}

/* A generator that ran for this problem heads its chain. */
static void add_origin(json_t *record, const struct run *run, const struct chain *chain,
                       const struct tally *tally)
{
    json_t *transforms = json_array();
    chain_describe_run(chain, tally, transforms);
    json_object_set_new(record, "transforms", transforms);
    const struct step *generator = &run->instance->set->generator;
    if (chain->count > 0 && chain->stages[0].call.step == generator) {
        json_t *entry = json_array_get(transforms, 0);
        if (json_object_size(json_object_get(entry, "statistics")) == 0)
            json_object_del(entry, "statistics");
        json_object_set(record, "generator", entry);
        json_array_remove(transforms, 0);
    } else if (generator->plugin) {
        json_object_set_new(record, "generator", step_to_json(generator));
    }
}

static void add_method(json_t *record, const struct run *run, const struct problem *problem,
                       const struct outcome *outcome, const struct tally *tally)
{
    json_t *statistics = json_object_get(outcome->details, "statistics");
    json_object_set_new(record, "statistics", statistics ? json_incref(statistics) : json_object());
    static const char *const optional[] = {"files", "inner_plugins"};
    for (size_t i = 0; i < COUNT_OF(optional); i++)
        if (json_object_size(json_object_get(outcome->details, optional[i])) > 0)
            json_object_set(record, optional[i], json_object_get(outcome->details, optional[i]));

    json_t *step = step_to_json(&run->step->solver), *keys = settings_to_json(&run->step->keys);
    json_object_del(keys, "sets"); /* these do not determine the run */
    json_object_del(keys, "repeat");
    json_object_update_new(step, keys);
    json_object_set_new(record, "step", step);

    add_origin(record, run, &problem->chain, tally);
    json_t *private_transforms = json_object_get(outcome->details, "transforms");
    for (size_t i = 0; i < json_array_size(private_transforms); i++)
        json_object_set_new(json_array_get(private_transforms, i), "private", json_true());
    json_array_extend(json_object_get(record, "transforms"), private_transforms);
    json_object_set_new(record, "environment", environment_describe());
    set_number(record, "store_format", STORE_FORMAT);
}

static void print_label(FILE *stream, const char *label)
{
    putc_unlocked('"', stream);
    for (const char *at = label; *at; at++) {
        if ((unsigned char)*at < ' ') {
            fprintf(stream, "\\u%04x", *at);
            continue;
        }
        if (*at == '"' || *at == '\\')
            putc_unlocked('\\', stream);
        putc_unlocked(*at, stream);
    }
    putc_unlocked('"', stream);
}

/* States are streamed. As objects of Jansson they take five times the instructions, and the samples
 * of one record may have millions of spins. */
static void print_state(FILE *stream, const chimera_model *model, const int8_t *state)
{
    const char *low = model->problem == CHIMERA_ISING ? ": -1" : ": 0";
    fputs("\"state\": {", stream);
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        fputs_unlocked(spin > 0 ? ", " : "", stream);
        print_label(stream, model->labels[spin]);
        fputs_unlocked(state[spin] > 0 ? ": 1" : low, stream);
    }
    fputc('}', stream);
    json_t *violations = violations_describe(model, state);
    for (void *at = json_object_iter(violations); at; at = json_object_iter_next(violations, at)) {
        char *text = json_to_text(json_object_iter_value(at));
        fprintf(stream, ", \"%s\": %s", json_object_iter_key(at), text);
        free(text);
    }
    json_decref(violations);
}

static void print_best_reads(FILE *stream, const chimera_model *model,
                             const struct best_reads *reads)
{
    for (size_t i = 0; i < reads->count; i++) {
        json_t *objective =
            json_of_feasible_objective(model, reads->items[i].score, reads->items[i].infeasibility);
        char *text = json_to_text(objective);
        fprintf(stream, "%s{\"objective\": %s, \"count\": %lld, ",
                i > 0 ? ", " : ", \"samples\": [", text, (long long)reads->items[i].count);
        print_state(stream, model, reads->items[i].state);
        fputs(i + 1 < reads->count ? "}" : "}]", stream);
        free(text);
        json_decref(objective);
    }
}

static void print_lowest(FILE *stream, const chimera_model *model,
                         const struct claimed_census *census)
{
    for (size_t i = 0; census->has_list && i < census->state_count; i++) {
        json_t *objective = json_of_objective(model, model_score(model, census->states[i]));
        char *text = json_to_text(objective);
        fprintf(stream, "%s{\"objective\": %s, ", i > 0 ? ", " : ", \"lowest\": [", text);
        print_state(stream, model, census->states[i]);
        fputs(i + 1 < census->state_count ? "}" : "}]", stream);
        free(text);
        json_decref(objective);
    }
}

/* The record's `original` gets its objective, and the states get all of it. */
static char *write_states(json_t *record, const struct problem *problem,
                          const struct outcome *outcome, struct tally *tally, struct chance *chance)
{
    const int8_t *state = outcome->state;
    struct text_builder builder;
    FILE *stream = text_builder_open(&builder);
    fputc('{', stream);
    print_state(stream, problem->model, state);
    const chimera_model *original = problem->chain.original;
    int8_t *restored =
        original ? chain_restore_sample(&problem->chain, state, tally, chance) : NULL;
    tally_keep(tally);
    if (restored && first_invalid_spin(original, restored) == CHIMERA_NONE) {
        json_t *entry = json_object();
        set_text(entry, "problem", problem_name(original->problem));
        set_text(entry, "sense", sense_name(original->sense));
        const struct infeasibility infeasibility = infeasibility_of(original, restored);
        json_object_set_new(
            entry, "objective",
            json_of_feasible_objective(original, model_score(original, restored), infeasibility));
        if (infeasibility.broken_count > 0 && !json_object_get(record, "message"))
            json_object_set_new(
                record, "message",
                json_sprintf(
                    "mapped back, the state breaks %d of the original problem's constraints",
                    infeasibility.broken_count));
        json_object_set_new(record, "original", entry);
        fputs(", \"original\": {", stream);
        print_state(stream, original, restored);
        fputc('}', stream);
    }
    free(restored);
    print_best_reads(stream, problem->model, &outcome->best_reads);
    print_lowest(stream, problem->model, &outcome->census);
    fputc('}', stream);
    return text_builder_close(&builder);
}

struct record_text record_write(const struct run *run, const struct problem *problem,
                                const struct outcome *outcome)
{
    bool is_solved = outcome->result == CHIMERA_OK;
    json_t *record = json_pack(
        "{s:o, s:o, s:o, s:I, s:I}", "set", json_of_text(run->instance->set->name), "instance",
        json_of_text(run->instance->name), "solver", json_of_text(run->step->label), "repeat",
        (json_int_t)run->repeat, "seed", (json_int_t)run->seed);
    if (run->step->is_simulated)
        json_object_set_new(record, "simulated", json_true());
    add_result(record, run, outcome);
    if (outcome->model)
        add_shape(record, outcome->model);
    set_seconds(record, "seconds", outcome->seconds);
    set_seconds(record, "seconds_to_best", is_solved ? outcome->seconds_to_best : NAN);
    set_seconds(record, "cpu_seconds", outcome->cpu_seconds);
    if (outcome->earlier.seconds > 0)
        set_seconds(record, "resumed_at", outcome->earlier.seconds);
    set_text(record, "stopped_by", outcome->stopped_by);
    const bool has_reads = outcome->sample_count > 0 || outcome->broken_reads > 0,
               keeps_state = is_solved && outcome->bound < INFINITY;
    struct chance *chance = has_reads ? &(struct chance){run->seed} : NULL;
    struct tally tally = is_solved ? tally_copy(&outcome->tally) : (struct tally){0};
    char *states =
        keeps_state
            ? write_states(record, problem, outcome, &tally, chance)
            : copy_text(is_solved && outcome->census.wanted_count > 0 ? EMPTY_LIST : NO_STATES);
    if (is_solved && has_reads)
        add_samples(record, outcome);
    json_object_set_new(record, "trace", trace_of(outcome));
    add_method(record, run, problem, outcome, &tally);
    tally_free(&tally);
    struct record_text text = {json_to_text(record), states};
    if (keeps_state && problem->chain.original && !json_object_get(record, "original"))
        record_withdraw(&text, "a state was restored whose spins are not all -1 or 1");
    json_decref(record);
    return text;
}

void record_withdraw(struct record_text *text, const char *message)
{
    static const char *const nulled[] = {"objective", "bound", "energy", "bound_energy",
                                         "seconds_to_best"};
    static const char *const dropped[] = {"original",         "reads",     "feasible_reads",
                                          "seconds_per_read", "histogram", "violation_counts",
                                          "multiplicities",   "degeneracy"};
    json_t *record = json_loads(text->summary, 0, NULL);
    set_text(record, "status", status_name(CHIMERA_STATUS_FAILED));
    set_text(record, "message", message);
    set_best_seen(record, json_number_at(record, "objective"), json_number_at(record, "energy"));
    for (size_t i = 0; i < COUNT_OF(nulled); i++)
        set_text(record, nulled[i], NULL);
    for (size_t i = 0; i < COUNT_OF(dropped); i++)
        json_object_del(record, dropped[i]);
    json_object_set_new(record, "trace", json_array());
    record_text_free(text);
    *text = (struct record_text){json_to_text(record), copy_text(NO_STATES)};
    json_decref(record);
}
