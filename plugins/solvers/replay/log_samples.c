/* The solvers' logs that Tasseff et al. published. Each line that counts is
 *
 *     BQP_SOLUTION, variables, couplings, energy, seconds, the values of the best state ... */
#include "lib/text/scanner.h"
#include "tape.h"

#include <string.h>

#define SOLUTION_MARK "BQP_SOLUTION,"
enum { ENERGY_FIELD = 3, SECONDS_FIELD, FIRST_VALUE_FIELD };

bool is_solver_log(const struct text_file *file)
{
    return strncmp(file->text, SOLUTION_MARK, strlen(SOLUTION_MARK)) == 0 ||
           strstr(file->text, "\n" SOLUTION_MARK);
}

static bool take_values(struct tape *tape, const struct row *row)
{
    struct splitter splitter = splitter_start(row, ',');
    struct field field;
    size_t count = 0;
    for (size_t taken = 0; splitter_next(&splitter, &field); taken++) {
        double value = 0;
        if (taken < FIRST_VALUE_FIELD)
            continue;
        if (!field_to_real(field, '.', &value))
            return FAIL(&tape->error, "'%.*s' is no value", FIELD_ARGUMENTS(field));
        if (count < tape->column_count && !tape_set(tape, count, value))
            return false;
        count++;
    }
    return count == tape->column_count ||
           FAIL(&tape->error, "the state has %zu values, and the problem %zu variables", count,
                tape->column_count);
}

static bool play_solution(struct tape *tape, struct scanner *scanner)
{
    const double microseconds = 1e6;
    double energy = 0, seconds = 0;
    if (!scanner_real(scanner, ENERGY_FIELD, &energy, &tape->error) ||
        !scanner_real(scanner, SECONDS_FIELD, &seconds, &tape->error))
        return false;
    if (!take_values(tape, &scanner->row) || !tape_play(tape, 1, energy))
        return FAIL(&tape->error, "%s:%zu: %s", scanner->path, scanner->row.line,
                    tape->error.message);
    json_t *timing = json_pack("{sf}", "qpu_access_time", microseconds * seconds);
    tape_add_timing(tape, timing);
    json_decref(timing);
    return true;
}

bool play_log(struct tape *tape, const struct text_file *file)
{
    tape_clear_columns(tape);
    for (int32_t spin = 0; spin < tape->model->spin_count; spin++)
        tape_add_column(tape, tape->model->labels[spin]);
    struct scanner scanner = scanner_start(file->path, file->text, file->length);
    scanner.delimiter = ',';
    bool is_played = true;
    while (is_played && scanner_next_data(&scanner))
        if (field_is_one_of(scanner.row.fields[0], "bqp_solution"))
            is_played = play_solution(tape, &scanner);
    return is_played;
}
