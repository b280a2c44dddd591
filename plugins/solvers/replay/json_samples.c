/* dimod's SampleSet, answers of the Solver API, and the results of LANL's dwisc. */
#include "common/formats/label_text.h"
#include "common/sapi/qp_answer.h"
#include "lib/base/json_values.h"
#include "lib/base/memory.h"
#include "tape.h"

#include <math.h>

enum { WORD_BITS = 32 };

static bool take_labels(struct tape *tape, const json_t *labels)
{
    tape_clear_columns(tape);
    for (size_t i = 0; i < json_array_size(labels); i++) {
        char *label = label_text(json_array_get(labels, i));
        tape_add_column(tape, label ? label : "");
        free(label);
    }
    tape_try_positions(tape);
    return tape_check_columns(tape);
}

/* Packed rows have a bit for each variable, from the lowest of 32. */
static bool set_row(struct tape *tape, const json_t *row, bool is_packed)
{
    size_t length =
        is_packed ? (tape->column_count + WORD_BITS - 1) / WORD_BITS : tape->column_count;
    if (json_array_size(row) != length)
        return FAIL(&tape->error, "a state has %zu entries, not %zu", json_array_size(row), length);
    for (size_t column = 0; column < tape->column_count; column++) {
        const json_t *entry = json_array_get(row, is_packed ? column / WORD_BITS : column);
        double value = json_is_boolean(entry) ? json_is_true(entry) : json_number_or(entry, NAN);
        if (is_packed && value >= 0 && value <= UINT32_MAX)
            value = (uint32_t)value >> column % WORD_BITS & 1;
        if (!tape_set(tape, column, value))
            return false;
    }
    return true;
}

static const json_t *vector_entry(const json_t *set, const char *name, size_t row)
{
    const json_t *vector = json_object_get(json_object_get(set, "vectors"), name);
    return json_array_get(json_object_get(vector, "data"), row);
}

/* The sample set of a constrained quadratic model has this vector. */
static bool check_feasibility(struct tape *tape, const json_t *set, size_t row)
{
    const json_t *entry = vector_entry(set, "is_feasible", row);
    return !entry ||
           tape_check_feasibility(tape, json_is_true(entry) || json_number_value(entry) > 0);
}

static bool play_sample_set(struct tape *tape, const json_t *set)
{
    const json_t *rows = json_object_get(json_object_get(set, "sample_data"), "data");
    bool is_packed = !json_is_false(json_object_get(set, "sample_packed"));
    bool is_played = take_labels(tape, json_object_get(set, "variable_labels"));
    for (size_t row = 0; is_played && row < json_array_size(rows); row++)
        is_played = set_row(tape, json_array_get(rows, row), is_packed) &&
                    check_feasibility(tape, set, row) &&
                    tape_play(tape, json_number_or(vector_entry(set, "num_occurrences", row), NAN),
                              json_number_or(vector_entry(set, "energy", row), NAN));
    const json_t *timing = json_object_get(json_object_get(set, "info"), "timing");
    if (json_object_get(timing, "qpu_access_time"))
        tape_add_timing(tape, timing);
    return is_played;
}

static bool play_dwisc(struct tape *tape, const json_t *result)
{
    const json_t *rows = json_object_get(result, "solutions");
    bool is_played = take_labels(tape, json_object_get(result, "variable_ids"));
    for (size_t i = 0; is_played && i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        is_played = set_row(tape, json_object_get(row, "solution"), false) &&
                    tape_play(tape, json_number_or(json_object_get(row, "num_occurrences"), 1),
                              json_number_or(json_object_get(row, "energy"), NAN));
    }
    tape_add_timing(tape, json_object_get(result, "timing"));
    return is_played;
}

static bool play_answer(struct tape *tape, const json_t *json)
{
    struct qp_answer answer;
    if (!qp_answer_decode(&answer, json, &tape->error))
        return false;
    tape_clear_columns(tape);
    for (size_t column = 0; column < answer.qubit_count; column++) {
        char label[sizeof "-2147483648"];
        snprintf(label, sizeof label, "%d", answer.qubits[column]);
        tape_add_column(tape, label);
    }
    bool is_played = tape_check_columns(tape);
    for (size_t row = 0; is_played && row < answer.row_count; row++) {
        for (size_t column = 0; column < answer.qubit_count; column++)
            tape_set(tape, column, qp_answer_spin(&answer, row, column));
        is_played = tape_play(tape, answer.counts[row], answer.energies[row]);
    }
    tape_add_timing(tape, json_object_get(json, "timing"));
    qp_answer_free(&answer);
    return is_played;
}

/* At any depth: in a list, in a job's status, or in a recorded reply. Jansson limits the depth. */
static bool play_all_within(struct tape *tape, json_t *value)
{
    if (json_object_get(value, "sample_data"))
        return play_sample_set(tape, value);
    if (json_object_get(value, "active_variables") && json_object_get(value, "format"))
        return play_answer(tape, value);
    if (json_object_get(value, "variable_ids") && json_object_get(value, "solutions"))
        return play_dwisc(tape, value);
    bool is_played = true;
    for (size_t i = 0; is_played && i < json_array_size(value); i++)
        is_played = play_all_within(tape, json_array_get(value, i));
    for (void *at = json_object_iter(value); is_played && at; at = json_object_iter_next(value, at))
        is_played = play_all_within(tape, json_object_iter_value(at));
    return is_played;
}

bool play_json(struct tape *tape, const struct text_file *file)
{
    json_error_t syntax;
    json_t *root = json_loadb(file->text, file->length, JSON_DECODE_INT_AS_REAL, &syntax);
    if (!root)
        return FAIL(&tape->error, "%s:%d:%d: %s", file->path, syntax.line, syntax.column,
                    syntax.text);
    bool is_played = play_all_within(tape, root);
    json_decref(root);
    return is_played || FAIL(&tape->error, "%s: %s", file->path, tape->error.message);
}
