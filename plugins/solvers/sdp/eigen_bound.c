#include "eigen_bound.h"

#include "lib/memory.h"

#include <float.h>
#include <lapacke.h>
#include <math.h>

/* LAPACK's eigenvalues are within a modest multiple of n * epsilon * norm. */
enum { EIGENVALUE_ERROR = 8 };

struct slack_matrix {
    size_t size;
    double *entries;
    long double dual_sum;
    double mass;       /* the sum of the sizes of all that was added */
    double most_terms; /* that one entry can have */
};

static void add_cliques(struct slack_matrix *matrix, const struct subproblem *subproblem,
                        const float *multipliers)
{
    for (size_t index = 0; index < subproblem->clique_count; index++) {
        const struct clique *clique = &subproblem->cliques[index];
        double multiplier = multipliers[index];
        if (!(multiplier > 0) || clique->size % 2 == 0)
            continue;
        for (int i = 0; i < clique->size; i++) {
            double *row = matrix->entries + node_of(clique->literals[i]) * matrix->size;
            for (int j = 0; j < clique->size; j++)
                row[node_of(clique->literals[j])] -=
                    multiplier * sign_of(clique->literals[i] ^ clique->literals[j]);
        }
        matrix->dual_sum += multiplier;
        matrix->mass += multiplier * clique->size * clique->size;
        matrix->most_terms += clique->size * clique->size;
    }
}

static void add_rows(struct slack_matrix *matrix, const struct merged_graph *merged,
                     const float *normals, int exponent)
{
    for (size_t node = 0; node < matrix->size; node++) {
        double *row = matrix->entries + node * matrix->size;
        for (int32_t i = merged->row_start[node]; i < merged->row_start[node + 1]; i++) {
            row[merged->neighbours[i]] = scalbn(merged->couplings[i], -exponent - 1);
            matrix->mass += fabs(row[merged->neighbours[i]]);
        }
        row[node] = -normals[node];
        matrix->dual_sum += normals[node];
        matrix->mass += fabsf(normals[node]);
    }
}

/* Destroys the matrix. */
static double least_eigenvalue(struct slack_matrix *matrix)
{
    lapack_int size = (lapack_int)matrix->size, found = 0, support[2];
    double norm = LAPACKE_dlansy(LAPACK_COL_MAJOR, 'F', 'L', size, matrix->entries, size);
    double *values = allocate(matrix->size, sizeof *values), least = -INFINITY;
    if (LAPACKE_dsyevr(LAPACK_COL_MAJOR, 'N', 'I', 'L', size, matrix->entries, size, 0, 0, 1, 1, 0,
                       &found, values, NULL, 1, support) == 0 &&
        found > 0)
        least = values[0] - EIGENVALUE_ERROR * size * DBL_EPSILON * norm;
    free(values);
    return least;
}

long double eigen_bound(const struct subproblem *subproblem, const struct merged_graph *merged,
                        const struct evaluation *duals)
{
    size_t size = (size_t)subproblem->node_count;
    struct slack_matrix matrix = {size, allocate(size * size, sizeof(double)),
                                  .most_terms = (double)size};
    add_rows(&matrix, merged, duals->normals, subproblem->cost_exponent);
    add_cliques(&matrix, subproblem, duals->multipliers);
    long double bound = -INFINITY;
    if (isfinite(matrix.mass))
        bound = matrix.dual_sum + (long double)size * least_eigenvalue(&matrix) -
                2 * DBL_EPSILON * matrix.most_terms * matrix.mass;
    free(matrix.entries);
    return nextafterl(merged->constant - merged->error + ldexpl(bound, subproblem->cost_exponent),
                      -INFINITY);
}
