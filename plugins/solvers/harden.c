/* Proves a problem whose soft constraints are so stiff that breaking one never pays. That is shown,
 * and not assumed. With smaller weights a state costs no more, and one that breaks a constraint
 * costs at least a surplus less. So a rough bound for the smaller weights, plus the surplus, holds
 * for all such states. The others are the feasible states of the problem with hard constraints. */
#include "common/penalties/restatement.h"
#include "common/search/incumbent.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/model.h"
#include "lib/model/wide_form.h"

#include <math.h>

/* Of the energies' sizes. It covers the rounding of a few sums in doubles. */
#define MARGIN 1e-12
#define FIRST_STATE_SWEEPS_PER_SPIN 20.0
/* For each bound, of the time limit. */
#define SHARE_OF_TIME 0.2

/* The smaller weights, as shares. The first is easier to bound, and the second holds more. */
static const double weakenings[] = {0.1, 0.5};

/* The two least violations that a sum can have, which is a multiple of the factors' divisor. The
 * first is 0 unless the range holds no such multiple. */
struct violations {
    wide_t least, next;
};

static struct violations violations_of(const chimera_model *model, int32_t index)
{
    const struct whole_row *row = whole_row_of(model, index);
    wide_t divisor = 0;
    for (int32_t i = 0; i < model->constraints[index].entry_count; i++)
        divisor = wide_common_divisor(divisor, row->factors[i]);
    divisor = divisor > 0 ? divisor : 1;
    const wide_t under = ((row->lower - 1) % divisor + divisor) % divisor + 1,
                 over = ((-row->upper - 1) % divisor + divisor) % divisor + 1;
    if (row->lower - under + divisor <= row->upper)
        return (struct violations){0, wide_min(under, over)};
    return (struct violations){wide_min(under, over),
                               under == over ? under + divisor : wide_max(under, over)};
}

/* With a share of 0, each soft constraint becomes a hard one that allows its least violation. */
static const chimera_model *with_share_of_weights(chimera_host *host, const chimera_model *model,
                                                  double share)
{
    struct restatement restatement;
    chimera_mapping mapping = {0};
    restatement_start(&restatement, model, "", &mapping);
    for (int32_t index = 0; index < model->constraint_count; index++) {
        chimera_constraint heading = model->constraints[index];
        const struct whole_row *row = whole_row_of(model, index);
        const wide_t widening =
            heading.softness != CHIMERA_HARD && share == 0 ? violations_of(model, index).least : 0;
        heading.softness = share == 0 ? CHIMERA_HARD : heading.softness;
        heading.weight = decimal_product(heading.weight, share);
        for (int32_t i = 0; i < heading.entry_count; i++)
            constraint_list_add_exactly(&restatement.constraints, heading.entries[i].variable,
                                        (struct long_decimal){row->factors[i], row->place});
        constraint_list_end_exactly(&restatement.constraints, heading,
                                    (struct long_decimal){row->lower - widening, row->place},
                                    (struct long_decimal){row->upper + widening, row->place});
    }
    const chimera_draft draft = restatement_draft(&restatement, model->labels);
    const chimera_model *made =
        restatement_keeps_every_digit(&restatement) ? host->make_model(host, &draft) : NULL;
    restatement_free(&restatement);
    restatement_release(mapping.context);
    return made;
}

static double energy_of_violation(const chimera_model *model, int32_t index, wide_t violation)
{
    const struct long_decimal amount = {violation, whole_row_of(model, index)->place};
    return long_decimal_value(constraint_penalty(&model->constraints[index], amount)) /
           fabs(model->objective_scale);
}

/* What the soft constraints cost: at least, and at least more in a state that breaks one further.
 */
struct soft_costs {
    double least, further;
};

static struct soft_costs soft_costs_of(const chimera_model *model)
{
    struct soft_costs costs = {0, INFINITY};
    long double least = 0;
    for (int32_t index = 0; index < model->constraint_count; index++) {
        if (model->constraints[index].softness == CHIMERA_HARD)
            continue;
        const struct violations violations = violations_of(model, index);
        const double own = energy_of_violation(model, index, violations.least);
        least += own;
        costs.further = fmin(
            costs.further, (1 - MARGIN) * energy_of_violation(model, index, violations.next) - own);
    }
    costs.least = (double)least;
    return costs;
}

/* Frees the step. The answer's state counts as the run's own, whose energy goes to `energy`. */
static const chimera_answer *run_on(chimera_host *host, char *step, const chimera_model *model,
                                    const int8_t *start, double *energy)
{
    const chimera_answer *answer = host->run_solver(host, step, model, start);
    *energy = answer->state ? host->report_state(host, answer->state) : INFINITY;
    free(step);
    return answer;
}

