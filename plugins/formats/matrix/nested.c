#include "formats/matrix/matrix.h"

#include "common/formats/comments.h"
#include "common/formats/python_text.h"
#include "common/formats/source_error.h"

#include <math.h>
#include <string.h>

#define NESTED_FAIL(reader, python, ...)                                                           \
    SOURCE_FAIL((reader)->source, (python)->at, &(reader)->file.error, __VA_ARGS__)

static bool enter_matrix(const chimera_source *source, struct python *python)
{
    *python = (struct python){source->text, source->text + source->text_length};
    return python_find_opening(python, '[') && python_take(python, '[') &&
           python_peek(python) == '[';
}

bool matrix_is_nested(const chimera_source *source)
{
    struct python python;
    double value = 0;
    return enter_matrix(source, &python) && python_take(&python, '[') &&
           python_number(&python, &value);
}

static bool read_row(struct matrix_reader *reader, struct python *python, int32_t row)
{
    int32_t column = 0;
    for (; !python_take(python, ']'); column++) {
        double value = 0;
        struct field text;
        const struct python place = *python;
        if (!python_number_with_text(python, &text, &value) || isinf(value))
            return NESTED_FAIL(reader, &place, "%s",
                               strncmp(place.at, "...", 3) == 0
                                   ? "NumPy has left entries out; save the matrix with numpy.save"
                                   : "expected a number such as -1, 0.25 or 3e-2");
        if (column == MODEL_MAX_SPINS ||
            !square_matrix_add_text(&reader->file, (chimera_term){row, column, value}, text, 1,
                                    reader->source->problem))
            return NESTED_FAIL(reader, &place, TOO_LARGE);
        python_take(python, ',');
    }
    if (row == 0)
        reader->size = column;
    return column == reader->size ||
           NESTED_FAIL(reader, python, "this row has %d entries, and the first has %d", column,
                       reader->size);
}

bool matrix_read_nested(struct matrix_reader *reader)
{
    struct term_file *file = &reader->file;
    while (scanner_next(&file->scanner))
        if (file->scanner.row.field_count == 0 && !comment_read_with_vartype(file))
            return false;
    struct python python;
    enter_matrix(reader->source, &python);
    int32_t rows = 0;
    for (; rows <= reader->size && python_take(&python, '['); python_take(&python, ','))
        if (!read_row(reader, &python, rows++))
            return false;
    if (rows != reader->size || !python_take(&python, ']'))
        return NESTED_FAIL(reader, &python, "the matrix must be square, with %d rows and then ]",
                           reader->size);
    /* array([[...]], dtype=int8) */
    if (python_take(&python, ',') && python_peek(&python) == 'd' &&
        strncmp(python.at, "dtype=", 6) == 0)
        python_skip_value(&python);
    python_take(&python, ')');
    python_peek(&python);
    return python.at == python.end || NESTED_FAIL(reader, &python, "expected the end of the file");
}
