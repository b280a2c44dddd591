#include "lib/model/constraints.h"

#include "lib/base/memory.h"
#include "lib/base/text.h"
#include "lib/model/limits.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum { MOST_ROW_DIGITS = 36 };

struct whole_entry {
    int32_t variable;
    __int128_t factor;
};

/* Where the next row goes. */
struct builder {
    chimera_entry *entries;
    __int128_t *factors;
    char *names;
    struct whole_entry *scratch;
};

static bool check_constraint(const chimera_constraint *given, int32_t variable_count,
                             struct error *error)
{
    double total = 0;
    for (int32_t i = 0; i < given->entry_count; i++) {
        if (given->entries[i].variable < CHIMERA_NONE ||
            given->entries[i].variable >= variable_count)
            return FAIL(error, "names a variable that does not exist");
        total += fabs(given->entries[i].factor);
    }
    if (!(total <= MODEL_MAX_TOTAL_WEIGHT))
        return FAIL(error, "needs factors whose sizes sum to at most %g", MODEL_MAX_TOTAL_WEIGHT);
    if (!(given->lower < INFINITY && given->upper > -INFINITY))
        return FAIL(error, "has a bound that is no number, or is infinite on the wrong side");
    if ((unsigned)given->softness > CHIMERA_SOFT_QUADRATIC)
        return FAIL(error, "is neither hard nor soft");
    if (given->softness != CHIMERA_HARD && given->lower > given->upper)
        return FAIL(error, "is soft, and has a lower bound above its upper bound");
    return given->softness == CHIMERA_HARD || (given->weight > 0 && isfinite(given->weight)) ||
           FAIL(error, "is soft, and so needs a positive weight");
}

static int finer_place(int place, double number)
{
    int own = number != 0 && isfinite(number) ? long_decimal_of(number).exponent : INT_MAX;
    return own < place ? own : place;
}

/* Also opens the sides that only stand for infinity. */
static bool find_place(chimera_constraint *constraint, int *place, struct error *error)
{
    long double total = 0;
    *place = INT_MAX;
    for (int32_t i = 0; i < constraint->entry_count; i++) {
        total += fabs(constraint->entries[i].factor);
        *place = finer_place(*place, constraint->entries[i].factor);
    }
    const double far = fmax(OPEN_SIDE, 2 * (double)total);
    constraint->lower = constraint->lower <= -far ? -INFINITY : constraint->lower;
    constraint->upper = constraint->upper >= far ? INFINITY : constraint->upper;
    total += isfinite(constraint->lower) ? fabs(constraint->lower) : 0;
    total += isfinite(constraint->upper) ? fabs(constraint->upper) : 0;
    *place = total > 0 ? finer_place(finer_place(*place, constraint->lower), constraint->upper) : 0;
    return (*place == 0 && total <= OPEN_SIDE) || log10l(total) - *place <= MOST_ROW_DIGITS ||
           FAIL(error, "has numbers that span more than %d digits", MOST_ROW_DIGITS);
}

static int compare_entries(const void *first, const void *second)
{
    return ((const struct whole_entry *)first)->variable -
           ((const struct whole_entry *)second)->variable;
}

static void sort_entries(const chimera_constraint *given, int place, struct whole_entry *sorted)
{
    bool ascends = true;
    for (int32_t i = 0; i < given->entry_count; i++) {
        chimera_entry entry = given->entries[i];
        sorted[i] = (struct whole_entry){
            entry.variable, long_decimal_in_place(long_decimal_of(entry.factor), place)};
        ascends &= i == 0 || sorted[i - 1].variable <= entry.variable;
    }
    if (!ascends)
        qsort(sorted, (size_t)given->entry_count, sizeof *sorted, compare_entries);
}

/* Moves the row's constant into one of its bounds. */
static __int128_t shift_bound(double *bound, int place, __int128_t constant, __int128_t if_open)
{
    if (!isfinite(*bound))
        return if_open;
    __int128_t whole = long_decimal_in_place(long_decimal_of(*bound), place) - constant;
    *bound = decimal_value(whole, place);
    return whole;
}

/* The constraint arrives with the draft's entries, and leaves with its own. */
static void build_row(struct builder *builder, chimera_constraint *constraint,
                      struct whole_row *row)
{
    sort_entries(constraint, row->place, builder->scratch);
    const struct whole_entry *next = builder->scratch, *end = next + constraint->entry_count;
    __int128_t constant = 0;
    int32_t count = 0;
    while (next < end) {
        struct whole_entry sum = *next++;
        while (next < end && next->variable == sum.variable)
            sum.factor += next++->factor;
        if (sum.variable == CHIMERA_NONE) {
            constant = sum.factor;
        } else if (sum.factor != 0) {
            builder->entries[count] =
                (chimera_entry){sum.variable, decimal_value(sum.factor, row->place)};
            builder->factors[count++] = sum.factor;
            *(sum.factor < 0 ? &row->least : &row->most) += sum.factor;
        }
    }
    row->lower = shift_bound(&constraint->lower, row->place, constant, row->least);
    row->upper = shift_bound(&constraint->upper, row->place, constant, row->most);
    row->factors = builder->factors;
    constraint->entries = builder->entries;
    constraint->entry_count = count;
    builder->entries += count;
    builder->factors += count;
}

