#include "rank.h"

#include "lib/base/memory.h"

#include <cblas.h>
#include <lapacke.h>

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

void widen_factor(struct subproblem *subproblem, int32_t rank)
{
    float *factor = floats_allocate((size_t)subproblem_height(subproblem) * (size_t)rank);
    for (int32_t node = 0; node < subproblem_height(subproblem); node++)
        cblas_scopy(subproblem->rank, subproblem_row(subproblem, node), 1,
                    factor + (ptrdiff_t)node * rank, 1);
    free(subproblem->factor);
    subproblem->factor = factor;
    subproblem->rank = rank;
}
