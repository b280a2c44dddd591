#include "common/programs/program_roles.h"

#include "lib/base/memory.h"

#include <float.h>
#include <math.h>

#define NOR_SLACK ", and no slack of one constraint; declare it binary"

static void note_term(struct linear_program *program, chimera_term term)
{
    struct variable *first = &program->variables[term.u];
    if (term.v != CHIMERA_NONE) {
        first->is_in_product = program->variables[term.v].is_in_product = true;
        return;
    }
    first->has_cost = true;
    /* Only a cost that is known exactly can be moved to a row. */
    if (first->kind == CONTINUOUS &&
        !exact_add(&program->costs[term.u], long_decimal_of(term.weight)))
        first->is_in_product = true;
}

static void note_terms(struct linear_program *program)
{
    if (program->declared_count < program->variable_count)
        program->costs = allocate((size_t)program->variable_count, sizeof *program->costs);
    term_file_take_in_remainders(&program->file);
    for (size_t i = 0; i < program->file.terms.count; i++)
        if (program->file.terms.items[i].weight != 0)
            note_term(program, program->file.terms.items[i]);
    for (size_t i = 0; i < program->factor_count; i++)
        if (program->factors[i] != CHIMERA_NONE)
            program->variables[program->factors[i]].is_in_product = true;
    for (size_t i = 0; i < program->products.count; i++)
        if (program->products.items[i].v != IN_OBJECTIVE)
            program->rows[program->products.items[i].v].is_nonlinear = true;
}

/* Whether the quotient is the decimal of a double. If not, it is rounded. */
static bool divide(struct long_decimal dividend, struct long_decimal divisor, double *quotient)
{
    enum { MOST_ROUNDINGS = 3 };
    double near = *quotient = long_decimal_value(dividend) / long_decimal_value(divisor);
    for (int i = 0; i < MOST_ROUNDINGS; i++)
        near = nextafter(near, -INFINITY);
    for (int i = 0; i <= 2 * MOST_ROUNDINGS && isfinite(near); i++) {
        struct long_decimal product = long_decimal_of(near);
        if (exact_multiply(&product, divisor) && long_decimal_is_equal(product, dividend)) {
            *quotient = near + 0.0;
            return true;
        }
        near = nextafter(near, INFINITY);
    }
    return false;
}

/* A rounded bound does for an integer, unless it lies next to a whole number. */
static bool find_bound(const struct variable *variable, struct long_decimal side,
                       struct long_decimal factor, double *bound)
{
    return divide(side, factor, bound) ||
           (variable->kind == INTEGER &&
            fabs(*bound - rint(*bound)) > 4 * DBL_EPSILON * fabs(*bound));
}

/* For a row with one variable. Pyomo fixes the variable that stands for its constant in this way.
 */
static bool take_as_bound(struct variable *variable, const struct row_table *table)
{
    const struct sides *sides = &table->sides;
    const struct long_decimal factor = table->factors[0];
    const double sign = factor.mantissa > 0 ? 1 : -1;
    double from_lower = -sign * INFINITY, from_upper = sign * INFINITY;
    if ((sides->has_lower && !find_bound(variable, sides->lower, factor, &from_lower)) ||
        (sides->has_upper && !find_bound(variable, sides->upper, factor, &from_upper)))
        return false;
    variable->bounds.lower = fmax(variable->bounds.lower, sign > 0 ? from_lower : from_upper);
    variable->bounds.upper = fmin(variable->bounds.upper, sign > 0 ? from_upper : from_lower);
    variable->has_bounding_row = true;
    return true;
}

/* A variable that is binary by its own bounds keeps its rows as constraints. */
static bool note_rows(struct linear_program *program, struct row_table *table)
{
    for (int32_t i = 0; i < program->variable_count; i++) {
        struct variable *variable = &program->variables[i];
        const struct range values = variable_values(variable);
        if (variable->kind == INTEGER && values.lower >= 0 && values.upper <= 1)
            variable->kind = BINARY;
    }
    for (int32_t index = 0; index < program->row_count; index++) {
        struct program_row *row = &program->rows[index];
        if (row->is_left_out)
            continue;
        if (!row_table_sum(table, index))
            return linear_program_refuse_row(program, index, ROW_TOO_LONG);
        if (table->count == 1 && !row->is_nonlinear) {
            struct variable *only = &program->variables[table->variables[0]];
            row->is_left_out = only->kind != BINARY && take_as_bound(only, table);
        }
        for (size_t i = 0; !row->is_left_out && i < table->count; i++) {
            program->variables[table->variables[i]].row_count++;
            program->variables[table->variables[i]].last_row = index;
        }
    }
    return true;
}

