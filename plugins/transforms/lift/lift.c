/* Recovers constraints from a problem with penalties. For any choice of rows, H is their squares
 * plus what is left, so every guess gives the same objectives, and a good one an easier problem. */
#include "common/penalties/conflicts.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/model/model.h"
#include "peeling.h"
#include "sides.h"

#include <math.h>

/* With `hard`, the constraints must account for this share of the couplings' sizes. */
#define LEAST_EXPLAINED_SHARE 0.5

static const chimera_option options[] = {
    {"hard", CHIMERA_OPTION_BOOLEAN, "false",
     "make the constraints hard, which may lose the optimum, and skip a problem that has few"},
    {0}};

struct lifting {
    struct remainder remainder;
    struct restatement restatement;
    struct column column;
    bool is_hard;
    double *gains; /* the most that setting each variable to 1 can save */
    size_t conflict_count;
    double left_over; /* the sizes of the couplings that are in neither a square nor a conflict */
};

static void measure_gains(struct lifting *self)
{
    struct remainder *remainder = &self->remainder;
    for (int32_t variable = 0; variable < remainder->model->spin_count; variable++) {
        double gain = -remainder_linear(remainder, variable);
        column_load(&self->column, remainder, variable);
        for (int32_t i = 0; i < self->column.count; i++)
            gain -= fmin(self->column.values[self->column.others[i]], 0);
        const struct memberships own = remainder->memberships[variable];
        for (size_t i = 0; i < own.count; i++)
            gain += remainder->squares[own.items[i].square].weight * own.items[i].factor *
                    own.items[i].factor;
        self->gains[variable] = gain;
    }
}

static struct long_decimal as_cost(const struct lifting *self, double energy)
{
    return long_decimal_of(energy * fabs(self->remainder.model->objective_scale));
}

static struct long_decimal times(struct long_decimal cost, int mantissa, int exponent)
{
    return long_decimal_product(cost, (struct long_decimal){mantissa, exponent});
}

static void end_constraint(struct lifting *self, double lower, double upper, double weight)
{
    constraint_list_end(
        &self->restatement.constraints,
        (chimera_constraint){.lower = lower,
                             .upper = upper,
                             .softness = self->is_hard ? CHIMERA_HARD : CHIMERA_SOFT_QUADRATIC,
                             .weight = weight});
}

/* Counts them, and with `adds` makes them constraints. */
static void find_conflicts(struct lifting *self, bool adds)
{
    self->conflict_count = 0;
    self->left_over = 0;
    for (int32_t u = 0; u < self->remainder.model->spin_count; u++) {
        column_load(&self->column, &self->remainder, u);
        for (int32_t i = 0; i < self->column.count; i++) {
            const int32_t v = self->column.others[i];
            const double coupling = self->column.values[v];
            const bool is_found =
                v > u && is_conflict_between(coupling, self->gains[u], self->gains[v]);
            self->conflict_count += is_found;
            self->left_over += v > u && !is_found ? fabs(coupling) : 0;
            if (!is_found || !adds)
                continue;
            const struct long_decimal cost = as_cost(self, coupling);
            restatement_add_cost(&self->restatement, u, v, times(cost, -1, 0));
            constraint_list_add_entry(&self->restatement.constraints, u, 1);
            constraint_list_add_entry(&self->restatement.constraints, v, 1);
            end_constraint(self, -INFINITY, 1, long_decimal_value(cost));
        }
    }
}

/* A side that is no whole number stands for the two next to it. They cost P / 4. */
static void add_square(struct lifting *self, const struct square *square)
{
    const struct long_decimal cost = as_cost(self, square->weight);
    struct linear_form doubled = {.constant = -llrint(2 * square->side)};
    for (size_t i = 0; i < square->form.count; i++) {
        const struct form_term term = square->form.terms[i];
        form_add(&doubled, term.variable, 2 * term.factor);
        constraint_list_add_entry(&self->restatement.constraints, term.variable,
                                  (double)term.factor);
    }
    restatement_add_square(&self->restatement, &doubled, times(cost, -25, -2));
    free(doubled.terms);
    if (self->is_hard && square->side != floor(square->side))
        restatement_add_cost(&self->restatement, CHIMERA_NONE, CHIMERA_NONE, times(cost, 25, -2));
    end_constraint(self, self->is_hard ? floor(square->side) : square->side,
                   self->is_hard ? ceil(square->side) : square->side, long_decimal_value(cost));
}

static bool has_negative_coupling(const chimera_model *model)
{
    for (int32_t i = 0; i < model->edge_count; i++)
        if (model->edges[i].coupling < 0)
            return true;
    return false;
}

/* If all couplings are conflicts, their cliques would only pass for rows. */
static void find_constraints(struct lifting *self, chimera_host *host)
{
    const chimera_model *model = self->remainder.model;
    if (!has_only_conflicts(model)) {
        peel_squares(&self->remainder, host);
        settle_squares(&self->remainder);
        /* Then the few conflicts that a mixed problem may have are not worth a pass over it. */
        if (self->is_hard && self->remainder.count == 0 && has_negative_coupling(model))
            return;
    }
    measure_gains(self);
    find_conflicts(self, false);
}

static bool explains_enough(const struct lifting *self)
{
    const chimera_model *model = self->remainder.model;
    double total = 0;
    for (int32_t i = 0; i < model->edge_count && isfinite(self->left_over); i++)
        total += 4 * fabs(model->edges[i].coupling);
    return self->left_over < (1 - LEAST_EXPLAINED_SHARE) * total;
}

static chimera_result emit_lifted(struct lifting *self, chimera_host *host,
                                  chimera_mapping *mapping)
{
    const struct remainder *remainder = &self->remainder;
    restatement_start(&self->restatement, remainder->model, "", mapping);
    self->restatement.is_exact = !self->is_hard;
    double least = INFINITY;
    for (size_t i = 0; i < remainder->count; i++) {
        add_square(self, &remainder->squares[i]);
        least = fmin(least, remainder->squares[i].weight);
    }
    if (self->conflict_count > 0)
        find_conflicts(self, true);
    host->statistic(host, "rows", (double)remainder->count);
    host->statistic(host, "conflicts", (double)self->conflict_count);
    if (remainder->count > 0)
        host->statistic(host, "least_weight", least * fabs(remainder->model->objective_scale));
    const chimera_result result = restatement_emit(&self->restatement, host, mapping);
    mapping->is_relaxation &= !self->is_hard;
    return result;
}

static chimera_result apply(chimera_host *host, const chimera_model *input,
                            chimera_mapping *mapping)
{
    struct lifting self = {.is_hard = host->option(host, "hard")->integer,
                           .gains = allocate((size_t)input->spin_count, sizeof *self.gains),
                           .left_over = INFINITY};
    remainder_start(&self.remainder, input);
    column_start(&self.column, input);
    /* A cut cannot tell a state from its negation, and no decimal holds a unit such as 1/75. */
    if (input->problem != CHIMERA_MAXCUT && wide_unit(input).denominator == 1)
        find_constraints(&self, host);
    const chimera_result result = self.is_hard && !explains_enough(&self)
                                      ? host->skip(host, "it finds too few constraints")
                                      : emit_lifted(&self, host, mapping);
    column_free(&self.column);
    remainder_free(&self.remainder);
    free(self.gains);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(TRANSFORM, "lift"),
                  .summary = "recovers the constraints from a problem with penalties",
                  .options = options,
                  .results_revision = 1,
                  .apply = apply,
                  .restore = restatement_restore,
                  .project = restatement_project,
                  .release = restatement_release};
