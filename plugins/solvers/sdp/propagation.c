#include "propagation.h"

#include "certificate.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/wide_form.h"
#include "ties.h"

/* A constraint on the classes of nodes: lower <= sum of factor * s <= upper. */
struct merged_row {
    wide_t lower, upper, total; /* of the factors' sizes */
    wide_t *factors;            /* by node */
    int32_t *nodes, count;
    literal constant;
};

struct propagation {
    const struct subproblem *subproblem;
    struct proof_node *proof;
    literal *members, *parents;
    struct tie *ties;
    size_t tie_count;
    struct merged_row row;
};

/* 2 a x = sum of a + a s */
static void load_row(struct propagation *self, int32_t index)
{
    const chimera_model *model = self->subproblem->rows->model;
    const chimera_constraint *constraint = &model->constraints[index];
    const struct whole_row *whole = whole_row_of(model, index);
    struct merged_row *row = &self->row;
    while (row->count > 0)
        row->factors[row->nodes[--row->count]] = 0;
    row->constant = forest_root(self->parents, self->subproblem->places[model->spin_count]);
    wide_t fixed = 0;
    int32_t listed = 0;
    for (int32_t i = 0; i < constraint->entry_count; i++) {
        const literal own =
            forest_root(self->parents, self->subproblem->places[constraint->entries[i].variable]);
        const wide_t factor = whole->factors[i];
        if (node_of(own) == node_of(row->constant)) {
            fixed += own == row->constant ? 2 * factor : 0;
            continue;
        }
        fixed += factor;
        row->factors[row->nodes[listed++] = node_of(own)] += own & 1 ? -factor : factor;
    }
    row->lower = 2 * whole->lower - fixed;
    row->upper = 2 * whole->upper - fixed;
    row->total = 0;
    /* A node may be listed twice, so each factor is put aside when it is first met. */
    wide_t *taken = row->factors + self->subproblem->node_count;
    for (int32_t i = 0; i < listed; i++) {
        const int32_t node = row->nodes[i];
        row->total += wide_size(taken[row->count] = row->factors[node]);
        row->nodes[row->count] = node;
        row->count += row->factors[node] != 0;
        row->factors[node] = 0;
    }
    for (int32_t i = 0; i < row->count; i++)
        row->factors[row->nodes[i]] = taken[i];
}

/* With `fixed` in the sum, and so many classes of that total size. The checker has the same rule.
 */
static bool may_hold(const struct merged_row *row, wide_t fixed, wide_t total, int32_t count)
{
    const wide_t least = fixed - total, most = fixed + total;
    if (count > 1)
        return row->lower <= row->upper && least <= row->upper && most >= row->lower;
    return (row->lower <= least && least <= row->upper) ||
           (row->lower <= most && most <= row->upper);
}

/* A tie without which the row cannot hold. */
static bool find_tie(const struct merged_row *row, struct tie *tie)
{
    for (int is_negated = 0; is_negated < 2; is_negated++) {
        const int other_sign = is_negated ? 1 : -1;
        for (int32_t i = 0; i < row->count; i++) {
            const wide_t factor = row->factors[row->nodes[i]];
            *tie = (struct tie){row->nodes[i], row->constant ^ is_negated};
            if (!may_hold(row, other_sign * factor, row->total - wide_size(factor), row->count - 1))
                return true;
        }
    }
    for (int is_negated = 0; row->count == 2 && is_negated < 2; is_negated++) {
        const wide_t first = row->factors[row->nodes[0]], second = row->factors[row->nodes[1]];
        *tie = (struct tie){row->nodes[0], 2 * row->nodes[1] + is_negated};
        if (!may_hold(row, 0, wide_size(is_negated ? first + second : first - second), 1))
            return true;
    }
    return false;
}

static enum row_status propagate_row(struct propagation *self, int32_t index)
{
    const struct merged_row *row = &self->row;
    for (struct tie tie;;) {
        load_row(self, index);
        if (row->lower <= -row->total && row->total <= row->upper)
            return ROWS_HOLD;
        if (!may_hold(row, 0, row->total, row->count)) {
            offer_broken(self->proof, index);
            return ROWS_BROKEN;
        }
        if (!find_tie(row, &tie))
            return ROWS_OPEN;
        struct proof_node *children[2];
        branch_in_proof(self->proof, self->members, tie.first, node_of(tie.second), children);
        offer_broken(children[!(tie.second & 1)], index);
        self->proof = children[tie.second & 1];
        forest_join(self->parents, self->ties[self->tie_count++] = tie);
    }
}

static enum row_status propagate_all(struct propagation *self)
{
    const struct hard_rows *rows = self->subproblem->rows;
    const int32_t count = rows->model->constraint_count;
    for (size_t i = 0; i < rows->count; i++) {
        if (rows->rows[i].half_range < 0) {
            offer_broken(self->proof, count + (int32_t)i);
            return ROWS_BROKEN;
        }
    }
    enum row_status status = ROWS_OPEN;
    for (size_t before = SIZE_MAX; before != self->tie_count;) {
        before = self->tie_count;
        status = ROWS_HOLD;
        for (int32_t index = 0; index < count; index++) {
            const enum row_status own = propagate_row(self, index);
            if (own == ROWS_BROKEN)
                return own;
            status = own == ROWS_OPEN ? own : status;
        }
    }
    return status;
}

enum row_status propagate(struct subproblem *subproblem, struct proof_node **proof)
{
    if (!subproblem->rows)
        return ROWS_HOLD;
    const size_t size = (size_t)subproblem->node_count,
                 spins = (size_t)subproblem->graph->node_count;
    struct propagation self = {subproblem,
                               *proof,
                               subproblem_members(subproblem),
                               forest_make(subproblem->node_count),
                               allocate(size, sizeof *self.ties),
                               .row = {.factors = allocate(2 * size + 1, sizeof(wide_t)),
                                       .nodes = allocate(spins, sizeof(int32_t))}};
    const enum row_status status = propagate_all(&self);
    if (status != ROWS_BROKEN && self.tie_count > 0) {
        const struct subproblem smaller = with_ties_merged(subproblem, self.ties, self.tie_count);
        subproblem_free(subproblem);
        *subproblem = smaller;
    }
    *proof = self.proof;
    void *parts[] = {self.members, self.parents, self.ties, self.row.factors, self.row.nodes};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free(parts[i]);
    return status;
}
