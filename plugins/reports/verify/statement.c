#include "statement.h"

#include "certificate.h"
#include "lib/base/names.h"
#include "lib/model/energy.h"
#include "lib/model/gap.h"
#include "lib/text/table.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Of the total weight, without a unit. Format 1 was written for this tolerance by default. */
#define TOLERANCE_OF_FORMAT_1 1e-11

/* A whole number keeps all its digits, as in a record. */
static struct number_text objective_text(const chimera_model *model, struct exact_objective value)
{
    struct number_text shown = decimal_text(value.nearest);
    if (fabs(value.nearest) < 0x1p63) {
        struct long_decimal whole = {long_decimal_in_place(value.numerator, 0), 0};
        if (compare_objective(model, whole, value.numerator) == 0)
            snprintf(shown.text, sizeof shown.text, "%" PRId64, (int64_t)whole.mantissa);
    }
    return shown;
}

/* It is rounded to its safe side. */
static struct number_text bound_text(const chimera_model *model, wide_t energy)
{
    struct exact_objective bound = objective_at(model, energy);
    while (isfinite(bound.nearest) &&
           compare_objective(model, long_decimal_of(bound.nearest), bound.numerator) > 0)
        bound.nearest = nextafter(bound.nearest, -model->objective_scale * INFINITY);
    return objective_text(model, bound);
}

/* The claim's tolerance in whole steps, even if its tree happens to prove more. */
static wide_t claimed_gap(const struct claim *claim)
{
    const struct exact_weights *weights = &claim->weights;
    wide_t gap = (wide_t)fminl(claim->tolerance / weights->unit * (1 + DBL_EPSILON),
                               2 * (long double)weights->total);
    return wide_max(weights->step > 0 ? gap - gap % weights->step : 0, claim->gap);
}

static void print_claim(FILE *stream, const struct claim *claim, const char *instance)
{
    const chimera_model *model = claim->weights.model;
    struct score score = model_score(model, claim->state);
    wide_t units = claimed_gap(claim);
    double gap = fmin(gap_as_energy(model, units), claim->tolerance);
    bool is_optimal = gap <= tolerance_at(model, NAN, score.objective);
    struct number_text objective =
        objective_text(model, (struct exact_objective){score.exact, score.objective});
    struct number_text bound = units > 0 ? bound_text(model, claim->energy - units) : objective;
    struct table table = {0};
    table_add_columns(&table, "instance|problem|sense|status|#objective|#bound|#gap");
    table_add_text(&table, instance);
    table_add_text(&table, problem_name(model->problem));
    table_add_text(&table, sense_name(model->sense));
    table_add_text(&table,
                   status_name(is_optimal ? CHIMERA_STATUS_OPTIMAL : CHIMERA_STATUS_FEASIBLE));
    table_add_number(&table, score.objective, objective.text);
    table_add_number(&table, score.objective, bound.text);
    table_add_decimal(&table, gap * fabs(model->objective_scale));
    table_print(&table, stream);
    table_free(&table);
    fprintf(stream, "\nThe certificate holds: its state has the objective %s, and %s is %s %s.\n",
            objective.text, claim->has_constraints ? "no feasible one" : "none",
            model->sense == CHIMERA_MAXIMISE ? "above" : "below", bound.text);
}

chimera_result state_what_is_proved(chimera_host *host, chimera_results *results, const char *path)
{
    struct error error = {"there is no instance"};
    for (size_t i = 0; i < results->instance_count; i++) {
        const chimera_model *model = results->load_model(results, results->instances[i]);
        if (!model)
            return CHIMERA_FAILED;
        struct claim claim;
        double unstated = model->integers ? 0 : TOLERANCE_OF_FORMAT_1 * model->total_weight;
        bool holds = check_certificate(&claim, path, model, unstated, &error);
        if (holds && !claim.state)
            fprintf(results->text, "The certificate holds: no state of %s is feasible.\n",
                    results->instances[i]->name);
        else if (holds)
            print_claim(results->text, &claim, results->instances[i]->name);
        free(claim.state);
        if (holds)
            return CHIMERA_OK;
    }
    if (results->instance_count > 1)
        return host->fail(host, "%s holds for none of the %zu instances; for the last, %s", path,
                          results->instance_count, error.message);
    return host->fail(host, "%s does not hold: %s", path, error.message);
}
