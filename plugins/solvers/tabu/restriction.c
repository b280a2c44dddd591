#include "restriction.h"

#include "lib/base/memory.h"
#include "lib/base/order.h"

#include <string.h>

void window_start(struct window *window, const struct problem *problem)
{
    const size_t size = (size_t)problem->size;
    *window = (struct window){
        allocate(size, sizeof *window->variables), 0,
        memset(allocate(size, sizeof *window->places), CHIMERA_NONE, size * sizeof *window->places),
        allocate(problem->row_count, sizeof(bool)), allocate(problem->product_count, sizeof(bool))};
}

void window_clear(struct window *window)
{
    while (window->count > 0)
        window->places[window->variables[--window->count]] = CHIMERA_NONE;
}

void window_free(struct window *window)
{
    free(window->variables);
    free(window->places);
    free(window->has_row);
    free(window->has_product);
}

/* Leaves out the variables that are in conflict with one that stays 1. */
static void sort_window(const struct walker *whole, struct window *window)
{
    const struct matrix *conflicts = &whole->problem->conflicts;
    int32_t *ones = allocate((size_t)window->count, sizeof *ones), one_count = 0, kept = 0;
    for (int32_t i = 0; whole->conflict_fields && i < window->count; i++)
        if (whole->spins[window->variables[i]] > 0 &&
            whole->conflict_fields[window->variables[i]] == 0)
            ones[one_count++] = window->variables[i];
    for (int32_t i = 0; i < window->count; i++) {
        const int32_t variable = window->variables[i];
        float outside = whole->conflict_fields ? whole->conflict_fields[variable] : 0;
        for (int32_t k = 0; k < one_count && outside > 0; k++)
            outside -= matrix_entry(conflicts, variable, ones[k]);
        window->places[variable] = CHIMERA_NONE;
        if (outside == 0)
            window->variables[kept++] = variable;
    }
    free(ones);
    window->count = kept;
    qsort(window->variables, (size_t)kept, sizeof *window->variables, compare_int32);
    for (int32_t i = 0; i < kept; i++)
        window->places[window->variables[i]] = i;
}

static void restrict_row(struct walker *whole, const struct window *window, int32_t index,
                         struct problem *part)
{
    const struct problem *problem = whole->problem;
    struct row row = problem->rows[index];
    int64_t outside = whole->sums[index];
    for (int32_t i = row.first; i < row.first + row.count; i++) {
        const struct row_entry entry = problem->entries[i];
        if (window->places[entry.variable] == CHIMERA_NONE)
            continue;
        *APPEND(part->entries, part->entry_count) =
            (struct row_entry){window->places[entry.variable], entry.factor};
        outside -= whole->spins[entry.variable] > 0 ? entry.factor : 0;
    }
    whole->work += 2 * (int64_t)row.count;
    row.lower -= outside;
    row.upper -= outside;
    problem_end_row(part, row);
}

/* One with a single variable inside is part of that one's field. */
static void restrict_product(struct walker *whole, const struct window *window, int32_t index,
                             struct problem *part)
{
    const struct problem *problem = whole->problem;
    const struct product product = problem->products[index];
    const int32_t *variables = problem->product_variables + product.first;
    float weight = product.weight;
    int32_t inside_count = 0;
    for (int32_t i = 0; i < product.degree; i++) {
        inside_count += window->places[variables[i]] != CHIMERA_NONE;
        if (window->places[variables[i]] == CHIMERA_NONE && whole->spins[variables[i]] < 0)
            weight = problem->has_spin_products ? -weight : 0;
    }
    whole->work += 2 * (int64_t)product.degree;
    if (weight == 0 || inside_count < 2)
        return;
    for (int32_t i = 0; i < product.degree; i++)
        if (window->places[variables[i]] != CHIMERA_NONE)
            *APPEND(part->product_variables, part->product_variable_count) =
                window->places[variables[i]];
    problem_end_product(part, weight);
}

/* The first pass takes each row and product once, and the second clears the marks. */
static void restrict_rows_and_products(struct walker *whole, struct window *window,
                                       struct problem *part, bool is_first_pass)
{
    const struct problem *problem = whole->problem;
    for (int32_t k = 0; k < window->count; k++) {
        const int32_t variable = window->variables[k];
        for (int32_t i = problem->column_start[variable]; i < problem->column_start[variable + 1];
             i++) {
            const int32_t row = problem->columns[i].row;
            if (is_first_pass && !window->has_row[row])
                restrict_row(whole, window, row, part);
            window->has_row[row] = is_first_pass;
        }
        for (int32_t i = problem->membership_start[variable];
             i < problem->membership_start[variable + 1]; i++) {
            const int32_t product = problem->memberships[i];
            if (is_first_pass && !window->has_product[product])
                restrict_product(whole, window, product, part);
            window->has_product[product] = is_first_pass;
        }
    }
}

/* The linear terms are what the part's own terms leave of the whole's fields. */
struct quality restrict_problem(struct walker *whole, struct window *window, struct problem *part,
                                int8_t *spins)
{
    const struct problem *problem = whole->problem;
    sort_window(whole, window);
    const int32_t *variables = window->variables, count = window->count;
    *part = (struct problem){count,
                             problem->kernels,
                             allocate_fields(count),
                             matrix_restrict(&problem->couplings, variables, count, window->places),
                             matrix_restrict(&problem->conflicts, variables, count, window->places),
                             .has_spin_products = problem->has_spin_products};
    restrict_rows_and_products(whole, window, part, true);
    restrict_rows_and_products(whole, window, part, false);
    problem_finish(part);
    for (int32_t i = 0; i < count; i++)
        spins[i] = whole->spins[variables[i]];
    struct walker inner;
    walker_start(&inner, part, spins, false);
    struct quality quality = inner.quality;
    for (int32_t i = 0; i < count; i++) {
        part->linear[i] = whole->fields[variables[i]] - inner.fields[i];
        quality.cost += spins[i] > 0 ? part->linear[i] : 0;
    }
    whole->work += inner.work + FIELD_LANES * part->sweep_work;
    walker_free(&inner);
    return quality;
}
