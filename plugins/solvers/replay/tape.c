#include "tape.h"

#include "common/formats/python_text.h"
#include "common/sapi/qp_answer.h"
#include "lib/base/decimal.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/energy.h"
#include "lib/model/model.h"
#include "lib/text/scanner.h"

#include <math.h>
#include <string.h>

#define MOST_READS 1e15
#define UNLESS_LENIENT "; to take the states all the same, set `lenient: true`"

/* Python's ('x', 1) and JSON's ["x", 1] both become [x,1]. The caller frees it. */
static char *tuple_key(const char *label)
{
    json_t *list = *label == '[' ? json_loads(label, 0, NULL) : NULL;
    char *key = list ? allocated(json_dumps(list, 0)) /* without escapes */
                     : python_label(&(struct python){label, label + strlen(label)});
    json_decref(list);
    key = key ? key : copy_text(label);
    char *end = key;
    for (const char *at = key; *at; at++)
        if (!strchr("'\"\\", *at) && !(*at == ' ' && end > key && end[-1] == ','))
            *end++ = (char)(*at == '(' ? '[' : *at == ')' ? ']' : *at);
    *end = '\0';
    return key;
}

static bool is_tuple(const char *label)
{
    return *label == '(' || *label == '[';
}

/* Or NULL. A tuple may be spelled otherwise than in the problem's file. */
static const json_t *spin_labelled(struct tape *tape, const char *label)
{
    const json_t *spin = json_object_get(tape->spins, label);
    if (spin || !is_tuple(label))
        return spin;
    const bool is_first = !tape->tuples;
    tape->tuples = is_first ? json_object() : tape->tuples;
    for (int32_t own = 0; is_first && own < tape->model->spin_count; own++) {
        char *key = is_tuple(tape->model->labels[own]) ? tuple_key(tape->model->labels[own]) : NULL;
        if (key)
            json_object_set_new(tape->tuples, key,
                                json_object_get(tape->tuples, key) ? json_null()
                                                                   : json_integer(own));
        free(key);
    }
    char *key = tuple_key(label);
    spin = json_object_get(tape->tuples, key);
    free(key);
    return json_is_integer(spin) ? spin : NULL;
}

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
    if (!model_is_plain(tape->model))
        host->statistic(host, "unconfirmed_reads", tape->unconfirmed_reads);
    if (json_object_size(tape->timing) > 0)
        report_timing(host, tape->timing, tape->timed_reads);
    json_decref(tape->spins);
    json_decref(tape->tuples);
    json_decref(tape->timing);
    free(tape->columns);
    free(tape->numbers);
    free(tape->recorded);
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

/* As penalize, quadratize and dimod name the variables that they add. */
static bool is_named_as_auxiliary(const struct tape *tape, const char *label)
{
    return !model_is_plain(tape->model) && (strncmp(label, "slack_", strlen("slack_")) == 0 ||
                                            strncmp(label, "product_", strlen("product_")) == 0);
}

void tape_add_column(struct tape *tape, const char *label)
{
    const json_t *spin = spin_labelled(tape, label);
    tape->known_count += spin != NULL;
    if (!spin && !tape->unknown_label && !is_named_as_auxiliary(tape, label))
        tape->unknown_label = copy_text(label);
    size_t count = tape->column_count;
    int64_t *number = APPEND(tape->numbers, count);
    if (!field_to_integer(field_of_text(label), number) || *number < 0)
        *number = CHIMERA_NONE;
    *APPEND(tape->columns, tape->column_count) =
        spin ? (int32_t)json_integer_value(spin) : CHIMERA_NONE;
}

/* The caller frees it. */
static bool *find_needed_spins(const chimera_model *model)
{
    bool *is_needed = allocate((size_t)model->spin_count, sizeof *is_needed);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        is_needed[spin] =
            spin != model->layout->field_spin &&
            (model->fields[spin] != 0 || model->row_start[spin + 1] > model->row_start[spin]);
    for (int32_t i = 0; i < model->constraint_count; i++)
        for (int32_t k = 0; k < model->constraints[i].entry_count; k++)
            is_needed[model->constraints[i].entries[k].variable] = true;
    for (int32_t i = 0; i < model->product_count; i++)
        for (int32_t k = 0; k < model->products[i].degree; k++)
            is_needed[model->products[i].variables[k]] = true;
    return is_needed;
}

/* The variables that a transform adds have higher numbers than the problem's own. */
static bool has_labels_in_place(struct tape *tape)
{
    int64_t last_known = CHIMERA_NONE, first_unknown = INT64_MAX;
    for (size_t column = 0; column < tape->column_count; column++) {
        const int64_t number = tape->numbers[column];
        if (tape->columns[column] != CHIMERA_NONE && number > last_known)
            last_known = number;
        else if (tape->columns[column] == CHIMERA_NONE && number < first_unknown)
            first_unknown = number;
    }
    return tape_check_columns(tape) && (model_is_plain(tape->model) || first_unknown > last_known);
}

