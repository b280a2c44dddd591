#include "walker.h"

#include "lib/base/memory.h"

#include <math.h>
#include <string.h>

enum { WORK_PER_FLIP = 10, WORK_PER_ROW_ENTRY = 3 };

static struct excess excess_of(const struct row *row, int64_t sum)
{
    return (struct excess){(float)(row->lower - sum), (float)(sum - row->upper)};
}

static bool holds_after_any_flip(const struct row *row, int64_t sum)
{
    return sum - row->largest_factor >= row->lower && sum + row->largest_factor <= row->upper;
}

/* What a shift of the sum adds to the violation, or to its square. */
static inline float violation_change(const struct row *row, int64_t sum, int64_t shift)
{
    const int64_t before = row_violation(row, sum), after = row_violation(row, sum + shift);
    return (float)(after - before) *
           (row->softness == CHIMERA_SOFT_QUADRATIC ? (float)(after + before) : 1);
}

/* The fields go from the row's earlier sum and weight to its present ones. That of the variable
 * which has flipped stays, since a field does not depend on its own variable. */
static inline void update_row_fields(struct walker *walker, int32_t index, int64_t earlier_sum,
                                     float earlier_weight, int32_t flipped)
{
    const struct problem *problem = walker->problem;
    const struct row row = problem->rows[index];
    const int64_t sum = walker->sums[index];
    if (holds_after_any_flip(&row, earlier_sum) && holds_after_any_flip(&row, sum))
        return;
    const float weight = walker->row_weights[index];
    float *fields = row.softness == CHIMERA_HARD ? walker->row_fields : walker->fields;
    walker->work +=
        WORK_PER_ROW_ENTRY * (int64_t)(2 + (row.span ? row.span_count / FIELD_LANES : row.count));
    if (row.span) {
        const struct row_change change = {{excess_of(&row, earlier_sum), excess_of(&row, sum)},
                                          {earlier_weight, weight},
                                          row.softness == CHIMERA_SOFT_QUADRATIC};
        const float kept = flipped != CHIMERA_NONE ? fields[flipped] : 0;
        problem->kernels->change_row(fields + row.span_start, row.span,
                                     walker->spins + row.span_start, &change, row.span_count);
        if (flipped != CHIMERA_NONE)
            fields[flipped] = kept;
        return;
    }
    for (const struct row_entry *entry = problem->entries + row.first, *end = entry + row.count;
         entry < end; entry++) {
        const int direction = entry->variable == flipped ? 0 : -walker->spins[entry->variable];
        const int64_t shift = direction * entry->factor;
        fields[entry->variable] +=
            (float)direction * (weight * violation_change(&row, sum, shift) -
                                earlier_weight * violation_change(&row, earlier_sum, shift));
    }
}

void walker_set_row_weight(struct walker *walker, int32_t row, float weight)
{
    const float earlier = walker->row_weights[row];
    walker->row_weights[row] = weight;
    update_row_fields(walker, row, walker->sums[row], earlier, CHIMERA_NONE);
}

static void set_broken(struct walker *walker, int32_t row, bool is_broken)
{
    walker->quality.broken_count += is_broken ? 1 : -1;
    if (is_broken) {
        walker->broken_rows[walker->broken_places[row] = walker->broken_row_count++] = row;
        return;
    }
    const int32_t last = walker->broken_rows[--walker->broken_row_count];
    walker->broken_rows[walker->broken_places[last] = walker->broken_places[row]] = last;
}

static void flip_in_rows(struct walker *walker, int32_t variable, int direction)
{
    const struct problem *problem = walker->problem;
    for (int32_t i = problem->column_start[variable]; i < problem->column_start[variable + 1];
         i++) {
        const int32_t index = problem->columns[i].row;
        const struct row *row = &problem->rows[index];
        const int64_t earlier = walker->sums[index],
                      sum = walker->sums[index] += direction * problem->columns[i].factor;
        if (row->softness != CHIMERA_HARD && !walker->row_fields)
            walker->quality.cost += row_cost(row, sum) - row_cost(row, earlier);
        else if (row->softness == CHIMERA_HARD &&
                 (row_violation(row, earlier) > 0) != (row_violation(row, sum) > 0))
            set_broken(walker, index, row_violation(row, sum) > 0);
        walker->work += WORK_PER_ROW_ENTRY;
        if (walker->row_fields)
            update_row_fields(walker, index, earlier, walker->row_weights[index], variable);
    }
}