static bool start_builder(const chimera_draft *draft, struct builder *builder, struct error *error)
{
    size_t entry_count = 0, longest = 0, name_bytes = 0;
    for (size_t i = 0; i < draft->constraint_count; i++) {
        const chimera_constraint *given = &draft->constraints[i];
        size_t count = (uint32_t)given->entry_count;
        entry_count += count;
        longest = count > longest ? count : longest;
        name_bytes += given->name ? strlen(given->name) + 1 : sizeof "16777216";
    }
    if (entry_count > MODEL_MAX_TERMS)
        return FAIL(error, "the constraints can have at most %d entries in all", MODEL_MAX_TERMS);
    *builder = (struct builder){reallocate(NULL, entry_count, sizeof *builder->entries),
                                reallocate(NULL, entry_count, sizeof *builder->factors),
                                allocate(name_bytes, 1),
                                reallocate(NULL, longest, sizeof *builder->scratch)};
    return true;
}

static bool build_constraint(struct builder *builder, const chimera_draft *draft, int32_t index,
                             chimera_constraint *constraint, struct whole_row *row,
                             struct error *error)
{
    *constraint = draft->constraints[index];
    char *name = builder->names;
    builder->names =
        constraint->name ? stpcpy(name, constraint->name) : name + sprintf(name, "%d", index);
    constraint->name = name;
    if (!text_is_utf8(name, (size_t)(builder->names++ - name)))
        return FAIL(error, "the name of a constraint is not UTF-8 text");
    if (!check_constraint(constraint, draft->variable_count, error) ||
        !find_place(constraint, &row->place, error))
        return FAIL(error, "the constraint '%s' %s", name, error->message);
    build_row(builder, constraint, row);
    return true;
}

bool constraints_build(const chimera_draft *draft, chimera_model *model,
                       struct chimera_exact_objective *exact, struct error *error)
{
    if (draft->constraint_count > MODEL_MAX_CONSTRAINTS)
        return FAIL(error, "a problem can have at most %d constraints", MODEL_MAX_CONSTRAINTS);
    struct builder builder;
    if (!start_builder(draft, &builder, error))
        return false;
    chimera_constraint *constraints = allocate(draft->constraint_count, sizeof *constraints);
    model->constraints = constraints;
    exact->rows = allocate(draft->constraint_count, sizeof *exact->rows);
    exact->entries = builder.entries;
    exact->factors = builder.factors;
    exact->names = builder.names;
    bool is_built = true;
    for (int32_t i = 0; is_built && i < (int32_t)draft->constraint_count; i++) {
        is_built = build_constraint(&builder, draft, i, &constraints[i], &exact->rows[i], error);
        if (constraints[i].softness == CHIMERA_HARD)
            model->hard_constraint_count++;
        else
            *APPEND(exact->soft_constraints, exact->soft_count) = i;
        model->constraint_count++;
    }
    free(builder.scratch);
    return is_built;
}

void constraints_free(const chimera_model *model, const struct chimera_exact_objective *exact)
{
    const void *parts[] = {model->constraints, exact->rows,  exact->entries,
                           exact->factors,     exact->names, exact->soft_constraints};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free((void *)parts[i]);
}

static struct long_decimal violation_of(const struct whole_row *row, __int128_t low,
                                        __int128_t high)
{
    const __int128_t below = row->lower - low, above = high - row->upper,
                     worse = below > above ? below : above;
    return (struct long_decimal){worse > 0 ? worse : 0, row->place};
}

struct long_decimal constraint_violation(const chimera_model *model, int32_t constraint,
                                         const int8_t *state)
{
    const struct whole_row *row = whole_row_of(model, constraint);
    const chimera_entry *entries = model->constraints[constraint].entries;
    __int128_t sum = 0;
    for (int32_t i = 0; i < model->constraints[constraint].entry_count; i++)
        sum += row->factors[i] & -(__int128_t)(state[entries[i].variable] > 0);
    return violation_of(row, sum, sum);
}

struct long_decimal constraint_worst_violation(const chimera_model *model, int32_t constraint)
{
    const struct whole_row *row = whole_row_of(model, constraint);
    return violation_of(row, row->least, row->most);
}

struct long_decimal constraint_penalty(const chimera_constraint *constraint,
                                       struct long_decimal violation)
{
    if (violation.mantissa == 0)
        return (struct long_decimal){0};
    if (constraint->softness == CHIMERA_SOFT_QUADRATIC)
        violation = long_decimal_product(violation, violation);
    return long_decimal_product(violation, long_decimal_of(constraint->weight));
}

struct infeasibility infeasibility_of(const chimera_model *model, const int8_t *state)
{
    struct infeasibility result = {0};
    for (int32_t i = 0; i < model->constraint_count; i++) {
        if (model->constraints[i].softness != CHIMERA_HARD)
            continue;
        struct long_decimal violation = constraint_violation(model, i, state);
        if (violation.mantissa != 0) {
            result.broken_count++;
            result.total_violation += long_decimal_value(violation);
        }
    }
    return result;
}

int infeasibility_compare(struct infeasibility first, struct infeasibility second)
{
    if (first.broken_count != second.broken_count)
        return first.broken_count < second.broken_count ? -1 : 1;
    return (first.total_violation > second.total_violation) -
           (first.total_violation < second.total_violation);
}
