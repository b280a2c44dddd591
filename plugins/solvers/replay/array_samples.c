/* An array of NumPy, with a row for each read. */
#include "common/formats/numpy_array.h"
#include "lib/base/decimal.h"
#include "lib/model/model.h"
#include "tape.h"

#include <math.h>

static bool take_columns(struct tape *tape, size_t width)
{
    const size_t spin_count = (size_t)tape->model->spin_count;
    if (width == 0 || width > MODEL_MAX_SPINS)
        return FAIL(&tape->error, "a read has %zu values", width);
    tape_clear_columns(tape);
    for (size_t column = 0; column < width; column++)
        tape_add_column(tape, decimal_text((double)column).text);
    if (tape_try_positions(tape) && width == spin_count)
        return tape_check_columns(tape);
    return (tape_check_columns(tape) && tape_check_unknown(tape)) ||
           FAIL(&tape->error, "a read has %zu values, and the problem %zu variables: %s", width,
                spin_count, tape->error.message);
}

static bool play_rows(struct tape *tape, const struct array *array)
{
    if (array->axis_count != 1 && array->axis_count != 2)
        return FAIL(&tape->error, "the array has %zu axes; give it a row for each read",
                    array->axis_count);
    const size_t width = array->shape[array->axis_count - 1];
    if (!take_columns(tape, width))
        return false;
    for (size_t row = 0; row < array->count / width; row++) {
        for (size_t column = 0; column < width; column++)
            if (!tape_set(tape, column, array_at(array, row * width + column)))
                return FAIL(&tape->error, "row %zu: %s", row, tape->error.message);
        if (!tape_play(tape, 1, NAN))
            return false;
    }
    return true;
}

bool play_array(struct tape *tape, const struct text_file *file)
{
    struct array array;
    return (array_parse(&array, file->bytes, file->byte_count, &tape->error) &&
            play_rows(tape, &array)) ||
           FAIL(&tape->error, "%s: %s", file->path, tape->error.message);
}