/* Adds to the fields of the product's variables, but for one. A spin's goes by its sign. */
static void add_to_members(struct walker *walker, struct product product, int32_t left_out,
                           float amount)
{
    const struct problem *problem = walker->problem;
    for (int32_t i = product.first; i < product.first + product.degree; i++) {
        const int32_t member = problem->product_variables[i];
        if (member != left_out)
            walker->fields[member] +=
                amount * (float)(problem->has_spin_products ? walker->spins[member] : 1);
    }
    walker->work += product.degree;
}

static void flip_in_products(struct walker *walker, int32_t variable, int direction)
{
    const struct problem *problem = walker->problem;
    const int32_t first = problem->membership_start[variable],
                  end = problem->membership_start[variable + 1];
    walker->work += 2 * (int64_t)(end - first);
    for (int32_t i = first; i < end; i++) {
        const struct product product = problem->products[problem->memberships[i]];
        struct product_state *state = &walker->products[problem->memberships[i]];
        if (problem->has_spin_products) {
            state->count = -state->count;
            add_to_members(walker, product, variable, 4 * product.weight * (float)state->count);
            continue;
        }
        const int32_t other_zeros = state->count - (direction > 0);
        const uint32_t other_sum = state->sum - (direction > 0 ? (uint32_t)variable : 0);
        state->count -= direction;
        state->sum -= (uint32_t)(direction * variable);
        if (other_zeros == 1)
            walker->fields[other_sum] += (float)direction * product.weight;
        else if (other_zeros == 0)
            add_to_members(walker, product, variable, (float)direction * product.weight);
    }
}

void walker_flip(struct walker *walker, int32_t variable)
{
    const struct problem *problem = walker->problem;
    const int direction = walker->spins[variable] > 0 ? -1 : 1;
    walker->spins[variable] = (int8_t)direction;
    walker->one_count += direction;
    walker->quality.cost += (float)direction * walker->fields[variable];
    matrix_add_row(&problem->couplings, problem->kernels, variable, (float)direction, walker->focus,
                   walker->fields);
    walker->work += WORK_PER_FLIP + matrix_row_work(&problem->couplings, variable);
    if (walker->conflict_fields) {
        walker->quality.broken_count += direction * (int64_t)walker->conflict_fields[variable];
        matrix_add_row(&problem->conflicts, problem->kernels, variable, (float)direction,
                       walker->focus, walker->conflict_fields);
        walker->work += matrix_row_work(&problem->conflicts, variable);
    }
    if (problem->row_count > 0)
        flip_in_rows(walker, variable, direction);
    if (problem->product_count > 0)
        flip_in_products(walker, variable, direction);
    if (walker->flip_count < problem->size)
        walker->flips[walker->flip_count++] = variable;
    if (walker->focus.count < problem->size)
        walker->deferred[walker->deferred_count++] = variable;
}

int32_t walker_focus(struct walker *walker, int32_t first)
{
    const int32_t left = walker->problem->size - first,
                  count = left < LONGEST_FOCUS ? left : LONGEST_FOCUS;
    walker->focus = (struct span){first, padded_count(count)};
    return count;
}

void walker_catch_up(struct walker *walker)
{
    const struct problem *problem = walker->problem;
    const int32_t all = padded_count(problem->size),
                  end = walker->focus.first + walker->focus.count;
    const struct span rest[] = {{0, walker->focus.first}, {end, all - end}};
    for (size_t i = 0; i < COUNT_OF(rest) && walker->deferred_count > 0; i++) {
        if (problem->couplings.dense)
            matrix_add_rows(&problem->couplings, problem->kernels, walker->deferred,
                            walker->deferred_count, walker->spins, rest[i], walker->fields);
        if (problem->conflicts.dense && walker->conflict_fields)
            matrix_add_rows(&problem->conflicts, problem->kernels, walker->deferred,
                            walker->deferred_count, walker->spins, rest[i],
                            walker->conflict_fields);
    }
    walker->focus = (struct span){0, all};
    walker->deferred_count = 0;
}

