#include "sides.h"

#include "lib/base/memory.h"

#include <math.h>

/* Where an equation and an at-most-one row share their variables, the linear terms only give the
 * sum of their sides. The longer row is then rounded first, and upwards. */
#define UPWARD_BIAS 0.1
/* Past this, rounding would lead the sides astray where they are not determined. */
#define CONVERGED 1e-18

enum { MOST_ITERATIONS = 300, MOST_PASSES = 4 };

/* Raising a side by 1 adds 2 P a to the remainder's linear terms. The unknowns are the sides times
 * the lengths of those vectors. */
static double length_of(const struct square *square)
{
    double total = 0;
    for (size_t i = 0; i < square->form.count; i++)
        total += (double)square->form.terms[i].factor * (double)square->form.terms[i].factor;
    return sqrt(total);
}

static double project(const struct square *square, const double *linear)
{
    double total = 0;
    for (size_t i = 0; i < square->form.count; i++)
        total += (double)square->form.terms[i].factor * linear[square->form.terms[i].variable];
    return total / length_of(square);
}

static void add_along(const struct square *square, double amount, double *linear)
{
    amount /= length_of(square);
    for (size_t i = 0; i < square->form.count; i++)
        linear[square->form.terms[i].variable] += amount * (double)square->form.terms[i].factor;
}

static void move_side(struct square *square, double amount, double *linear)
{
    square->side += amount / (2 * square->weight * length_of(square));
    add_along(square, amount, linear);
}

/* The sides that leave the least linear terms, by conjugate gradients. */
static void fit_sides(struct remainder *remainder, double *linear)
{
    const size_t size = (size_t)remainder->model->spin_count;
    double *gradient = allocate(remainder->count, sizeof *gradient),
           *direction = allocate(remainder->count, sizeof *direction);
    double first_norm = 0, norm = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        const double earlier_norm = norm;
        norm = 0;
        for (size_t i = 0; i < remainder->count; i++) {
            gradient[i] = project(&remainder->squares[i], linear);
            norm += gradient[i] * gradient[i];
        }
        first_norm = fmax(first_norm, norm);
        if (!(norm > CONVERGED * first_norm))
            break;
        double *image = allocate(size, sizeof *image), curvature = 0;
        for (size_t i = 0; i < remainder->count; i++) {
            direction[i] = norm / earlier_norm * direction[i] - gradient[i];
            add_along(&remainder->squares[i], direction[i], image);
        }
        for (size_t variable = 0; variable < size; variable++)
            curvature += image[variable] * image[variable];
        free(image);
        for (size_t i = 0; curvature > 0 && i < remainder->count; i++)
            move_side(&remainder->squares[i], norm / curvature * direction[i], linear);
    }
    free(gradient);
    free(direction);
}

static int compare_lengths(const void *first, const void *second)
{
    const struct square *left = *(struct square *const *)first,
                        *right = *(struct square *const *)second;
    if (left->form.count != right->form.count)
        return left->form.count > right->form.count ? -1 : 1;
    return left < right ? -1 : 1;
}

static void round_sides(struct remainder *remainder, double *linear)
{
    struct square **order = allocate(remainder->count, sizeof(struct square *));
    for (size_t i = 0; i < remainder->count; i++)
        order[i] = &remainder->squares[i];
    qsort(order, remainder->count, sizeof(struct square *), compare_lengths);
    for (size_t i = 0; i < remainder->count; i++) {
        struct square *square = order[i];
        const double per_side = 2 * square->weight * length_of(square),
                     best = square->side - project(square, linear) / per_side,
                     rounded = rint(2 * (best + UPWARD_BIAS)) / 2;
        move_side(square, (rounded - square->side) * per_side, linear);
        square->side = rounded;
    }
    free(order);
}

/* The most that one term of the remainder gains by a flip, for each row that would have to hold it.
 * A strong positive coupling is left out, since it may be a conflict. */
static double load_on_rows(struct remainder *remainder, struct column *column, int32_t variable,
                           double linear)
{
    double gain = fabs(linear);
    column_load(column, remainder, variable);
    for (int32_t i = 0; i < column->count; i++)
        gain = fmax(gain, -column->values[column->others[i]]);
    return gain / (double)remainder->memberships[variable].count;
}

static void drop_weak_squares(struct remainder *remainder, const double *linear)
{
    const int32_t size = remainder->model->spin_count;
    struct column column;
    column_start(&column, remainder->model);
    double *loads = allocate((size_t)size, sizeof *loads);
    for (int32_t variable = 0; variable < size; variable++)
        if (remainder->memberships[variable].count > 0)
            loads[variable] = load_on_rows(remainder, &column, variable, linear[variable]);
    for (struct square *square = remainder->squares; square < remainder->squares + remainder->count;
         square++) {
        double least = 0, most = 0;
        for (size_t i = 0; i < square->form.count; i++) {
            const struct form_term term = square->form.terms[i];
            *(term.factor < 0 ? &least : &most) += (double)term.factor;
            square->weight *= loads[term.variable] <= square->weight * fabs((double)term.factor);
        }
        square->weight *= least <= square->side && square->side <= most;
    }
    free(loads);
    column_free(&column);
}

void settle_squares(struct remainder *remainder)
{
    double *linear = allocate((size_t)remainder->model->spin_count, sizeof *linear);
    for (int pass = 0; remainder->count > 0; pass++) {
        for (size_t i = 0; i < remainder->count; i++) {
            remainder->squares[i].side = 0;
            remainder->squares[i].weight *= pass < MOST_PASSES; /* they do not settle */
        }
        if (pass < MOST_PASSES) {
            for (int32_t variable = 0; variable < remainder->model->spin_count; variable++)
                linear[variable] = remainder_linear(remainder, variable);
            fit_sides(remainder, linear);
            round_sides(remainder, linear);
            drop_weak_squares(remainder, linear);
        }
        if (!remainder_put_back(remainder))
            break;
    }
    free(linear);
}
