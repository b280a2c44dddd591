#include "remainder.h"

#include "lib/base/memory.h"

#include <math.h>

/* Slack bits count as fixed at 0, once their costs have moved to the other variables. */
struct substitution {
    const struct row_reduction *reduction;
    struct restatement *restatement;
    int32_t *numbers; /* by variable: in the remainder, or CHIMERA_NONE */
};

static struct long_decimal cost_of_steps(const chimera_model *input, const struct reduced_row *row,
                                         wide_t sum)
{
    const struct unit unit = wide_unit(input);
    const double scale = fabs(input->objective_scale);
    return long_decimal_product(
        long_decimal_product((struct long_decimal){unit.numerator, unit.exponent},
                             long_decimal_of(scale)),
        (struct long_decimal){row->slack_cost * (sum / row->step)});
}

/* The slack is what the equation's right side leaves after the other variables. */
static void move_slack_cost(const struct substitution *substitution, const struct reduced_row *row)
{
    const struct row_reduction *reduction = substitution->reduction;
    wide_t right_side = row->upper;
    for (int32_t i = 0; i < row->count; i++) {
        const struct row_entry entry = row->entries[i];
        const enum fate fate = reduction->fates[entry.variable];
        if (fate == FREE)
            restatement_add_cost(substitution->restatement, entry.variable, CHIMERA_NONE,
                                 cost_of_steps(reduction->input, row, -entry.factor));
        else if (fate == FIXED_AT_1)
            right_side -= entry.factor;
        else if (fate == SLACK) /* a negative factor has raised the upper bound */
            right_side += wide_min(entry.factor, 0);
    }
    restatement_add_cost(substitution->restatement, CHIMERA_NONE, CHIMERA_NONE,
                         cost_of_steps(reduction->input, row, right_side));
}

static void keep_row(const struct substitution *substitution, int32_t r)
{
    const struct row_reduction *reduction = substitution->reduction;
    const chimera_constraint *constraint = &reduction->input->constraints[r];
    const struct whole_row *whole = whole_row_of(reduction->input, r);
    struct constraint_list *list = &substitution->restatement->constraints;
    wide_t fixed_sum = 0;
    for (int32_t i = 0; i < constraint->entry_count; i++) {
        const int32_t variable = constraint->entries[i].variable;
        fixed_sum += reduction->fates[variable] == FIXED_AT_1 ? whole->factors[i] : 0;
        if (reduction->fates[variable] == FREE)
            constraint_list_add_exactly(list, substitution->numbers[variable],
                                        (struct long_decimal){whole->factors[i], whole->place});
    }
    constraint_list_add_exactly(list, CHIMERA_NONE, (struct long_decimal){fixed_sum, whole->place});
    constraint_list_end_exactly(list, *constraint,
                                (struct long_decimal){reduction->rows[r].lower, whole->place},
                                (struct long_decimal){reduction->rows[r].upper, whole->place});
}

static void add_row(const struct substitution *substitution, int32_t r)
{
    const chimera_model *input = substitution->reduction->input;
    const struct reduced_row *row = &substitution->reduction->rows[r];
    if (row->slack_cost != 0)
        move_slack_cost(substitution, row);
    if (row->is_dropped)
        return;
    if (row->least < row->most) {
        keep_row(substitution, r);
        return;
    }
    /* It is soft, and all its variables are fixed. */
    const struct long_decimal violation = {
        wide_max(row->lower - row->least, row->least - row->upper), whole_row_of(input, r)->place};
    restatement_add_cost(substitution->restatement, CHIMERA_NONE, CHIMERA_NONE,
                         constraint_penalty(&input->constraints[r], violation));
}

/* Returns the variable's new number. A fixed one goes into the weight instead. */
static int32_t substitute(const struct substitution *substitution, int32_t variable, double *weight)
{
    if (variable == CHIMERA_NONE)
        return CHIMERA_NONE;
    const enum fate fate = substitution->reduction->fates[variable];
    if (fate == FIXED_AT_0 || fate == SLACK)
        *weight *= substitution->restatement->problem == CHIMERA_ISING ? -1 : 0;
    return substitution->numbers[variable];
}

static void substitute_in_terms(const struct substitution *substitution)
{
    struct terms *terms = &substitution->restatement->terms;
    struct long_decimal constant = terms_constant(terms);
    size_t count = 0;
    for (size_t i = 0; i < terms->count; i++) {
        double weight = terms->items[i].weight;
        const int32_t u = substitute(substitution, terms->items[i].u, &weight),
                      v = substitute(substitution, terms->items[i].v, &weight);
        if (u == CHIMERA_NONE && v == CHIMERA_NONE)
            constant = long_decimal_sum(constant, long_decimal_of(weight));
        else if (weight != 0)
            terms->items[count++] = (chimera_term){u > v ? u : v, u > v ? v : u, weight};
    }
    terms->count = count;
    terms_set_constant(terms, constant);
}

static void substitute_in_products(const struct substitution *substitution)
{
    struct product_list *list = &substitution->restatement->products;
    size_t next = 0;
    list->variable_count = 0;
    for (size_t i = 0; i < list->count; i++) {
        chimera_product *product = &list->items[i];
        const size_t first = list->variable_count;
        for (int32_t k = 0; k < product->degree; k++) {
            const int32_t number =
                substitute(substitution, list->variables[next++], &product->weight);
            if (number != CHIMERA_NONE)
                list->variables[list->variable_count++] = number;
        }
        product->degree = (int32_t)(list->variable_count - first);
    }
}

void remainder_make(struct remainder *remainder, const struct row_reduction *reduction)
{
    const chimera_model *input = reduction->input;
    struct restatement *restatement = &remainder->restatement;
    chimera_mapping unused;
    restatement_start(restatement, input, "", &unused);
    const struct substitution substitution = {reduction, restatement,
                                              allocate((size_t)input->spin_count, sizeof(int32_t))};
    remainder->labels = allocate((size_t)input->spin_count, sizeof *remainder->labels);
    int32_t count = 0;
    for (int32_t v = 0; v < input->spin_count; v++) {
        substitution.numbers[v] = reduction->fates[v] == FREE ? count : CHIMERA_NONE;
        if (reduction->fates[v] == FREE)
            remainder->labels[count++] = input->labels[v];
    }
    if (reduction->impossible_row != CHIMERA_NONE)
        constraint_list_end(&restatement->constraints,
                            (chimera_constraint){input->constraints[reduction->impossible_row].name,
                                                 .lower = 1, .upper = INFINITY});
    else
        for (int32_t r = 0; r < input->constraint_count; r++)
            add_row(&substitution, r);
    for (int32_t i = 0; i < input->product_count; i++)
        restatement_keep_product(restatement, i);
    substitute_in_terms(&substitution);
    substitute_in_products(&substitution);
    free(substitution.numbers);
    restatement->variable_count = count;
    remainder->draft = restatement_draft(restatement, remainder->labels);
    remainder->keeps_every_digit =
        restatement_keeps_every_digit(restatement) && !restatement->is_too_large;
}

void remainder_free(struct remainder *remainder)
{
    restatement_release(remainder->restatement.auxiliaries);
    restatement_free(&remainder->restatement);
    free(remainder->labels);
}
