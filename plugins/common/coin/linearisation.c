#include "common/coin/linearisation.h"

#include "common/coin/row_products.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/energy.h"

#include <assert.h>
#include <math.h>

/* Of a row's factors. Clp lets each column pass its bounds by 1e-7, which then moves the row's sum
 * by far less than 1. So a point that Cbc takes for integral meets the row when it is rounded. */
#define LARGEST_ROW_TOTAL 1000000
/* Beside larger factors, a factor of 1 gives pivots that Clp takes for 0. */
#define LARGEST_FACTOR 10000
/* A squared violation is exact up to this, and beyond it short by a thousandth at most. */
enum { EXACTLY_SQUARED_STEPS = 32 };

static int32_t add_column(struct linearisation *mip, double energy)
{
    *APPEND(mip->costs, mip->column_count) = -energy;
    return mip->column_count - 1;
}

/* energy * (2 * column - 1) */
static void add_as_spin(struct linearisation *mip, int32_t column, double energy)
{
    mip->costs[column] -= 2 * energy;
    mip->base -= energy;
}

/* energy * the product y of the variables. Only the rows that the energy pushes y against are
 * needed: y <= x for each, or sum of x - y <= degree - 1. */
static void add_binary_product(struct linearisation *mip, const int32_t *variables, int32_t degree,
                               double energy)
{
    const int32_t y = add_column(mip, energy);
    if (energy < 0) {
        for (int32_t i = 0; i < degree; i++)
            inequalities_add(&mip->rows, (struct entry[]){{variables[i], -1}, {y, 1}}, 2, 0, 0);
        return;
    }
    struct entry *entries = allocate((size_t)degree + 1, sizeof *entries);
    for (int32_t i = 0; i < degree; i++)
        entries[i] = (struct entry){variables[i], 1};
    entries[degree] = (struct entry){y, -1};
    inequalities_add(&mip->rows, entries, degree + 1, degree - 1, 0);
    free(entries);
}

/* A chain of columns holds the parity of the first two variables, the first three, and so on. */
static void add_spin_product(struct linearisation *mip, chimera_product product, double energy)
{
    int32_t parity = product.variables[0];
    for (int32_t i = 1; i < product.degree; i++) {
        const int32_t next = add_column(mip, 0);
        inequalities_add_triangle(&mip->rows, next, parity, product.variables[i]);
        parity = next;
    }
    add_as_spin(mip, parity, product.degree % 2 ? energy : -energy);
}

/* J s t = 4 J x y - J s - J t - J */
static void add_objective(struct linearisation *mip)
{
    const chimera_model *model = mip->model;
    assert(model->spin_count > 0);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        add_as_spin(mip, add_column(mip, 0), field_in_units(model, spin));
    for (int32_t i = 0; i < model->edge_count; i++) {
        const chimera_edge edge = model->edges[i];
        const double coupling = coupling_in_units(model, i);
        add_binary_product(mip, (int32_t[]){edge.u, edge.v}, 2, 4 * coupling);
        add_as_spin(mip, edge.u, -coupling);
        add_as_spin(mip, edge.v, -coupling);
        mip->base -= coupling;
    }
    for (int32_t i = 0; i < model->product_count; i++) {
        const chimera_product product = model->products[i];
        const double energy =
            model->integers ? (double)model->integers->products[i] : product.weight;
        if (model->problem == CHIMERA_ISING)
            add_spin_product(mip, product, energy);
        else
            add_binary_product(mip, product.variables, product.degree, energy);
    }
}

/* A row on literals, as it is being built. */
struct row_draft {
    struct entry *entries;
    int32_t length, limit;
};

static void add_literal(struct row_draft *draft, int32_t column, bool is_negated, int32_t factor)
{
    *APPEND(draft->entries, draft->length) = (struct entry){column, is_negated ? -factor : factor};
    draft->limit -= is_negated ? factor : 0;
}

static void finish_row(struct row_draft *draft, struct inequalities *rows)
{
    inequalities_add(rows, draft->entries, draft->length, draft->limit, 0);
    free(draft->entries);
}

/* The violation is a sum of pieces, each with a column, and the later ones cost more. For a square
 * they follow the chords from k^2 to (k + 1)^2, which lie below all squares of whole numbers. The
 * chords at k and l meet at (k + l + 1) / 2. `least` is the violation that no state avoids. */
