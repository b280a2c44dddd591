#include "common/formats/numpy_array.h"

#include "common/formats/python_text.h"

#include <math.h>
#include <string.h>

#define MAGIC "\x93NUMPY"
#define DAMAGED "the array's header is damaged"

enum { MAGIC_BYTES = sizeof MAGIC - 1 };

bool is_numpy_array(const void *bytes, size_t size)
{
    return size >= MAGIC_BYTES && memcmp(bytes, MAGIC, MAGIC_BYTES) == 0;
}

static uint64_t bits_at(const unsigned char *bytes, size_t size, bool is_big_endian)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | bytes[is_big_endian ? i : size - 1 - i];
    return bits;
}

static bool read_type(struct array *array, struct python *python, struct error *error)
{
    struct field type;
    int64_t size = 0;
    if (!python_string(python, &type) || type.length < 2)
        return FAIL(error, "the array has named fields; save a plain matrix of numbers");
    array->kind = type.text[1];
    if (array->kind == 'O')
        return FAIL(error, "the array holds a Python pickle, which is not read; save a matrix of "
                           "numbers, and a sparse one with scipy.sparse.save_npz");
    bool is_sized = field_to_integer((struct field){type.text + 2, type.length - 2}, &size) &&
                    size > 0 && size <= 64;
    bool is_word = size == 1 || size == 2 || size == 4 || size == 8;
    bool is_text = array->kind == 'S' || array->kind == 'U';
    bool is_number =
        array->kind && strchr("biuf", array->kind) && is_word && (array->kind != 'f' || size > 1);
    array->item_size = (size_t)size * (array->kind == 'U' ? 4 : 1);
    array->is_big_endian = *type.text == '>';
    return (is_sized && (is_text || is_number)) ||
           FAIL(error, "the type '%.*s' is not read; save the matrix with .astype(float)",
                FIELD_ARGUMENTS(type));
}

static bool read_shape(struct array *array, struct python *python, struct error *error)
{
    if (!python_take(python, '('))
        return FAIL(error, DAMAGED);
    for (array->axis_count = 0; !python_take(python, ')'); python_take(python, ',')) {
        double length = 0;
        if (!python_number(python, &length) || length < 0 || length > 0x1p53 ||
            length != trunc(length))
            return FAIL(error, DAMAGED);
        if (array->axis_count == MOST_AXES)
            return FAIL(error, "the array has more than %d axes; a matrix has 2", MOST_AXES);
        array->shape[array->axis_count++] = (size_t)length;
    }
    return true;
}

static bool read_header(struct array *array, struct python python, struct error *error)
{
    bool has_shape = false;
    if (!python_take(&python, '{'))
        return FAIL(error, DAMAGED);
    for (; !python_take(&python, '}'); python_take(&python, ',')) {
        struct field key;
        double is_fortran = 0;
        if (!python_string(&python, &key) || !python_take(&python, ':'))
            return FAIL(error, DAMAGED);
        if (field_is_one_of(key, "descr")) {
            if (!read_type(array, &python, error))
                return false;
        } else if (field_is_one_of(key, "shape")) {
            if (!read_shape(array, &python, error))
                return false;
            has_shape = true;
        } else if (field_is_one_of(key, "fortran_order") && python_number(&python, &is_fortran)) {
            array->is_in_columns = is_fortran != 0;
        } else {
            return FAIL(error, DAMAGED);
        }
    }
    return (has_shape && array->item_size > 0) || FAIL(error, DAMAGED);
}

bool array_parse(struct array *array, const void *bytes, size_t size, struct error *error)
{
    const unsigned char *start = bytes;
    *array = (struct array){0};
    if (size < MAGIC_BYTES + 6 || !is_numpy_array(bytes, size) || start[MAGIC_BYTES] < 1 ||
        start[MAGIC_BYTES] > 3)
        return FAIL(error, "expected an array in NumPy's format, of version 1, 2 or 3");
    size_t length_bytes = start[MAGIC_BYTES] == 1 ? 2 : 4,
           header_start = MAGIC_BYTES + 2 + length_bytes;
    size_t header_size = bits_at(start + MAGIC_BYTES + 2, length_bytes, false);
    if (header_size > size - header_start)
        return FAIL(error, "the file is cut short");
    const char *header = (const char *)start + header_start;
    if (!read_header(array, (struct python){header, header + header_size}, error))
        return false;
    array->data = start + header_start + header_size;
    double count = 1, available = (double)(size - header_start - header_size);
    for (size_t axis = 0; axis < array->axis_count; axis++)
        count *= (double)array->shape[axis];
    if (count * (double)array->item_size != available)
        return FAIL(error, "the header announces %.0f bytes of data, but there are %.0f",
                    count * (double)array->item_size, available);
    array->count = (size_t)count;
    return true;
}

/* IEEE 754 with 5 bits of exponent and 10 of fraction. */
static double half_value(uint64_t bits)
{
    int exponent = (int)(bits >> 10 & 31);
    double fraction = (double)(bits & 1023);
    double size = exponent == 31  ? INFINITY
                  : exponent == 0 ? ldexp(fraction, -24)
                                  : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 ? -size : size;
}

static double float_value(uint64_t bits, size_t size)
{
    const union {
        uint32_t bits;
        float value;
    } single = {(uint32_t)bits};
    const union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return size == 2 ? half_value(bits) : size == 4 ? single.value : wide.value;
}

uint64_t array_bits_at(const struct array *array, size_t position)
{
    size_t stored = array->is_in_columns ? 0 : position;
    for (size_t axis = array->axis_count; array->is_in_columns && axis-- > 0;
         position /= array->shape[axis])
        stored = stored * array->shape[axis] + position % array->shape[axis];
    size_t size = array->item_size;
    uint64_t sign = array->kind == 'i' ? (uint64_t)1 << (8 * size - 1) : 0;
    return (bits_at(array->data + stored * size, size, array->is_big_endian) ^ sign) - sign;
}

double array_at(const struct array *array, size_t position)
{
    if (array->kind == 'S' || array->kind == 'U')
        return NAN;
    uint64_t bits = array_bits_at(array, position);
    if (array->kind == 'f')
        return float_value(bits, array->item_size);
    return array->kind == 'i' ? (double)(int64_t)bits : (double)bits;
}
