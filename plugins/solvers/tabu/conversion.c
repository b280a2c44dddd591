#include "conversion.h"

#include "common/penalties/conflicts.h"
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/model/constraints.h"
#include "lib/model/pair_sort.h"
#include "lib/model/wide_form.h"

#include <math.h>

/* Real weights are scaled to this total, so that no float overflows. */
#define REAL_TOTAL 0x1p30
/* A row's numbers are scaled down to this, so that no sum overflows. */
#define WIDEST_ROW 0x1p52

struct coupling_source {
    const chimera_model *model;
    double per_entry; /* times a coupling, in units if there is one */
};

static void get_coupling(const void *context, size_t index, int32_t *u, struct sparse_entry *entry)
{
    const struct coupling_source *source = context;
    const chimera_edge edge = source->model->edges[index];
    const chimera_integers *integers = source->model->integers;
    *u = edge.u;
    *entry = (struct sparse_entry){
        edge.v, (float)(integers ? rint((double)integers->couplings[index] * source->per_entry)
                                 : edge.coupling * source->per_entry)};
}

static void get_edge_as_conflict(const void *context, size_t index, int32_t *u,
                                 struct sparse_entry *entry)
{
    const chimera_edge edge = ((const chimera_model *)context)->edges[index];
    *u = edge.u;
    *entry = (struct sparse_entry){edge.v, 1};
}

/* With s = 2 x - 1:  h s = 2 h x - h  and  J s t = 4 J x y - 2 J x - 2 J y + J. */
static void convert_pairs(struct conversion *conversion, const chimera_model *model)
{
    double *linear = duplicate(model->fields, (size_t)model->spin_count, sizeof *linear);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        conversion->energy_offset -= model->fields[spin];
    int64_t divisor = 0, largest = 0;
    for (int32_t i = 0; i < model->edge_count; i++) {
        const chimera_edge edge = model->edges[i];
        linear[edge.u] -= edge.coupling;
        linear[edge.v] -= edge.coupling;
        conversion->energy_offset += edge.coupling;
        const int64_t size = model->integers ? llabs(model->integers->couplings[i]) : INT64_MAX;
        largest = size > largest ? size : largest;
        divisor = divisor == 1 || !model->integers ? 1 : greatest_common_divisor(divisor, size);
    }
    for (int32_t spin = 0; spin < model->spin_count; spin++) {
        const double weight = 2 * linear[spin] / conversion->energy_scale;
        conversion->problem.linear[spin] = (float)(model->integers ? rint(weight) : weight);
    }
    free(linear);
    if (has_only_conflicts(model)) {
        conversion->problem.conflicts = matrix_build(
            model->spin_count, (struct entry_source){(size_t)model->edge_count,
                                                     get_edge_as_conflict, model, 1, ENTRY_INT8});
        return;
    }
    divisor = divisor > 0 ? divisor : 1;
    const struct coupling_source source = {
        model, 1 / (model->integers ? (double)divisor : conversion->energy_scale)};
    conversion->problem.couplings = matrix_build(
        model->spin_count,
        (struct entry_source){(size_t)model->edge_count, get_coupling, &source, 4 * (float)divisor,
                              largest / divisor <= INT8_MAX    ? ENTRY_INT8
                              : largest / divisor <= INT16_MAX ? ENTRY_INT16
                                                               : ENTRY_FLOAT});
}

static bool is_conflict(const chimera_constraint *constraint, const struct whole_row *row)
{
    if (constraint->softness != CHIMERA_HARD || constraint->entry_count != 2)
        return false;
    const wide_t sums[] = {0, row->factors[0], row->factors[1], row->factors[0] + row->factors[1]};
    for (size_t i = 0; i < COUNT_OF(sums); i++)
        if ((row->lower <= sums[i] && sums[i] <= row->upper) == (i == COUNT_OF(sums) - 1))
            return false;
    return true;
}

/* Files often give the two sides of a range as rows of their own. */
static bool merge_with_last(struct problem *problem, struct row row, size_t first_entry)
{
    struct row *last = problem->row_count > 0 ? &problem->rows[problem->row_count - 1] : NULL;
    if (!last || last->softness != CHIMERA_HARD || row.softness != CHIMERA_HARD ||
        (size_t)last->count != problem->entry_count - first_entry)
        return false;
    const struct row_entry *own = problem->entries + first_entry,
                           *other = problem->entries + last->first;
    for (int32_t i = 0; i < last->count; i++)
        if (own[i].variable != other[i].variable || own[i].factor != other[i].factor)
            return false;
    last->lower = row.lower > last->lower ? row.lower : last->lower;
    last->upper = row.upper < last->upper ? row.upper : last->upper;
    return true;
}