void walker_keep_state(struct walker *walker)
{
    if (walker->flip_count == walker->problem->size)
        memcpy(walker->best_spins, walker->spins, (size_t)walker->problem->size);
    else
        for (int32_t i = 0; i < walker->flip_count; i++)
            walker->best_spins[walker->flips[i]] = walker->spins[walker->flips[i]];
    walker->flip_count = 0;
    walker->best = walker->quality;
}

/* Where all variables are 0. */
static void start_products(struct walker *walker)
{
    const struct problem *problem = walker->problem;
    for (size_t i = 0; i < problem->product_count; i++) {
        const struct product product = problem->products[i];
        struct product_state *state = &walker->products[i];
        state->count = problem->has_spin_products ? 1 - product.degree % 2 * 2 : product.degree;
        for (int32_t k = product.first; k < product.first + product.degree; k++)
            state->sum += (uint32_t)problem->product_variables[k];
        if (problem->has_spin_products) {
            walker->quality.cost += product.weight * (float)state->count;
            add_to_members(walker, product, CHIMERA_NONE, 2 * product.weight * (float)state->count);
        }
    }
}

static void start_row_fields(struct walker *walker)
{
    const struct problem *problem = walker->problem;
    walker->row_fields = allocate_fields(problem->size);
    walker->row_weights = allocate(problem->row_count, sizeof *walker->row_weights);
    for (int32_t row = 0; row < (int32_t)problem->row_count; row++)
        walker_set_row_weight(walker, row, problem->rows[row].weight);
}

void walker_start(struct walker *walker, const struct problem *problem, const int8_t *spins,
                  bool has_row_fields)
{
    const size_t size = (size_t)problem->size;
    *walker = (struct walker){
        .problem = problem,
        .spins = memset(allocate((size_t)padded_count(problem->size), 1), -1, size),
        .fields = memcpy(allocate_fields(problem->size), problem->linear, size * sizeof(float)),
        .conflict_fields =
            problem->conflicts.entry_count > 0 ? allocate_fields(problem->size) : NULL,
        .sums = allocate(problem->row_count, sizeof *walker->sums),
        .products = allocate(problem->product_count, sizeof *walker->products),
        .broken_rows = allocate(problem->row_count, sizeof *walker->broken_rows),
        .broken_places = allocate(problem->row_count, sizeof *walker->broken_places),
        .work = (int64_t)(size + problem->row_count + problem->product_variable_count),
        .best_spins = allocate(size, 1),
        .flips = allocate(size, sizeof *walker->flips),
        .flip_count = problem->size};
    start_products(walker);
    for (int32_t index = 0; index < (int32_t)problem->row_count; index++) {
        if (problem->rows[index].softness != CHIMERA_HARD)
            walker->quality.cost += row_cost(&problem->rows[index], 0);
        else if (row_violation(&problem->rows[index], 0) > 0)
            set_broken(walker, index, true);
    }
    for (int32_t first = 0; first < problem->size; first += LONGEST_FOCUS) {
        const int32_t count = walker_focus(walker, first);
        for (int32_t variable = first; variable < first + count; variable++)
            if (spins[variable] > 0)
                walker_flip(walker, variable);
        walker_catch_up(walker);
    }
    if (has_row_fields && problem->row_count > 0)
        start_row_fields(walker);
    walker_keep_state(walker);
}

float walker_mean_field(const struct walker *walker)
{
    double total = 0;
    for (int32_t variable = 0; variable < walker->problem->size; variable++)
        total += fabsf(walker->fields[variable]);
    return total > 0 ? (float)(total / walker->problem->size) : 1;
}

void walker_free(struct walker *walker)
{
    void *parts[] = {walker->spins,      walker->fields,      walker->conflict_fields,
                     walker->sums,       walker->products,    walker->broken_rows,
                     walker->row_fields, walker->row_weights, walker->broken_places,
                     walker->best_spins, walker->flips};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free(parts[i]);
}
