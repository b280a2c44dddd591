#include "rank.h"

#include "lib/base/memory.h"

#include <assert.h>
#include <cblas.h>
#include <lapacke.h>
#include <math.h>

/* An eigenvalue of X, which has the trace n. */
#define LEAST_WEIGHT_IN_USE 0.001F
enum { SPARE_COLUMNS = 3 };

void adapt_rank(struct subproblem *subproblem)
{
    int32_t size = subproblem->node_count, rank = subproblem->rank, used = 0;
    float *axes = floats_allocate((size_t)rank * (size_t)rank), values[MAX_RANK];
    /* Negated, so that the heaviest axis comes first. */
    cblas_ssyrk(CblasColMajor, CblasLower, CblasNoTrans, rank, size, -1, subproblem->factor, rank,
                0, axes, rank);
    if (LAPACKE_ssyevd(LAPACK_COL_MAJOR, 'V', 'L', rank, axes, rank, values) == 0) {
        while (used < rank && -values[used] > LEAST_WEIGHT_IN_USE)
            used++;
        int32_t wanted = (used + SPARE_COLUMNS + CHUNK - 1) / CHUNK * CHUNK;
        wanted = wanted < MAX_RANK_IN_ROUNDS ? wanted : MAX_RANK_IN_ROUNDS;
        float *factor = floats_allocate((size_t)subproblem_height(subproblem) * (size_t)wanted);
        cblas_sgemm(CblasColMajor, CblasTrans, CblasNoTrans, wanted < rank ? wanted : rank,
                    subproblem_height(subproblem), rank, 1, axes, rank, subproblem->factor, rank, 0,
                    factor, wanted);
        free(subproblem->factor);
        subproblem->factor = factor;
        subproblem->rank = wanted;
    }
    free(axes);
}

/* Each new column gets half of an old one, by a rotation. In short rows, all terms of a column that
 * is nearly 0 would round to 0, and it could never grow. */
void widen_factor(struct subproblem *subproblem, int32_t rank)
{
    const int32_t height = subproblem_height(subproblem), before = subproblem->rank;
    assert(rank > before && rank <= 2 * before);
    float *factor = floats_allocate((size_t)height * (size_t)rank);
    for (int32_t node = 0; node < height; node++) {
        float *row = factor + (ptrdiff_t)node * rank;
        cblas_scopy(before, subproblem_row(subproblem, node), 1, row, 1);
        cblas_srot(rank - before, row, 1, row + before, 1, (float)M_SQRT1_2, (float)M_SQRT1_2);
    }
    free(subproblem->factor);
    subproblem->factor = factor;
    subproblem->rank = rank;
}
