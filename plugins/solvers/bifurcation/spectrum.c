#include "spectrum.h"

#include "common/annealing/whole_weights.h"
#include "lib/base/memory.h"
#include "lib/base/random.h"

#include <string.h>

enum { MOST_ITERATIONS = 32, PASSES_OF_A_PRODUCT = 2, TOP_LEVEL = 32, BISECTIONS = 40 };
/* What is left of a vector below this share of the largest coefficient is rounding. */
#define BREAKDOWN 1e-3

struct tridiagonal {
    int size;
    double diagonal[MOST_ITERATIONS], beside[MOST_ITERATIONS]; /* beside[i] joins i and i + 1 */
};

/* Adds the scaled matrix times the vector to the sum. The kernel takes small whole numbers, so each
 * pass takes what those before have rounded away. */
static void add_product(const struct couplings *couplings, const double *scales,
                        const double *vector, double *sum)
{
    const int32_t count = couplings->matrix.spin_count;
    double *rest = allocate((size_t)count, sizeof *rest), largest = 0;
    int32_t *fields = allocate_by_spin(count);
    struct changes changes = changes_make(count);
    for (int32_t i = 0; i < count; i++) {
        rest[i] = scales[i] * vector[i];
        largest = fabs(rest[i]) > largest ? fabs(rest[i]) : largest;
    }
    double unit = largest / TOP_LEVEL;
    for (int pass = 0; pass < PASSES_OF_A_PRODUCT; pass++) {
        for (int32_t i = 0; i < count; i++) {
            int32_t level = WHOLE_WEIGHT(int32_t, rest[i] / unit, TOP_LEVEL);
            rest[i] -= level * unit;
            note_change(&changes, i, level);
        }
        memset(fields, 0, (size_t)count * sizeof *fields);
        apply_changes(couplings, &changes, fields);
        for (int32_t i = 0; i < count; i++)
            sum[i] += scales[i] * unit * fields[i];
        unit /= 2 * TOP_LEVEL;
    }
    changes_free(&changes);
    free(fields);
    free(rest);
}

static double dot(int32_t count, const double *first, const double *second)
{
    double sum = 0;
    for (int32_t i = 0; i < count; i++)
        sum += first[i] * second[i];
    return sum;
}

static struct tridiagonal lanczos(chimera_host *host, const struct couplings *couplings)
{
    const int32_t count = couplings->matrix.spin_count;
    double *scales = allocate(3 * (size_t)count, sizeof *scales);
    double *current = scales + count, *next = current + count;
    struct random random = random_seeded(0);
    for (int32_t i = 0; i < count; i++) {
        scales[i] = 1 / sqrt(couplings->norms[i]);
        next[i] = random_fraction(&random) - 0.5;
    }
    struct tridiagonal result = {0};
    double length = sqrt(dot(count, next, next)), largest = 0;
    while (result.size < MOST_ITERATIONS && length > BREAKDOWN * largest &&
           !host->should_stop(host)) {
        for (int32_t i = 0; i < count; i++) {
            double previous = current[i];
            current[i] = next[i] / length;
            next[i] = -length * previous;
        }
        add_product(couplings, scales, current, next);
        const double along = dot(count, current, next);
        for (int32_t i = 0; i < count; i++)
            next[i] -= along * current[i];
        length = sqrt(dot(count, next, next));
        largest = fmax(largest, fmax(fabs(along), length));
        result.diagonal[result.size] = along;
        result.beside[result.size++] = length;
    }
    free(scales);
    return result;
}

/* Whether bound - sign * matrix is positive definite, by the pivots of its elimination. */
static bool is_above_all(const struct tridiagonal *matrix, int sign, double bound)
{
    double taken = 0;
    for (int i = 0; i < matrix->size; i++) {
        const double pivot = bound - sign * matrix->diagonal[i] - taken;
        if (pivot <= 0)
            return false;
        taken = matrix->beside[i] * matrix->beside[i] / pivot;
    }
    return true;
}

/* Of sign * matrix. The couplings of a lone pair give 1, and no less is returned. */
static double highest_eigenvalue(const struct tridiagonal *matrix, int sign)
{
    double low = 1, high = 1;
    while (!is_above_all(matrix, sign, high))
        high *= 2;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *(is_above_all(matrix, sign, middle) ? &high : &low) = middle;
    }
    return high;
}

struct spectrum spectrum_of(chimera_host *host, const struct couplings *couplings)
{
    const struct tridiagonal matrix = lanczos(host, couplings);
    return (struct spectrum){-highest_eigenvalue(&matrix, -1), highest_eigenvalue(&matrix, 1)};
}
