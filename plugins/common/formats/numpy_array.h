/* One array in NumPy's format. */
#ifndef COMMON_NUMPY_ARRAY_H
#define COMMON_NUMPY_ARRAY_H

#include "lib/base/error.h"

#include <stddef.h>
#include <stdint.h>

enum { MOST_AXES = 3 };

struct array {
    const unsigned char *data;
    char kind; /* b, i, u or f; or S or U for text */
    size_t item_size;
    bool is_big_endian, is_in_columns;
    size_t axis_count, shape[MOST_AXES], count;
};

bool is_numpy_array(const void *bytes, size_t size);
/* The array borrows the bytes. Its data is all there. The error has no place. */
bool array_parse(struct array *array, const void *bytes, size_t size, struct error *error);
/* The element at a position in the order of rows, whichever order it is stored in. */
double array_at(const struct array *array, size_t position);
/* Its bits, with the sign of an integer extended. */
uint64_t array_bits_at(const struct array *array, size_t position);

#endif
