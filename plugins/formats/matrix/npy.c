#include "formats/matrix/npy.h"

#include <inttypes.h>
#include <math.h>

bool matrix_is_npy(const chimera_source *source)
{
    return is_numpy_array(source->bytes, source->byte_count);
}

bool matrix_set_size(struct matrix_reader *reader, double rows, double columns)
{
    if (rows != columns)
        return FAIL(&reader->file.error,
                    "the matrix must be square, but is %.0f x %.0f; save a list of edges with "
                    "numpy.savetxt",
                    rows, columns);
    if (!(rows >= 0 && rows <= MODEL_MAX_SPINS))
        return FAIL(&reader->file.error, TOO_LARGE);
    reader->size = (int32_t)rows;
    return true;
}

bool matrix_add(struct matrix_reader *reader, double row, double column, const struct array *values,
                size_t position)
{
    const double value = array_at(values, position);
    struct error *error = &reader->file.error;
    if (!(row >= 0 && row < reader->size && column >= 0 && column < reader->size) ||
        row != trunc(row) || column != trunc(column))
        return FAIL(error, "the entry [%g, %g] lies outside the matrix", row, column);
    if (!isfinite(value))
        return FAIL(error, "the entry [%.0f, %.0f] is no finite number", row, column);
    /* A large integer counts as its digits do in a text. */
    char digits[sizeof "-18446744073709551615"] = "";
    if (values->kind != 'f' && fabs(value) >= EXACT_INTEGER_LIMIT) {
        const uint64_t bits = array_bits_at(values, position);
        snprintf(digits, sizeof digits, "%s%" PRIu64, value < 0 ? "-" : "",
                 value < 0 ? -bits : bits);
    }
    return value == 0 ||
           square_matrix_add_text(&reader->file,
                                  (chimera_term){(int32_t)row, (int32_t)column, value},
                                  field_of_text(digits), 1, reader->source->problem) ||
           FAIL(error, TOO_LARGE);
}

static bool read_dense(struct matrix_reader *reader)
{
    struct array array;
    struct error *error = &reader->file.error;
    if (!array_parse(&array, reader->source->bytes, reader->source->byte_count, error))
        return false;
    if (array.axis_count != 2)
        return FAIL(error, "a matrix has 2 axes, but this array has %zu", array.axis_count);
    if (!matrix_set_size(reader, (double)array.shape[0], (double)array.shape[1]))
        return false;
    size_t position = 0;
    for (int32_t row = 0; row < reader->size; row++)
        for (int32_t column = 0; column < reader->size; column++)
            if (!matrix_add(reader, row, column, &array, position++))
                return false;
    return true;
}

bool matrix_read_npy(struct matrix_reader *reader)
{
    struct error *error = &reader->file.error;
    return read_dense(reader) || FAIL(error, "%s:1:1: %s", reader->source->path, error->message);
}
