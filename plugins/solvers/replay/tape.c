#include "tape.h"

#include "common/sapi/qp_answer.h"
#include "lib/base/decimal.h"
#include "lib/base/memory.h"
#include "lib/model/energy.h"

#include <math.h>
#include <string.h>

#define MOST_READS 1e15
#define UNLESS_LENIENT "; to take the states all the same, set `lenient: true`"

struct tape tape_start(chimera_host *host, const chimera_model *model)
{
    struct tape tape = {host,
                        model,
                        json_object(),
                        host->option(host, "lenient")->integer,
                        .state = allocate((size_t)model->spin_count, 1),
                        .timing = json_object()};
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        json_object_set_new(tape.spins, model->labels[spin], json_integer(spin));
    return tape;
}

void tape_finish(struct tape *tape)
{
    chimera_host *host = tape->host;
    host->statistic(host, "energy_mismatches", tape->mismatches);
    if (json_object_size(tape->timing) > 0)
        report_timing(host, tape->timing, tape->timed_reads);
    json_decref(tape->spins);
    json_decref(tape->timing);
    free(tape->columns);
    free(tape->unknown_label);
    free(tape->state);
}

void tape_clear_columns(struct tape *tape)
{
    tape->column_count = tape->known_count = 0;
    free(tape->unknown_label);
    tape->unknown_label = NULL;
    memset(tape->state, 1, (size_t)tape->model->spin_count);
}

void tape_add_column(struct tape *tape, const char *label)
{
    const json_t *spin = json_object_get(tape->spins, label);
    tape->known_count += spin != NULL;
    if (!spin && !tape->unknown_label)
        tape->unknown_label = copy_text(label);
    *APPEND(tape->columns, tape->column_count) =
        spin ? (int32_t)json_integer_value(spin) : CHIMERA_NONE;
}

bool tape_check_columns(struct tape *tape)
{
    const chimera_model *model = tape->model;
    size_t *uses = allocate((size_t)model->spin_count, sizeof *uses);
    for (size_t column = 0; column < tape->column_count; column++)
        if (tape->columns[column] != CHIMERA_NONE)
            uses[tape->columns[column]]++;
    bool fits = true;
    for (int32_t spin = 0; fits && spin < model->spin_count; spin++) {
        bool has_terms =
            model->fields[spin] != 0 || model->row_start[spin + 1] > model->row_start[spin];
        if (uses[spin] > 1 || (uses[spin] == 0 && has_terms && spin != model->layout->field_spin))
            fits = FAIL(&tape->error, "the states %s the variable '%s'",
                        uses[spin] ? "repeat" : "lack", model->labels[spin]);
    }
    free(uses);
    return fits;
}

bool tape_check_unknown(struct tape *tape)
{
    return !tape->unknown_label || tape->is_lenient ||
           FAIL(&tape->error,
                "'%.60s' is neither a variable of the problem nor the count" UNLESS_LENIENT,
                tape->unknown_label);
}

bool tape_set(struct tape *tape, size_t column, double value)
{
    if (tape->columns[column] == CHIMERA_NONE)
        return true;
    tape->state[tape->columns[column]] = value > 0 ? 1 : -1;
    return value == 1 || value == 0 || value == -1 ||
           FAIL(&tape->error, "the value of '%s' must be -1, 0 or 1",
                tape->model->labels[tape->columns[column]]);
}

/* A machine knows no offset, and minimises. Files are printed with few digits. */
static bool check_energy(struct tape *tape, double recorded)
{
    const chimera_model *model = tape->model;
    double energy = model_energy(model, tape->state),
           objective = objective_of_energy(model, energy);
    double scale = fabs(model->objective_scale),
           slack = 1e-6 * model->total_weight * fmax(scale, 1);
    const double readings[] = {objective, energy,
                               model->sense == CHIMERA_MAXIMISE ? -objective : objective};
    for (size_t i = 0; i < COUNT_OF(readings); i++)
        if (fabs(readings[i] - recorded) <= slack)
            return true;
    tape->mismatches++;
    return tape->is_lenient || FAIL(&tape->error,
                                    "a state has the value %s, not the recorded %s, so the run was "
                                    "of another problem, or at another scale" UNLESS_LENIENT,
                                    decimal_text(objective).text, decimal_text(recorded).text);
}

bool tape_play(struct tape *tape, double count, double energy)
{
    if (!(count >= 0 && count == floor(count) && tape->reads + count <= MOST_READS))
        return FAIL(&tape->error, "a count must be a whole number from 0 to 10^15");
    if (count == 0)
        return true;
    /* The right energy shows that any further variables have no terms. */
    if (isnan(energy) ? !tape_check_unknown(tape) : !check_energy(tape, energy))
        return false;
    tape->host->report_sample(tape->host, tape->state, (int64_t)count);
    tape->reads += count;
    return true;
}

void tape_add_timing(struct tape *tape, const json_t *timing)
{
    double reads = json_object_size(timing) > 0 ? tape->reads - tape->settled_reads : 0;
    add_timing(tape->timing, tape->timed_reads, timing, reads);
    tape->timed_reads += reads;
    tape->settled_reads = tape->reads;
}

bool tape_check_timing(struct tape *tape)
{
    return tape->timed_reads == 0 || tape->timed_reads == tape->reads || tape->is_lenient ||
           FAIL(&tape->error,
                "only %.0f of the %.0f reads have timing, and the others may have taken another "
                "time" UNLESS_LENIENT,
                tape->timed_reads, tape->reads);
}
