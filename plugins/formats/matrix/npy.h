/* A matrix from NumPy's arrays. */
#ifndef MATRIX_NPY_H
#define MATRIX_NPY_H

#include "common/formats/numpy_array.h"
#include "formats/matrix/matrix.h"

/* These fail without a place. */
bool matrix_set_size(struct matrix_reader *reader, double rows, double columns);
/* The indices are as they come from an array, and are checked. */
bool matrix_add(struct matrix_reader *reader, double row, double column, const struct array *values,
                size_t position);

#endif
