#include "windows.h"

#include "lib/base/memory.h"

#include <math.h>

/* Of a row that does not fit, the variables that are 1 come first, since exchanges need them. */
static void add_row(struct window *window, const struct walker *walker, const struct row *row,
                    int32_t most, struct random *random)
{
    const struct row_entry *entries = walker->problem->entries + row->first;
    const int32_t start = (int32_t)random_below(random, (uint32_t)row->count);
    for (int takes_all = 0; takes_all < 2; takes_all++) {
        const int32_t limit = takes_all ? most : (most + window->count) / 2;
        for (int32_t i = 0; i < row->count && window->count < limit; i++) {
            const int32_t variable = entries[(start + i) % row->count].variable;
            if (takes_all || walker->spins[variable] > 0)
                window_add(window, variable);
        }
    }
}

static int32_t random_partner(const struct matrix *matrix, int32_t variable, struct random *random)
{
    if (matrix->dense) {
        const int32_t other = (int32_t)random_below(random, (uint32_t)matrix->size);
        return matrix_entry(matrix, variable, other) != 0 ? other : variable;
    }
    const int64_t count = matrix_row_work(matrix, variable);
    return count == 0
               ? variable
               : matrix->sparse[matrix->row_start[variable] + random_below(random, (uint32_t)count)]
                     .column;
}

/* The variable itself if the draw finds none. */
static int32_t random_neighbour(const struct problem *problem, int32_t variable,
                                struct random *random)
{
    const int32_t first = problem->membership_start[variable],
                  count = problem->membership_start[variable + 1] - first;
    if (count > 0 && random_below(random, 2)) {
        const struct product product =
            problem->products[problem->memberships[first +
                                                   (int32_t)random_below(random, (uint32_t)count)]];
        return problem->product_variables[product.first +
                                          (int32_t)random_below(random, (uint32_t)product.degree)];
    }
    const size_t conflict_count = problem->conflicts.entry_count;
    const bool takes_conflict =
        random_fraction(random) * (double)(conflict_count + problem->couplings.entry_count) <
        (double)conflict_count;
    return random_partner(takes_conflict ? &problem->conflicts : &problem->couplings, variable,
                          random);
}

void choose_neighbours(struct window *window, struct walker *walker, int32_t count, int32_t most,
                       struct random *random)
{
    enum { MOST_MISSES_PER_VARIABLE = 16, WORK_PER_DRAW = 10 };
    const struct problem *problem = walker->problem;
    int32_t *rows = NULL;
    size_t row_count = 0;
    for (int32_t closed = 0, misses = 0;
         closed < window->count ? window->count < most : window->count < count;) {
        walker->work += WORK_PER_DRAW;
        if (closed == window->count) {
            const bool jumps = misses >= MOST_MISSES_PER_VARIABLE * closed;
            window_add(
                window,
                jumps ? (int32_t)random_below(random, (uint32_t)problem->size)
                      : random_neighbour(problem,
                                         window->variables[random_below(random, (uint32_t)closed)],
                                         random));
            misses = closed == window->count ? misses + 1 : 0;
            continue;
        }
        const int32_t variable = window->variables[closed++];
        for (int32_t i = problem->column_start[variable]; i < problem->column_start[variable + 1];
             i++) {
            const int32_t row = problem->columns[i].row;
            if (window->has_row[row])
                continue;
            window->has_row[*APPEND(rows, row_count) = row] = true;
            add_row(window, walker, &problem->rows[row], most, random);
            walker->work += 2 * (int64_t)problem->rows[row].count;
        }
    }
    for (size_t i = 0; i < row_count; i++)
        window->has_row[rows[i]] = false;
    free(rows);
}

struct ranked {
    float size;
    int32_t variable;
};

static int compare_ranked(const void *first, const void *second)
{
    const struct ranked *left = first, *right = second;
    if (left->size != right->size)
        return left->size < right->size ? -1 : 1;
    return left->variable - right->variable;
}

void choose_weakest(struct window *window, struct walker *walker, int32_t count,
                    struct random *random)
{
    enum { WORK_PER_SORTED = 100 };
    const int32_t size = walker->problem->size;
    const float noise = walker_mean_field(walker) * (float)count / (float)size;
    struct ranked *ranked = allocate((size_t)size, sizeof *ranked);
    for (int32_t i = 0; i < size; i++)
        ranked[i] =
            (struct ranked){fabsf(walker->fields[i]) + noise * (float)random_fraction(random), i};
    qsort(ranked, (size_t)size, sizeof *ranked, compare_ranked);
    for (int32_t i = 0; i < count; i++)
        window_add(window, ranked[i].variable);
    walker->work += WORK_PER_SORTED * (int64_t)size;
    free(ranked);
}
