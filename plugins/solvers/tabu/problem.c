#include "problem.h"

#include "lib/base/memory.h"

#include <inttypes.h>

/* A row is worked on in vectors if each has at least so many of its variables. */
enum { LEAST_ENTRIES_PER_VECTOR = 2 };

void problem_end_row(struct problem *problem, struct row row)
{
    const struct row *last = problem->row_count > 0 ? &problem->rows[problem->row_count - 1] : NULL;
    row.first = last ? last->first + last->count : 0;
    row.count = (int32_t)problem->entry_count - row.first;
    *APPEND(problem->rows, problem->row_count) = row;
}

void problem_end_product(struct problem *problem, float weight)
{
    const struct product *last =
        problem->product_count > 0 ? &problem->products[problem->product_count - 1] : NULL;
    const int32_t first = last ? last->first + last->degree : 0;
    *APPEND(problem->products, problem->product_count) =
        (struct product){first, (int32_t)problem->product_variable_count - first, weight};
}

static void measure_row(struct row *row, const struct row_entry *entries)
{
    row->largest_factor = 0;
    for (int32_t i = 0; i < row->count; i++)
        if (imaxabs(entries[i].factor) > row->largest_factor)
            row->largest_factor = imaxabs(entries[i].factor);
    row->span_start = entries[0].variable / FIELD_LANES * FIELD_LANES;
    row->span_count = padded_count(entries[row->count - 1].variable + 1) - row->span_start;
    const bool is_close =
        row->count >= LEAST_ENTRIES_PER_VECTOR * (2 + row->span_count / FIELD_LANES);
    row->span = is_close ? allocate_fields(row->span_count) : NULL;
    for (int32_t i = 0; is_close && i < row->count; i++)
        row->span[entries[i].variable - row->span_start] = (float)entries[i].factor;
}

/* Turns counts, two places on, into where each list starts, one place on. Filling the lists then
 * moves that into place. */
static void accumulate(int32_t *start, int32_t size)
{
    for (int32_t i = 0; i < size; i++)
        start[i + 2] += start[i + 1];
}

static void list_columns(struct problem *problem)
{
    int32_t *start = problem->column_start = allocate((size_t)problem->size + 2, sizeof *start);
    problem->columns = allocate(problem->entry_count, sizeof *problem->columns);
    for (size_t i = 0; i < problem->entry_count; i++)
        start[problem->entries[i].variable + 2]++;
    accumulate(start, problem->size);
    for (int32_t index = 0; index < (int32_t)problem->row_count; index++) {
        struct row *row = &problem->rows[index];
        measure_row(row, problem->entries + row->first);
        problem->has_hard_rows |= row->softness == CHIMERA_HARD;
        for (int32_t i = row->first; i < row->first + row->count; i++)
            problem->columns[start[problem->entries[i].variable + 1]++] =
                (struct column_entry){index, i, problem->entries[i].factor};
    }
}

static void list_memberships(struct problem *problem)
{
    int32_t *start = problem->membership_start = allocate((size_t)problem->size + 2, sizeof *start);
    problem->memberships = allocate(problem->product_variable_count, sizeof *problem->memberships);
    for (size_t i = 0; i < problem->product_variable_count; i++)
        start[problem->product_variables[i] + 2]++;
    accumulate(start, problem->size);
    for (int32_t index = 0; index < (int32_t)problem->product_count; index++) {
        const struct product product = problem->products[index];
        for (int32_t i = product.first; i < product.first + product.degree; i++)
            problem->memberships[start[problem->product_variables[i] + 1]++] = index;
    }
}

void problem_finish(struct problem *problem)
{
    list_columns(problem);
    list_memberships(problem);
    problem->sweep_work = (int64_t)(problem->entry_count + problem->product_variable_count);
    for (int32_t variable = 0; variable < problem->size; variable++)
        problem->sweep_work += 1 + matrix_row_work(&problem->couplings, variable) +
                               matrix_row_work(&problem->conflicts, variable);
}

double problem_mean_degree(const struct problem *problem)
{
    double total = 2 * (double)(problem->couplings.entry_count + problem->conflicts.entry_count);
    for (size_t i = 0; i < problem->row_count; i++)
        total += (double)problem->rows[i].count * (problem->rows[i].count - 1);
    for (size_t i = 0; i < problem->product_count; i++)
        total += (double)problem->products[i].degree * (problem->products[i].degree - 1);
    return total / (problem->size > 0 ? problem->size : 1);
}

void problem_free(struct problem *problem)
{
    matrix_free(&problem->couplings);
    matrix_free(&problem->conflicts);
    for (size_t i = 0; i < problem->row_count; i++)
        free(problem->rows[i].span);
    void *parts[] = {problem->linear,       problem->rows,
                     problem->entries,      problem->products,
                     problem->columns,      problem->product_variables,
                     problem->column_start, problem->membership_start,
                     problem->memberships};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free(parts[i]);
}