static double rounded_down(double energy, double size)
{
    return isfinite(energy) ? energy - MARGIN * (fabs(energy) + size) : energy;
}

/* For the states that break a constraint further than all states do. */
static double bound_with_share(chimera_host *host, const chimera_task *task, double share)
{
    const chimera_model *model = task->model, *weak = with_share_of_weights(host, model, share);
    if (!weak)
        return -INFINITY;
    const struct soft_costs costs = soft_costs_of(model);
    const double least = (1 - share) * costs.least, surplus = (1 - share) * costs.further;
    const bool is_linear =
        model->edge_count < model->spin_count && host->find_plugin(host, CHIMERA_SOLVER, "cbc");
    double energy = INFINITY;
    const chimera_answer *answer =
        run_on(host,
               format_text("{%s, tolerance: %.6g, time_limit: %.6g}",
                           is_linear ? "use: cbc, transform: reduce" : "use: sdp, branch: false",
                           fmax(surplus, 0) / 2 * fabs(model->objective_scale),
                           fmin(fmax(SHARE_OF_TIME * task->time_limit, SHORTEST_TIME_LIMIT), 1e9)),
               weak, NULL, &energy);
    const double bound = answer->result == CHIMERA_OK ? answer->bound : -INFINITY;
    host->free_model(host, weak);
    if (bound > -INFINITY)
        host->report_bound(host, rounded_down(bound + least, least));
    return rounded_down(bound + least + surplus, least + fabs(surplus));
}

/* In the energies of the task, which differ from the hard problem's by a constant. */
static double bound_of_hard(chimera_host *host, const chimera_task *task, const chimera_model *hard,
                            const int8_t *start)
{
    const double gap = fmax(host->allowed_gap(host), 0) * fabs(task->model->objective_scale) / 2;
    double energy = INFINITY;
    const chimera_answer *answer =
        run_on(host,
               gap > 0 && !task->model->integers ? format_text("{use: auto, tolerance: %.6g}", gap)
                                                 : copy_text("auto"),
               hard, start, &energy);
    if (answer->result != CHIMERA_OK || !isfinite(answer->energy))
        return answer->result == CHIMERA_OK && answer->bound == INFINITY ? INFINITY : -INFINITY;
    const double left = answer->energy - answer->bound;
    return left == 0 && hard->integers && task->model->integers
               ? energy
               : rounded_down(energy - left, fabs(energy) + fabs(answer->energy) + left);
}

static chimera_result prove(chimera_host *host, const chimera_task *task, const chimera_model *hard)
{
    double energy = INFINITY, bound = -INFINITY;
    const double sweeps =
        FIRST_STATE_SWEEPS_PER_SPIN * fmin(hard->spin_count, LONGEST_HEURISTIC_SPINS);
    const chimera_answer *first = run_on(host, format_text("{use: search, sweeps: %.0f}", sweeps),
                                         hard, task->start, &energy);
    if (!isfinite(first->energy))
        return host->should_stop(host)
                   ? CHIMERA_OK
                   : host->skip(host, "it finds no state that meets the soft constraints");
    int8_t *state = duplicate(first->state, (size_t)hard->spin_count, 1);
    for (size_t i = 0; i < COUNT_OF(weakenings) && bound < energy && !host->should_stop(host); i++)
        bound = bound_with_share(host, task, weakenings[i]);
    const bool is_stiff = bound >= energy;
    if (is_stiff && !host->should_stop(host) &&
        (bound = fmin(bound, bound_of_hard(host, task, hard, state))) > -INFINITY)
        host->report_bound(host, bound);
    free(state);
    return is_stiff || host->should_stop(host)
               ? CHIMERA_OK
               : host->skip(host, "it cannot show that breaking a soft constraint never pays");
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    const chimera_model *model = task->model;
    if (soft_constraint_count(model) == 0)
        return host->skip(
            host,
            "the problem has no soft constraints; the transform lift finds them in penalties");
    /* Other problems would be restated with another energy. */
    const chimera_model *hard =
        model->problem != CHIMERA_MAXCUT && wide_unit(model).denominator == 1
            ? with_share_of_weights(host, model, 0)
            : NULL;
    if (!hard)
        return host->skip(host, "the problem cannot be restated with all its digits");
    const chimera_result result = prove(host, task, hard);
    host->free_model(host, hard);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "harden"),
                  .summary =
                      "proves a problem with stiff soft constraints, as one with hard constraints",
                  .flags = CHIMERA_TAKES_CONSTRAINTS, .results_revision = 1, .solve = solve};