static void convert_row(struct conversion *conversion, const chimera_model *model, int32_t index)
{
    struct problem *problem = &conversion->problem;
    const chimera_constraint *constraint = &model->constraints[index];
    const struct whole_row *whole = whole_row_of(model, index);
    const double width = (double)(whole->most - whole->least) + fabs((double)whole->lower) +
                         fabs((double)whole->upper);
    /* The first factor is made positive, so that equal rows look the same. */
    const wide_t divisor = (wide_t)ceil(width / WIDEST_ROW) * (whole->factors[0] < 0 ? -1 : 1);
    const size_t first_entry = problem->entry_count;
    double total = 0;
    for (int32_t i = 0; i < constraint->entry_count; i++) {
        problem->entries[problem->entry_count++] = (struct row_entry){
            constraint->entries[i].variable, (int64_t)(whole->factors[i] / divisor)};
        total += fabs((double)whole->factors[i] / (double)divisor);
    }
    const int64_t sides[] = {(int64_t)(whole->lower / divisor), (int64_t)(whole->upper / divisor)};
    struct row row = {sides[divisor < 0], sides[divisor > 0], .softness = constraint->softness,
                      .weight = (float)(constraint->entry_count / total)};
    if (row.softness != CHIMERA_HARD) {
        struct long_decimal step = {wide_size(divisor), whole->place};
        row.weight = (float)(long_decimal_value(constraint_penalty(constraint, step)) /
                             fabs(model->objective_scale) / conversion->energy_scale);
    }
    if (merge_with_last(problem, row, first_entry))
        problem->entry_count = first_entry;
    else
        problem_end_row(problem, row);
}

static void get_conflict(const void *context, size_t index, int32_t *u, struct sparse_entry *entry)
{
    const chimera_term *pair = (const chimera_term *)context + index;
    *u = pair->u;
    *entry = (struct sparse_entry){pair->v, 1};
}

struct listed_row {
    uint64_t hash; /* of its variables */
    int32_t index;
};

static int compare_listed_rows(const void *first, const void *second)
{
    const struct listed_row *left = first, *right = second;
    if (left->hash != right->hash)
        return left->hash < right->hash ? -1 : 1;
    return left->index - right->index;
}

/* In the upper bits it has the first variable, so that rows on the same variables come together,
 * and near their neighbours. */
static uint64_t hash_of_variables(const chimera_constraint *constraint)
{
    uint32_t hash = 0;
    for (int32_t i = 0; i < constraint->entry_count; i++)
        hash = (uint32_t)random_scramble(hash + (uint64_t)constraint->entries[i].variable + 1);
    return (uint64_t)constraint->entries[0].variable << 32 | hash;
}

static void convert_constraints(struct conversion *conversion, const chimera_model *model)
{
    chimera_term *pairs = NULL;
    struct listed_row *rows = NULL;
    size_t pair_count = 0, row_count = 0, entry_count = 0, kept = 0;
    for (int32_t i = 0; i < model->constraint_count; i++) {
        const chimera_constraint *constraint = &model->constraints[i];
        if (is_conflict(constraint, whole_row_of(model, i))) {
            *APPEND(pairs, pair_count) =
                (chimera_term){constraint->entries[0].variable, constraint->entries[1].variable};
        } else if (constraint->entry_count > 0 &&
                   constraint_worst_violation(model, i).mantissa > 0) {
            *APPEND(rows, row_count) = (struct listed_row){hash_of_variables(constraint), i};
            entry_count += (size_t)constraint->entry_count;
        }
    }
    if (row_count > 0)
        qsort(rows, row_count, sizeof *rows, compare_listed_rows);
    struct problem *problem = &conversion->problem;
    problem->entries = allocate(entry_count, sizeof *problem->entries);
    for (size_t i = 0; i < row_count; i++)
        convert_row(conversion, model, rows[i].index);
    if (pair_count > 0)
        pair_sort(pairs, pair_count, model->spin_count);
    for (size_t i = 0; i < pair_count; i++)
        if (kept == 0 || pair_key(pairs[i]) != pair_key(pairs[kept - 1]))
            pairs[kept++] = pairs[i];
    problem->conflicts = matrix_build(
        model->spin_count, (struct entry_source){kept, get_conflict, pairs, 1, ENTRY_INT8});
    free(pairs);
    free(rows);
}

struct conversion convert_model(const chimera_model *model)
{
    struct conversion conversion = {
        {model->spin_count, BUILD_FOR(simd_level_in_use(), field_kernels),
         allocate_fields(model->spin_count), .has_spin_products = model->problem == CHIMERA_ISING},
        .energy_scale = model->integers           ? model->integers->unit
                        : model->total_weight > 0 ? model->total_weight / REAL_TOTAL
                                                  : 1};
    struct problem *problem = &conversion.problem;
    convert_pairs(&conversion, model);
    if (model->constraint_count > 0)
        convert_constraints(&conversion, model);
    for (int32_t i = 0; i < model->product_count; i++) {
        for (int32_t k = 0; k < model->products[i].degree; k++)
            *APPEND(problem->product_variables, problem->product_variable_count) =
                model->products[i].variables[k];
        problem_end_product(problem, (float)(model->products[i].weight / conversion.energy_scale));
    }
    problem_finish(problem);
    return conversion;
}
