#include "row_rules.h"

#include "lib/base/memory.h"

#include <math.h>

/* The bounds of a range must differ by a number that a double names. */
#define WIDEST_RANGE ((wide_t)1000000000000000)
/* In wide units. It leaves room for sums over many rows. */
#define LARGEST_SLACK_COST 0x1p90

/* A variable's place in a row. */
struct occurrence {
    int32_t row;
    int32_t entry; /* among those of the model's constraint */
};

struct propagation {
    struct row_reduction *reduction;
    /* Variable v has the occurrences from first[v] to first[v + 1] - 1. */
    size_t *first;
    struct occurrence *occurrences;
    int32_t *stack;
    size_t stack_height;
};

static bool is_hard(const struct row_reduction *reduction, int32_t row)
{
    return reduction->input->constraints[row].softness == CHIMERA_HARD;
}

static int compare_entries(const void *first, const void *second)
{
    const struct row_entry *left = first, *right = second;
    const wide_t difference = wide_size(right->factor) - wide_size(left->factor);
    return difference != 0 ? (difference > 0 ? 1 : -1) : left->variable - right->variable;
}

static void copy_rows(struct row_reduction *reduction, size_t entry_count)
{
    const chimera_model *input = reduction->input;
    struct row_entry *entries = reduction->entries = allocate(entry_count, sizeof *entries);
    reduction->rows = allocate((size_t)input->constraint_count, sizeof *reduction->rows);
    for (int32_t r = 0; r < input->constraint_count; r++) {
        const struct whole_row *row = whole_row_of(input, r);
        const int32_t count = input->constraints[r].entry_count;
        for (int32_t i = 0; i < count; i++)
            entries[i] =
                (struct row_entry){row->factors[i], input->constraints[r].entries[i].variable};
        qsort(entries, (size_t)count, sizeof *entries, compare_entries);
        reduction->rows[r] =
            (struct reduced_row){entries, count, 0, row->least, row->most, row->lower, row->upper};
        entries += count;
    }
}

static struct propagation propagation_start(struct row_reduction *reduction)
{
    const chimera_model *input = reduction->input;
    size_t *first = allocate((size_t)input->spin_count + 1, sizeof *first);
    for (int32_t r = 0; r < input->constraint_count; r++)
        for (int32_t i = 0; i < input->constraints[r].entry_count; i++)
            first[input->constraints[r].entries[i].variable]++;
    for (int32_t variable = 0; variable < input->spin_count; variable++)
        first[variable + 1] += first[variable];
    struct occurrence *occurrences = allocate(first[input->spin_count], sizeof *occurrences);
    for (int32_t r = 0; r < input->constraint_count; r++)
        for (int32_t i = 0; i < input->constraints[r].entry_count; i++)
            occurrences[--first[input->constraints[r].entries[i].variable]] =
                (struct occurrence){r, i};
    return (struct propagation){reduction, first, occurrences,
                                allocate((size_t)input->constraint_count, sizeof(int32_t))};
}

static void queue_row(struct propagation *propagation, int32_t r)
{
    struct reduced_row *row = &propagation->reduction->rows[r];
    if (!row->is_queued && is_hard(propagation->reduction, r))
        propagation->stack[propagation->stack_height++] = r;
    row->is_queued = true;
}

static void fix(struct propagation *propagation, int32_t variable, bool value)
{
    struct row_reduction *reduction = propagation->reduction;
    reduction->fates[variable] = value ? FIXED_AT_1 : FIXED_AT_0;
    for (size_t i = propagation->first[variable]; i < propagation->first[variable + 1]; i++) {
        const struct occurrence at = propagation->occurrences[i];
        const wide_t factor = whole_row_of(reduction->input, at.row)->factors[at.entry];
        if (value == (factor > 0))
            reduction->rows[at.row].least += wide_size(factor);
        else
            reduction->rows[at.row].most -= wide_size(factor);
        queue_row(propagation, at.row);
    }
}

/* A factor that is larger than the room to a bound fixes its variable. The room only shrinks, so
 * each entry is passed once. False if the row cannot be met. */
static bool force_variables(struct propagation *propagation, struct reduced_row *row)
{
    for (;; row->first_unforced++) {
        const wide_t room_above = row->upper - row->least, room_below = row->most - row->lower;
        if (room_above < 0 || room_below < 0 || row->lower > row->upper)
            return false;
        if (row->first_unforced == row->count)
            return true;
        const struct row_entry entry = row->entries[row->first_unforced];
        if (propagation->reduction->fates[entry.variable] != FREE)
            continue;
        if (wide_size(entry.factor) <= wide_min(room_above, room_below))
            return true;
        fix(propagation, entry.variable,
            (wide_size(entry.factor) > room_above) == (entry.factor < 0));
    }
}