/* If z is free and has the cost w, then its row c z + p(x) holds at the side b that z is pushed
 * against, and so w z = (w / c) (b - p(x)). */
static bool move_row_to_objective(struct linear_program *program, struct row_table *table,
                                  int32_t index)
{
    const struct variable *variable = &program->variables[index];
    struct program_row *row = &program->rows[variable->last_row];
    if (row->holds_objective || !row_table_sum(table, variable->last_row))
        return false;
    size_t place = 0;
    while (table->variables[place] != index)
        place++;
    double ratio = 0;
    if (!divide(program->costs[index], table->factors[place], &ratio) || ratio == 0)
        return false;
    const struct sides *sides = &row->sides;
    const bool is_at_lower = (ratio > 0) == (program->file.settings.sense != CHIMERA_MAXIMISE);
    struct long_decimal constant = is_at_lower ? sides->lower : sides->upper;
    if (!(is_at_lower ? sides->has_lower : sides->has_upper) ||
        (sides->has_lower && sides->has_upper &&
         long_decimal_difference(sides->upper, sides->lower).mantissa < 0) ||
        !exact_multiply(&constant, long_decimal_of(ratio)))
        return false;
    terms_add_constant(&program->file.terms, constant);
    row->share = -ratio;
    row->holds_objective = row->is_left_out = true;
    return true;
}

/* Returns NULL, or why it has none. */
static const char *find_role(struct linear_program *program, struct row_table *table, int32_t index)
{
    struct variable *variable = &program->variables[index];
    const struct range values = variable_values(variable);
    const bool is_continuous = variable->kind == CONTINUOUS;
    const bool is_in_one_row =
        !variable->is_in_product &&
        (variable->row_count == 1 || (variable->row_count == 0 && variable->has_bounding_row));
    if (values.lower == values.upper && isfinite(values.lower))
        variable->role = FIXED;
    else if (values.lower >= values.upper)
        return variable->kind == BINARY ? "has bounds that allow neither 0 nor 1"
                                        : "has bounds that allow no value";
    else if (!is_continuous && values.lower == 0 && values.upper == 1)
        variable->role = BIT;
    else if (is_in_one_row && !variable->has_cost)
        variable->role = SLACK;
    else if (!is_continuous)
        return "is an integer with more values than 0 and 1" NOR_SLACK;
    else if (!is_in_one_row || variable->row_count == 0)
        return "is continuous" NOR_SLACK;
    else if (isfinite(values.lower) || isfinite(values.upper))
        return "is continuous and has a cost; declare it binary, or free if it stands for the "
               "objective";
    else if (move_row_to_objective(program, table, index))
        variable->role = FOR_OBJECTIVE;
    else
        return "is continuous and has a cost, but its constraint does not give it an exact value";
    return NULL;
}

bool linear_program_find_roles(struct linear_program *program, struct row_table *table)
{
    note_terms(program);
    if (!note_rows(program, table))
        return false;
    for (int32_t i = 0; i < program->variable_count; i++) {
        const char *fault = find_role(program, table, i);
        if (fault)
            return linear_program_refuse_variable(program, i, fault);
    }
    for (int32_t i = 0; i < program->variable_count; i++) {
        const struct variable *variable = &program->variables[i];
        if (variable->role == SLACK && variable->row_count == 1 &&
            program->rows[variable->last_row].holds_objective)
            return linear_program_refuse_variable(program, i,
                                                  "is not binary, but is part of the objective");
    }
    for (int32_t row = 0; row < program->row_count; row++)
        if (program->rows[row].is_nonlinear && !program->rows[row].holds_objective)
            return linear_program_refuse_row(program, row, IS_NONLINEAR);
    return true;
}