bool tape_try_positions(struct tape *tape)
{
    const size_t spin_count = (size_t)tape->model->spin_count;
    int64_t first = INT64_MAX, last = 0;
    for (size_t column = 0; column < tape->column_count; column++) {
        first = tape->numbers[column] < first ? tape->numbers[column] : first;
        last = tape->numbers[column] > last ? tape->numbers[column] : last;
    }
    if (first == CHIMERA_NONE || (model_is_plain(tape->model) ? tape->column_count != spin_count
                                                              : tape->column_count < spin_count))
        return false;
    if (first > 1 || (size_t)(last - first) + 1 != tape->column_count || has_labels_in_place(tape))
        return true;
    for (size_t column = 0; column < tape->column_count; column++) {
        const size_t position = (size_t)(tape->numbers[column] - first);
        tape->columns[column] = position < spin_count ? (int32_t)position : CHIMERA_NONE;
    }
    tape->known_count = spin_count;
    if (tape->column_count == spin_count) {
        free(tape->unknown_label);
        tape->unknown_label = NULL;
    }
    return true;
}

void tape_add_unnamed_variables(struct tape *tape)
{
    tape->has_further_variables = true;
    if (!tape->unknown_label)
        tape->unknown_label = format_text("value %d", tape->model->spin_count + 1);
}

bool tape_check_columns(struct tape *tape)
{
    const chimera_model *model = tape->model;
    bool *is_needed = find_needed_spins(model);
    size_t *uses = allocate((size_t)model->spin_count, sizeof *uses);
    for (size_t column = 0; column < tape->column_count; column++)
        if (tape->columns[column] != CHIMERA_NONE)
            uses[tape->columns[column]]++;
    bool fits = true;
    for (int32_t spin = 0; fits && spin < model->spin_count; spin++) {
        if (uses[spin] > 1 || (uses[spin] == 0 && is_needed[spin]))
            fits = FAIL(&tape->error, "the states %s the variable '%s'",
                        uses[spin] ? "repeat" : "lack", model->labels[spin]);
    }
    free(uses);
    free(is_needed);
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

/* Files are printed with few digits. */
static double rounding_in_files(const chimera_model *model)
{
    return 1e-6 * model->total_weight * fmax(fabs(model->objective_scale), 1);
}

/* A machine knows no offset, and minimises. */
static bool check_energy(struct tape *tape, double recorded)
{
    const chimera_model *model = tape->model;
    double energy = model_energy(model, tape->state),
           objective = objective_of_energy(model, energy);
    const double readings[] = {objective, energy,
                               model->sense == CHIMERA_MAXIMISE ? -objective : objective};
    for (size_t i = 0; i < COUNT_OF(readings); i++)
        if (fabs(readings[i] - recorded) <= rounding_in_files(model))
            return true;
    tape->mismatches++;
    return tape->is_lenient || FAIL(&tape->error,
                                    "a state has the value %s, not the recorded %s, so the run was "
                                    "of another problem, or at another scale" UNLESS_LENIENT,
                                    decimal_text(objective).text, decimal_text(recorded).text);
}

static void note_energy(struct tape *tape, double count, double energy)
{
    const chimera_model *model = tape->model;
    const double objective = model_objective(model, tape->state);
    tape->has_further_variables |= tape->column_count > tape->known_count;
    *APPEND(tape->recorded, tape->recorded_count) =
        (struct recorded_read){model->sense == CHIMERA_MAXIMISE ? -objective : objective, energy,
                               count, state_is_feasible(model, tape->state)};
}

bool tape_check_penalties(struct tape *tape, const char *path)
{
    if (tape->recorded_count == 0)
        return true;
    const struct penalty_verdict verdict =
        judge_energies(tape->model, tape->recorded, tape->recorded_count,
                       tape->has_further_variables, rounding_in_files(tape->model));
    for (size_t i = 0; verdict.agreement != ENERGIES_AGREE && i < tape->recorded_count; i++)
        tape->unconfirmed_reads += tape->recorded[i].count;
    tape->recorded_count = 0;
    tape->has_further_variables = false;
    if (verdict.agreement == ENERGIES_MAY_AGREE)
        tape->host->log(
            tape->host, CHIMERA_LOG_WARNING,
            "%s: the energies do not prove that the run was of this problem, since %s; "
            "to check them all, give replay the transforms that made the sampled problem",
            path,
            verdict.unexplained_reads > 0 ? "some feasible reads carry a penalty"
                                          : "too few reads are feasible and differ");
    if (verdict.agreement != ENERGIES_DIFFER)
        return true;
    tape->mismatches += fmax(verdict.unexplained_reads, 1);
    return tape->is_lenient ||
           FAIL(&tape->error,
                "%s: the energies are not this problem's objectives plus a constant and penalties, "
                "so the run was of another problem, or at another scale" UNLESS_LENIENT,
                path);
}

/* A state may also have failed by the value of a slack variable. */
bool tape_check_feasibility(struct tape *tape, bool is_said_to_be_feasible)
{
    return tape->is_lenient || tape->model->hard_constraint_count == 0 ||
           (!is_said_to_be_feasible && tape->column_count > tape->known_count) ||
           is_said_to_be_feasible == state_is_feasible(tape->model, tape->state) ||
           FAIL(&tape->error,
                "a state is recorded as %s, but is not, so the run was of other "
                "constraints" UNLESS_LENIENT,
                is_said_to_be_feasible ? "feasible" : "infeasible");
}

bool tape_play(struct tape *tape, double count, double energy)
{
    if (!(count >= 0 && count == floor(count) && tape->reads + count <= MOST_READS))
        return FAIL(&tape->error, "a count must be a whole number from 0 to 10^15");
    if (count == 0)
        return true;
    /* The right energy shows that any further variables have no terms, or only penalties. */
    if (!isnan(energy) && !model_is_plain(tape->model))
        note_energy(tape, count, energy);
    else if (isnan(energy) ? !tape_check_unknown(tape) : !check_energy(tape, energy))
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
