/* A symmetric matrix without a diagonal: dense in the narrowest entries, or in sparse rows. */
#ifndef TABU_MATRIX_H
#define TABU_MATRIX_H

#include "kernels/fields.h"

#include <stddef.h>

struct sparse_entry {
    int32_t column;
    float value;
};

/* All zero for one without entries. */
struct matrix {
    int32_t size, stride;
    size_t entry_count; /* above the diagonal */
    float factor;       /* of all entries */
    enum entry_type type;
    void *dense;
    size_t *row_start;
    struct sparse_entry *sparse; /* by ascending column */
};

static inline int32_t padded_count(int32_t count)
{
    return (count + FIELD_LANES - 1) / FIELD_LANES * FIELD_LANES;
}

/* Zeroed, aligned and padded for the kernels. */
float *allocate_fields(int32_t count);

/* Where the entries come from. They ascend by u and then by v, with u < v. */
struct entry_source {
    size_t count;
    void (*get)(const void *context, size_t index, int32_t *u, struct sparse_entry *entry);
    const void *context;
    float factor;
    enum entry_type type; /* that holds them all */
};

struct matrix matrix_build(int32_t size, struct entry_source source);
/* The rows and columns of these variables, which ascend. `places` gives each its position among
 * them, and is negative for all others. */
struct matrix matrix_restrict(const struct matrix *matrix, const int32_t *variables, int32_t count,
                              const int32_t *places);
void matrix_free(struct matrix *matrix);

/* Roughly what matrix_add_row takes, in nanoseconds. */
static inline int64_t matrix_row_work(const struct matrix *matrix, int32_t row)
{
    if (matrix->dense)
        return matrix->stride / FIELD_LANES;
    return matrix->sparse ? (int64_t)(matrix->row_start[row + 1] - matrix->row_start[row]) : 0;
}

static inline size_t entry_bytes(enum entry_type type)
{
    return (size_t)1 << type;
}

/* Of variables. Both are multiples of FIELD_LANES. */
struct span {
    int32_t first, count;
};

static inline const void *matrix_dense_entries(const struct matrix *matrix, int32_t row,
                                               int32_t column)
{
    return (const char *)matrix->dense +
           ((size_t)row * (size_t)matrix->stride + (size_t)column) * entry_bytes(matrix->type);
}

/* A sparse row is added as a whole, whatever the columns. */
static inline void matrix_add_row(const struct matrix *matrix, const struct field_kernels *kernels,
                                  int32_t row, float sign, struct span columns, float *fields)
{
    const float factor = sign * matrix->factor;
    if (matrix->dense)
        kernels->add_row[matrix->type](fields + columns.first,
                                       matrix_dense_entries(matrix, row, columns.first), factor,
                                       columns.count);
    else if (matrix->sparse)
        for (size_t i = matrix->row_start[row]; i < matrix->row_start[row + 1]; i++)
            fields[matrix->sparse[i].column] += factor * matrix->sparse[i].value;
}

/* Of a dense matrix. The signs are by variable. */
void matrix_add_rows(const struct matrix *matrix, const struct field_kernels *kernels,
                     const int32_t *rows, int32_t row_count, const int8_t *signs,
                     struct span columns, float *fields);

float matrix_sparse_entry(const struct matrix *matrix, int32_t row, int32_t column);

/* Without the factor. */
static inline float matrix_entry(const struct matrix *matrix, int32_t row, int32_t column)
{
    if (!matrix->dense)
        return matrix->sparse ? matrix_sparse_entry(matrix, row, column) : 0;
    const size_t place = (size_t)row * (size_t)matrix->stride + (size_t)column;
    return matrix->type == ENTRY_INT8    ? (float)((const int8_t *)matrix->dense)[place]
           : matrix->type == ENTRY_INT16 ? (float)((const int16_t *)matrix->dense)[place]
                                         : ((const float *)matrix->dense)[place];
}

#endif
