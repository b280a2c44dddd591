#include "record.h"

#include "certificate.h"
#include "lib/base/json_values.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/energy.h"
#include "lib/model/gap.h"

#include <string.h>

/* Of the total weight: how far the margins of the host and of a solver may part the two gaps. */
#define MARGIN_WITH_UNIT 4e-15
#define MARGIN_WITHOUT_UNIT 1e-10

struct run {
    const chimera_record *record;
    const json_t *json;
    const chimera_model *model;
    double tolerance; /* as an energy */
    int8_t *state;
    struct error *error;
};

/* A record cannot grant itself more than its step's key `tolerance` does. */
static double allowed_tolerance(const struct run *run)
{
    double scale = fabs(run->model->objective_scale);
    double given = json_number_at(json_object_get(run->json, "step"), "tolerance") / scale;
    return fmin(run->record->tolerance / scale,
                tolerance_at(run->model, given, run->record->objective));
}

static bool read_recorded_state(const struct run *run)
{
    const chimera_model *model = run->model;
    const json_t *values = json_object_get(run->json, "state");
    if (run->record->problem != model->problem || run->record->sense != model->sense ||
        json_object_size(values) != (size_t)model->spin_count)
        return FAIL(run->error, "the record is of another problem");
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        double value = json_number_at(values, model->labels[spin]);
        if (value != 1 && value != (model->problem == CHIMERA_ISING ? -1 : 0))
            return FAIL(run->error, "the record's state has no valid value for '%s'",
                        model->labels[spin]);
        run->state[spin] = value == 1 ? 1 : -1;
    }
    return state_is_feasible(model, run->state) ||
           FAIL(run->error, "the record's state breaks a constraint");
}

/* The host keeps the first of the best states, by all digits. A solver can end with another only if
 * its doubles have misjudged the two, or if its threads have found equally good ones. */
static bool check_state(const struct run *run, const int8_t *certified)
{
    const chimera_model *model = run->model;
    double saved = energy_saved(model, certified, run->state);
    bool is_misjudged =
        !model->integers && (saved > 0 || model_energy(model, certified) != run->record->energy);
    bool has_threads = json_number_at(json_object_get(run->json, "step"), "threads") > 1;
    return memcmp(certified, run->state, (size_t)model->spin_count) == 0 ||
           (saved >= 0 && (is_misjudged || has_threads)) ||
           FAIL(run->error, "the record's state is not the certificate's");
}

/* As compare_objective. A number stands for the nearest double, unless it has more digits. */
static int compare_field(const struct run *run, const char *key, struct exact_objective exact)
{
    json_int_t whole = json_integer_value(json_object_get(run->json, key));
    if (wide_size(whole) > (wide_t)EXACT_INTEGER_LIMIT)
        return compare_objective(run->model, (struct long_decimal){whole, 0}, exact.numerator);
    double value = json_number_at(run->json, key);
    if (value == exact.nearest)
        return 0;
    return (value > exact.nearest) == (run->model->objective_scale > 0) ? 1 : -1;
}

static bool check_score(const struct run *run, struct score score)
{
    if (compare_field(run, "objective", (struct exact_objective){score.exact, score.objective}))
        return FAIL(run->error, "the record's objective is not that of its state, %s",
                    decimal_text(score.objective).text);
    return run->record->energy == score.energy ||
           FAIL(run->error, "the record's energy is not that of its state, %s",
                decimal_text(score.energy).text);
}

/* The record must claim no more than the tree proves, to the last digit. */
static bool check_bounds(const struct run *run, const struct claim *claim, struct score score)
{
    const chimera_model *model = run->model;
    wide_t lowest = claim->energy - claim->gap;
    double gap = gap_as_energy(model, exact_energy(model, run->state) - lowest);
    if (run->record->status == CHIMERA_STATUS_OPTIMAL && gap > run->tolerance)
        return FAIL(run->error, "it leaves a gap of %s in energy, and the record allows %s",
                    decimal_text(gap).text, decimal_text(run->tolerance).text);
    struct exact_objective bound = objective_at(model, lowest);
    double bound_energy =
        model->integers ? decimal_sum(score.energy, -gap) : unit_times(wide_unit(model), lowest);
    return (isfinite(run->record->bound) && compare_field(run, "bound", bound) <= 0 &&
            run->record->bound_energy <= bound_energy) ||
           FAIL(run->error, "the record's bound is more than the certificate proves, which is %s",
                decimal_text(bound.nearest).text);
}

/* What is left is true, but the two must also say the same. */
static bool check_agreement(const struct run *run, double stated, struct score score)
{
    const chimera_model *model = run->model;
    const chimera_record *record = run->record;
    double margin =
        (model->integers ? MARGIN_WITH_UNIT : MARGIN_WITHOUT_UNIT) * model->total_weight +
        2 * energy_rounding(model);
    bool is_optimal = record->status == CHIMERA_STATUS_OPTIMAL;
    double allowed = is_optimal ? run->tolerance : record->energy - record->bound_energy;
    if (stated > allowed + margin)
        return FAIL(run->error, "its tolerance is %s, and the record allows %s",
                    decimal_text(stated).text, decimal_text(allowed).text);
    double widest =
        fmin(fmin(stated, 2 * model->total_weight) + margin, is_optimal ? allowed : INFINITY);
    return (record->bound_energy >= decimal_sum(score.energy, -widest) &&
            (record->bound - objective_below(model, score, widest)) / model->objective_scale >=
                0) ||
           FAIL(run->error, "the record's bound is not the certificate's");
}

bool check_record(const chimera_record *record, const char *text, const char *path,
                  const chimera_model *model, struct error *error)
{
    json_t *json = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
    struct run run = {record, json, model, .state = allocate((size_t)model->spin_count, 1), error};
    run.tolerance = allowed_tolerance(&run);
    struct claim claim;
    bool holds = check_certificate(&claim, path, model, run.tolerance, error);
    if (holds && (record->status == CHIMERA_STATUS_INFEASIBLE) != !claim.state)
        holds =
            FAIL(error, "the record and the certificate disagree on whether a state is feasible");
    if (holds && claim.state)
        holds = read_recorded_state(&run) && check_state(&run, claim.state);
    if (holds && claim.state) {
        struct score score = model_score(model, run.state);
        holds = check_score(&run, score) && check_bounds(&run, &claim, score) &&
                check_agreement(&run, claim.tolerance, score);
    }
    free(claim.state);
    free(run.state);
    json_decref(json);
    return holds;
}
