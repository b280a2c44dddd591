#include "matrix.h"

#include "lib/base/memory.h"

#include <string.h>

/* A vector of entries costs about as much as one sparse entry, and a lookup far less. */
enum { DENSE_FROM_ONE_IN = 24, ALWAYS_DENSE_SIZE = 512 };
enum { TILE = 64 };

float *allocate_fields(int32_t count)
{
    return allocate_aligned((size_t)padded_count(count), sizeof(float));
}

static inline void set_entry(struct matrix *matrix, int32_t row, int32_t column, float value)
{
    const size_t place = (size_t)row * (size_t)matrix->stride + (size_t)column;
    if (matrix->type == ENTRY_INT8)
        ((int8_t *)matrix->dense)[place] = (int8_t)value;
    else if (matrix->type == ENTRY_INT16)
        ((int16_t *)matrix->dense)[place] = (int16_t)value;
    else
        ((float *)matrix->dense)[place] = value;
}

static void allocate_dense(struct matrix *matrix)
{
    matrix->dense =
        allocate_aligned((size_t)matrix->size * (size_t)matrix->stride, entry_bytes(matrix->type));
}

/* Tile by tile, since writing down a column would miss the cache at each entry. */
static void mirror(struct matrix *matrix)
{
    for (int32_t top = 0; top < matrix->size; top += TILE)
        for (int32_t row = top; row < matrix->size; row++)
            for (int32_t column = top; column < top + TILE && column < row; column++)
                set_entry(matrix, row, column, matrix_entry(matrix, column, row));
}

static void fill_sparse(struct matrix *matrix, struct entry_source source)
{
    size_t *start = matrix->row_start = allocate((size_t)matrix->size + 2, sizeof *start);
    matrix->sparse = allocate(2 * source.count, sizeof *matrix->sparse);
    int32_t u = 0;
    struct sparse_entry entry;
    for (size_t i = 0; i < source.count; i++) {
        source.get(source.context, i, &u, &entry);
        start[u + 2]++;
        start[entry.column + 2]++;
    }
    for (int32_t row = 0; row < matrix->size; row++)
        start[row + 2] += start[row + 1];
    for (size_t i = 0; i < source.count; i++) {
        source.get(source.context, i, &u, &entry);
        matrix->sparse[start[u + 1]++] = entry;
        matrix->sparse[start[entry.column + 1]++] = (struct sparse_entry){u, entry.value};
    }
}

struct matrix matrix_build(int32_t size, struct entry_source source)
{
    if (source.count == 0)
        return (struct matrix){0};
    struct matrix matrix = {size, padded_count(size), source.count, source.factor, source.type};
    if (size > ALWAYS_DENSE_SIZE &&
        2 * source.count * DENSE_FROM_ONE_IN < (size_t)size * (size_t)size) {
        fill_sparse(&matrix, source);
        return matrix;
    }
    allocate_dense(&matrix);
    for (size_t i = 0; i < source.count; i++) {
        int32_t u = 0;
        struct sparse_entry entry;
        source.get(source.context, i, &u, &entry);
        set_entry(&matrix, u, entry.column, entry.value);
    }
    mirror(&matrix);
    return matrix;
}

struct listed_entry {
    int32_t u;
    struct sparse_entry entry;
};

static void get_listed(const void *context, size_t index, int32_t *u, struct sparse_entry *entry)
{
    const struct listed_entry *listed = (const struct listed_entry *)context + index;
    *u = listed->u;
    *entry = listed->entry;
}

struct matrix matrix_restrict(const struct matrix *matrix, const int32_t *variables, int32_t count,
                              const int32_t *places)
{
    if (matrix->dense) {
        struct matrix part = {count, padded_count(count), 0, matrix->factor, matrix->type};
        allocate_dense(&part);
        for (int32_t row = 0; row < count; row++) {
            for (int32_t column = 0; column < count; column++) {
                const float value = matrix_entry(matrix, variables[row], variables[column]);
                set_entry(&part, row, column, value);
                part.entry_count += value != 0 && column > row;
            }
        }
        return part;
    }
    struct listed_entry *listed = NULL;
    size_t listed_count = 0;
    for (int32_t row = 0; matrix->sparse && row < count; row++)
        for (size_t i = matrix->row_start[variables[row]];
             i < matrix->row_start[variables[row] + 1]; i++)
            if (places[matrix->sparse[i].column] > row)
                *APPEND(listed, listed_count) = (struct listed_entry){
                    row, {places[matrix->sparse[i].column], matrix->sparse[i].value}};
    struct matrix part = matrix_build(count, (struct entry_source){listed_count, get_listed, listed,
                                                                   matrix->factor, matrix->type});
    free(listed);
    return part;
}

void matrix_add_rows(const struct matrix *matrix, const struct field_kernels *kernels,
                     const int32_t *rows, int32_t row_count, const int8_t *signs,
                     struct span columns, float *fields)
{
    for (int32_t done = 0; done < row_count && columns.count > 0; done += ROWS_AT_ONCE) {
        struct row_batch batch;
        for (int k = 0; k < ROWS_AT_ONCE; k++) {
            const bool is_there = done + k < row_count;
            const int32_t row = rows[is_there ? done + k : done];
            batch.entries[k] = matrix_dense_entries(matrix, row, columns.first);
            batch.factors[k] = is_there ? (float)signs[row] * matrix->factor : 0;
        }
        if (done + 1 == row_count)
            kernels->add_row[matrix->type](fields + columns.first, batch.entries[0],
                                           batch.factors[0], columns.count);
        else
            kernels->add_rows[matrix->type](fields + columns.first, &batch, columns.count);
    }
}

float matrix_sparse_entry(const struct matrix *matrix, int32_t row, int32_t column)
{
    size_t first = matrix->row_start[row], count = matrix->row_start[row + 1] - first;
    for (; count > 1; count -= count / 2)
        first += matrix->sparse[first + count / 2].column <= column ? count / 2 : 0;
    return count > 0 && matrix->sparse[first].column == column ? matrix->sparse[first].value : 0;
}

void matrix_free(struct matrix *matrix)
{
    free(matrix->dense);
    free(matrix->row_start);
    free(matrix->sparse);
}
