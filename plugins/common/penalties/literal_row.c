#include "common/penalties/literal_row.h"

#include "lib/base/memory.h"
#include "lib/model/constraints.h"

/* No heuristic gains from a finer range, and the squares of its numbers still fit a double. */
enum { WIDEST_UNROUNDED_RANGE = 1000000 };

static int compare_literals(const void *first, const void *second)
{
    const struct literal *left = first, *right = second;
    if (left->factor != right->factor)
        return left->factor < right->factor ? -1 : 1;
    return left->variable - right->variable;
}

/* The bounds of a hard row move inwards to what the sum can be. Those of a soft one move outwards,
 * so that no violation grows. */
static void divide(struct literal_row *row, wide_t divisor, bool is_hard)
{
    wide_t dropped = 0;
    int32_t kept = 0;
    row->total = 0;
    for (int32_t i = 0; i < row->count; i++) {
        struct literal literal = row->literals[i];
        dropped += literal.factor % divisor;
        row->total += literal.factor /= divisor;
        if (literal.factor > 0)
            row->literals[kept++] = literal;
    }
    row->count = kept;
    row->lower = (is_hard ? divide_up : divide_down)(row->lower - dropped, divisor);
    row->upper = (is_hard ? divide_down : divide_up)(row->upper, divisor);
    row->step = long_decimal_times(row->step, divisor);
}

static void clamp_sides(struct literal_row *row)
{
    row->lower = row->lower > 0 ? row->lower : wide_min(0, row->upper);
    row->upper = row->upper < row->total ? row->upper : wide_max(row->total, row->lower);
}

void literal_row_round(struct literal_row *row, wide_t size, wide_t largest_size, bool is_hard)
{
    wide_t coarseness = 1;
    while (size / coarseness > largest_size)
        coarseness *= 10;
    if (coarseness > 1) {
        divide(row, coarseness, is_hard);
        clamp_sides(row);
    }
}

struct literal_row literal_row_of(const chimera_model *model, int32_t constraint, bool may_round)
{
    const chimera_constraint *given = &model->constraints[constraint];
    const struct whole_row *whole = whole_row_of(model, constraint);
    const bool is_hard = given->softness == CHIMERA_HARD;
    struct literal_row row = {allocate((size_t)given->entry_count, sizeof *row.literals),
                              given->entry_count,
                              whole->lower - whole->least,
                              whole->upper - whole->least,
                              whole->most - whole->least,
                              {1, whole->place}};
    clamp_sides(&row);
    wide_t divisor = is_hard ? 0 : wide_common_divisor(row.lower, row.upper);
    for (int32_t i = 0; i < row.count; i++) {
        row.literals[i] = (struct literal){given->entries[i].variable, whole->factors[i] < 0,
                                           wide_size(whole->factors[i])};
        divisor = wide_common_divisor(divisor, whole->factors[i]);
    }
    qsort(row.literals, (size_t)row.count, sizeof *row.literals, compare_literals);
    divide(&row, wide_max(divisor, 1), is_hard);
    /* A linear cost also needs bits for the violation. */
    const wide_t range = given->softness == CHIMERA_SOFT_LINEAR
                             ? wide_max(row.upper, row.total) - wide_min(row.lower, 0)
                             : row.upper - row.lower;
    if (may_round)
        literal_row_round(&row, range, WIDEST_UNROUNDED_RANGE, is_hard);
    return row;
}

void literal_row_mirror(struct literal_row *row)
{
    const wide_t lower = row->lower;
    row->lower = row->total - row->upper;
    row->upper = row->total - lower;
    for (int32_t i = 0; i < row->count; i++)
        row->literals[i].is_negated ^= true;
}

/* The fullest set without a conflict has some literal, and all smaller ones that fit beside it. */
bool literal_row_has_only_conflicts(const struct literal_row *row)
{
    if (row->lower > 0 || row->upper < 0)
        return false;
    wide_t sum = 0; /* of the first `fitting` literals */
    int32_t fitting = 0;
    for (int32_t i = 0; i < row->count && row->literals[i].factor <= row->upper; i++) {
        const wide_t room = row->upper - row->literals[i].factor;
        while (fitting < i && row->literals[fitting].factor <= room)
            sum += row->literals[fitting++].factor;
        while (fitting > 0 && row->literals[fitting - 1].factor > room)
            sum -= row->literals[--fitting].factor;
        if (sum > room)
            return false;
    }
    return true;
}