static void add_violation(struct linearisation *mip, struct row_draft *draft,
                          const chimera_constraint *constraint, const struct literal_row *row)
{
    const chimera_model *model = mip->model;
    const double energy = long_decimal_value(constraint_penalty(constraint, row->step)) /
                          fabs(model->objective_scale) /
                          (model->integers ? model->integers->unit : 1),
                 least = (double)wide_max(-row->upper, 0);
    const bool is_squared = constraint->softness == CHIMERA_SOFT_QUADRATIC;
    const int32_t range = (int32_t)(row->total - wide_max(row->upper, 0));
    mip->base += energy * least * (is_squared ? least : 1);
    for (int32_t start = 0, chord = 0; start < range;) {
        const int32_t next = chord + 1 + 2 * (chord / EXACTLY_SQUARED_STEPS),
                      meeting = (chord + next + 1) / 2,
                      end = is_squared && meeting < range ? meeting : range;
        const double slope = is_squared ? 2 * (least + chord) + 1 : 1;
        add_literal(draft, add_column(mip, energy * slope * (end - start)), false, start - end);
        start = end;
        chord = next;
    }
}

static void add_upper_side(struct linearisation *mip, const chimera_constraint *constraint,
                           const struct literal_row *row)
{
    if (row->upper >= row->total)
        return;
    struct row_draft draft = {.limit = (int32_t)wide_max(row->upper, 0)};
    for (int32_t i = 0; i < row->count; i++)
        add_literal(&draft, row->literals[i].variable, row->literals[i].is_negated,
                    (int32_t)row->literals[i].factor);
    if (constraint->softness != CHIMERA_HARD)
        add_violation(mip, &draft, constraint, row);
    else
        mip->has_impossible_row |= row->upper < 0;
    if (draft.length > 0)
        finish_row(&draft, &mip->rows);
}

struct linearisation linearise(const chimera_model *model)
{
    struct linearisation mip = {model};
    add_objective(&mip);
    struct row_products products = row_products_start(model);
    for (int32_t i = 0; i < model->constraint_count; i++) {
        const chimera_constraint *constraint = &model->constraints[i];
        struct literal_row row = literal_row_of(model, i, false);
        mip.has_impossible_row |= row.lower > row.upper;
        const bool is_hard = constraint->softness == CHIMERA_HARD;
        if (row.count > 0)
            literal_row_round(&row, row.literals[row.count - 1].factor, LARGEST_FACTOR, is_hard);
        literal_row_round(&row, row.total, LARGEST_ROW_TOTAL, is_hard);
        for (int side = 0; side < 2; side++) {
            add_upper_side(&mip, constraint, &row);
            if (is_hard)
                add_row_products(&products, &row, &mip.rows);
            literal_row_mirror(&row);
        }
        free(row.literals);
    }
    row_products_free(&products);
    return mip;
}

void linearisation_free(struct linearisation *mip)
{
    free(mip->costs);
    inequalities_free(&mip->rows);
}

static bool is_true(struct literal literal, const int8_t *state)
{
    return (state[literal.variable] > 0) != literal.is_negated;
}

/* A cover inequality: the largest true literals that pass the upper side cannot all be true. */
static void add_cover(const struct literal_row *row, const int8_t *state, struct inequalities *rows)
{
    struct row_draft draft = {.limit = -1};
    wide_t sum = 0;
    for (int32_t i = row->count - 1; i >= 0 && sum <= row->upper; i--) {
        if (is_true(row->literals[i], state)) {
            sum += row->literals[i].factor;
            add_literal(&draft, row->literals[i].variable, row->literals[i].is_negated, 1);
            draft.limit++;
        }
    }
    if (sum > row->upper)
        finish_row(&draft, rows);
    else
        free(draft.entries);
}

void cut_off_state(const chimera_model *model, const int8_t *state, struct inequalities *rows)
{
    const size_t earlier_count = rows->count;
    for (int32_t i = 0; i < model->constraint_count; i++) {
        if (model->constraints[i].softness != CHIMERA_HARD ||
            constraint_violation(model, i, state).mantissa == 0)
            continue;
        struct literal_row row = literal_row_of(model, i, false);
        add_cover(&row, state, rows);
        literal_row_mirror(&row);
        add_cover(&row, state, rows);
        free(row.literals);
    }
    if (rows->count > earlier_count)
        return;
    struct row_draft draft = {.limit = model->spin_count - 1};
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        add_literal(&draft, spin, state[spin] < 0, 1);
    finish_row(&draft, rows);
}
