/* One array in NumPy's format. */
#ifndef MATRIX_NPY_H
#define MATRIX_NPY_H

#include "formats/matrix/matrix.h"

enum { MOST_AXES = 3 };

struct array {
    const unsigned char *data;
    char kind; /* b, i, u or f; or S or U for text */
    size_t item_size;
    bool is_big_endian, is_in_columns;
    size_t axis_count, shape[MOST_AXES], count;
};

/* The array borrows the bytes. Its data is all there. The error has no place. */
bool array_parse(struct array *array, const void *bytes, size_t size, struct error *error);
/* The element at a position in the order of rows, whichever order it is stored in. */
double array_at(const struct array *array, size_t position);

/* These fail without a place too. */
bool matrix_set_size(struct matrix_reader *reader, double rows, double columns);
/* The indices are as they come from an array, and are checked. */
bool matrix_add(struct matrix_reader *reader, double row, double column, const struct array *values,
                size_t position);

#endif