static void propagate(struct propagation *propagation)
{
    struct row_reduction *reduction = propagation->reduction;
    for (int32_t r = reduction->input->constraint_count; r-- > 0;)
        queue_row(propagation, r);
    while (propagation->stack_height > 0 && reduction->impossible_row == CHIMERA_NONE) {
        const int32_t r = propagation->stack[--propagation->stack_height];
        if (!force_variables(propagation, &reduction->rows[r]))
            reduction->impossible_row = r;
        reduction->rows[r].is_queued = false;
    }
}

static bool always_holds(const struct reduced_row *row)
{
    return row->lower <= row->least && row->most <= row->upper;
}

/* By variable: whether it is free, and stands in one row and in no term with another. */
static bool *find_loners(const struct propagation *propagation)
{
    const struct row_reduction *reduction = propagation->reduction;
    const chimera_model *input = reduction->input;
    bool *is_loner = allocate((size_t)input->spin_count, sizeof *is_loner);
    for (int32_t v = 0; v < input->spin_count; v++) {
        size_t row_count = 0;
        for (size_t i = propagation->first[v]; i < propagation->first[v + 1]; i++)
            row_count += !reduction->rows[propagation->occurrences[i].row].is_dropped;
        is_loner[v] = reduction->fates[v] == FREE && row_count == 1 &&
                      input->row_start[v] == input->row_start[v + 1];
    }
    for (int32_t i = 0; i < input->product_count; i++)
        for (int32_t k = 0; k < input->products[i].degree; k++)
            is_loner[input->products[i].variables[k]] = false;
    return is_loner;
}

/* Moves the bounds inwards to values that the sum can take. */
static void round_bounds(const struct row_reduction *reduction, struct reduced_row *row)
{
    for (int32_t i = 0; i < row->count; i++)
        if (reduction->fates[row->entries[i].variable] == FREE)
            row->step = wide_common_divisor(row->step, row->entries[i].factor);
    row->lower = row->most - (row->most - wide_max(row->lower, row->least)) / row->step * row->step;
    row->upper =
        row->least + (wide_min(row->upper, row->most) - row->least) / row->step * row->step;
}

/* Makes the bounds those for the sum without this factor, or with a `direction` of -1 undoes that.
 */
static void widen(struct reduced_row *row, wide_t factor, int direction)
{
    *(factor > 0 ? &row->lower : &row->upper) -= direction * factor;
}

/* Takes the bits that cost `slack_cost` for each step, the smallest first, as long as the sums that
 * the row allows stay a range without gaps. */
static void take_slack_bits(struct row_reduction *reduction, struct reduced_row *row,
                            const bool *is_loner, bool is_range)
{
    for (int32_t i = row->count; i-- > 0;) {
        const struct row_entry entry = row->entries[i];
        const wide_t width = row->upper - row->lower, size = wide_size(entry.factor);
        wide_t cost = 0;
        if (!is_loner[entry.variable] || size > width + row->step ||
            (is_range && width + size > WIDEST_RANGE) ||
            __builtin_mul_overflow(row->slack_cost, entry.factor / row->step, &cost) ||
            cost != 2 * wide_field(reduction->input, entry.variable))
            continue;
        reduction->fates[entry.variable] = SLACK;
        row->has_slack = true;
        widen(row, entry.factor, 1);
        *(entry.factor > 0 ? &row->most : &row->least) -= entry.factor;
    }
}

/* An equation gives its slack as a linear function of the other variables, and so its cost too. The
 * last bit of one step sets the price. */
static wide_t find_slack_cost(const struct row_reduction *reduction, const struct reduced_row *row,
                              const bool *is_loner)
{
    for (int32_t i = row->count; i-- > 0;) {
        const struct row_entry entry = row->entries[i];
        if (!is_loner[entry.variable] || wide_size(entry.factor) != row->step)
            continue;
        const wide_t cost = 2 * wide_field(reduction->input, entry.variable);
        const wide_t step_count = (row->most - row->least) / row->step;
        if ((double)wide_size(cost) * (double)step_count <= LARGEST_SLACK_COST)
            return entry.factor > 0 ? cost : -cost;
    }
    return 0;
}

/* Variables that happen to have no coupling are no slack, if they would leave an equation such as
 * "k of n" as a narrow range. The bounds of an equation are far stronger. */
static bool only_blurs_equation(const struct row_reduction *reduction,
                                const struct reduced_row *row)
{
    bool are_all_steps = row->lower > row->least && row->upper < row->most;
    for (int32_t i = 0; are_all_steps && i < row->count; i++)
        are_all_steps = reduction->fates[row->entries[i].variable] != SLACK ||
                        wide_size(row->entries[i].factor) == row->step;
    return are_all_steps;
}

static void take_slack(struct row_reduction *reduction, int32_t r, const bool *is_loner)
{
    const chimera_constraint *constraint = &reduction->input->constraints[r];
    const bool is_range = isfinite(constraint->lower) && isfinite(constraint->upper);
    struct reduced_row row = reduction->rows[r];
    round_bounds(reduction, &row);
    if (row.lower > row.upper) {
        reduction->impossible_row = r;
        return;
    }
    const bool is_equation = row.lower == row.upper;
    take_slack_bits(reduction, &row, is_loner, is_range);
    if (!row.has_slack && is_equation) {
        row.slack_cost = find_slack_cost(reduction, &row, is_loner);
        take_slack_bits(reduction, &row, is_loner, is_range);
    }
    row.is_dropped = always_holds(&row);
    if (row.has_slack && !(is_equation && only_blurs_equation(reduction, &row))) {
        reduction->rows[r] = row;
        return;
    }
    for (int32_t i = 0; row.has_slack && i < row.count; i++)
        if (reduction->fates[row.entries[i].variable] == SLACK)
            reduction->fates[row.entries[i].variable] = FREE;
}

struct row_reduction *row_reduction_make(const chimera_model *input)
{
    struct row_reduction *reduction = allocate(1, sizeof *reduction);
    *reduction = (struct row_reduction){input, .fates = allocate((size_t)input->spin_count, 1),
                                        .impossible_row = CHIMERA_NONE};
    struct propagation propagation = propagation_start(reduction);
    copy_rows(reduction, propagation.first[input->spin_count]);
    propagate(&propagation);
    for (int32_t r = 0; r < input->constraint_count; r++)
        reduction->rows[r].is_dropped = always_holds(&reduction->rows[r]);
    bool *is_loner = find_loners(&propagation);
    for (int32_t r = 0; r < input->constraint_count; r++)
        if (reduction->impossible_row == CHIMERA_NONE && is_hard(reduction, r) &&
            !reduction->rows[r].is_dropped)
            take_slack(reduction, r, is_loner);
    if (reduction->impossible_row != CHIMERA_NONE)
        for (int32_t v = 0; v < input->spin_count; v++)
            reduction->fates[v] = reduction->fates[v] == FIXED_AT_1 ? FIXED_AT_1 : FIXED_AT_0;
    free(is_loner);
    free(propagation.first);
    free(propagation.occurrences);
    free(propagation.stack);
    return reduction;
}

void row_reduction_free(struct row_reduction *reduction)
{
    if (!reduction)
        return;
    free(reduction->rows);
    free(reduction->entries);
    free(reduction->fates);
    free(reduction);
}

/* Undoes take_slack_bits, and sets each bit without which the sum would leave the range. */
static void set_slack_bits(const struct row_reduction *reduction, struct reduced_row row,
                           int8_t *state)
{
    wide_t sum = 0;
    for (int32_t i = 0; i < row.count; i++)
        sum += state[row.entries[i].variable] > 0 ? row.entries[i].factor : 0;
    for (int32_t i = 0; i < row.count; i++) {
        const struct row_entry entry = row.entries[i];
        if (reduction->fates[entry.variable] != SLACK)
            continue;
        widen(&row, entry.factor, -1);
        if (entry.factor > 0 ? sum < row.lower : sum > row.upper) {
            state[entry.variable] = 1;
            sum += entry.factor;
        }
    }
}

void row_reduction_restore(const struct row_reduction *reduction, const int8_t *free_state,
                           int8_t *state)
{
    for (int32_t v = 0; v < reduction->input->spin_count; v++) {
        state[v] = reduction->fates[v] == FIXED_AT_1 ? 1 : -1;
        if (reduction->fates[v] == FREE)
            state[v] = *free_state++;
    }
    for (int32_t r = 0; r < reduction->input->constraint_count; r++)
        if (reduction->rows[r].has_slack)
            set_slack_bits(reduction, reduction->rows[r], state);
}

void row_reduction_project(const struct row_reduction *reduction, const int8_t *state,
                           int8_t *free_state)
{
    for (int32_t v = 0; v < reduction->input->spin_count; v++)
        if (reduction->fates[v] == FREE)
            *free_state++ = state[v];
}
