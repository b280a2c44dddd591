/* What a certificate may take from the hard constraints. */
#include "claim.h"

#include "lib/base/memory.h"
#include "lib/model/constraints.h"

/* Within these limits, no number of a row passes 2^126 when it is divided. */
enum { DIVISOR_BITS = 122, RANGE_BITS = 30 };

static wide_t floor_of(wide_t numerator, wide_t denominator)
{
    const wide_t quotient = numerator / denominator;
    return quotient * denominator > numerator ? quotient - 1 : quotient;
}

/* Each factor is divisor * whole + rest. What the rests can add to the sum widens its bounds. */
static struct range read_source(struct claim *claim)
{
    struct tokens *tokens = &claim->tokens;
    const chimera_model *model = claim->weights.model;
    const int32_t index = (int32_t)next_number(tokens, 0, model->constraint_count - 1);
    const int64_t given = next_number(tokens, -(INT64_MAX - 1), INT64_MAX - 1),
                  shift = next_number(tokens, 0, DIVISOR_BITS);
    const chimera_constraint *constraint = &model->constraints[index];
    struct range range = {allocate((size_t)constraint->entry_count, sizeof *range.entries)};
    if (given == 0 || wide_size(given) >> (DIVISOR_BITS - shift) > 0) {
        reject(tokens, "a divisor is 0, or not below 2^%d", DIVISOR_BITS);
        return range;
    }
    const struct whole_row *row = whole_row_of(model, index);
    const wide_t divisor = wide_size(given) << shift;
    wide_t lower = given > 0 ? row->lower : -row->upper,
           upper = given > 0 ? row->upper : -row->lower;
    wide_t least = 0, most = 0;
    for (int32_t i = 0; i < constraint->entry_count; i++) {
        const wide_t factor = given > 0 ? row->factors[i] : -row->factors[i];
        const wide_t whole = floor_of(2 * factor + divisor, 2 * divisor),
                     rest = factor - whole * divisor;
        lower -= wide_max(rest, 0);
        upper -= wide_min(rest, 0);
        least += wide_min(whole, 0);
        most += wide_max(whole, 0);
        if (whole != 0)
            range.entries[range.count++] =
                (struct range_entry){constraint->entries[i].variable, (int64_t)whole};
    }
    if ((most - least) >> RANGE_BITS > 0) {
        reject(tokens, "the factors of a range do not sum to less than 2^%d", RANGE_BITS);
        return (struct range){range.entries};
    }
    range.least = (int64_t)wide_min(wide_max(least, -floor_of(-lower, divisor)), most + 1);
    range.most = (int64_t)wide_max(wide_min(most, floor_of(upper, divisor)), least - 1);
    return range;
}

static void narrow_range(struct claim *claim, struct range *range)
{
    const struct range other = read_source(claim);
    bool is_same = other.count == range->count;
    for (int32_t i = 0; is_same && i < other.count; i++)
        is_same = other.entries[i].spin == range->entries[i].spin &&
                  other.entries[i].factor == range->entries[i].factor;
    if (!is_same)
        reject(&claim->tokens, "the constraints of a range have different factors");
    range->least = other.least > range->least ? other.least : range->least;
    range->most = other.most < range->most ? other.most : range->most;
    free(other.entries);
}

void read_ranges(struct claim *claim)
{
    struct tokens *tokens = &claim->tokens;
    const int64_t most = claim->weights.model->constraint_count;
    for (int64_t left = number_after(tokens, "ranges", 0, most); left > 0 && !tokens->has_failed;
         left--) {
        int64_t source_count = next_number(tokens, 1, most);
        struct range range = read_source(claim);
        while (--source_count > 0 && !tokens->has_failed)
            narrow_range(claim, &range);
        *APPEND(claim->ranges, claim->range_count) = range;
    }
}

void free_ranges(struct claim *claim)
{
    for (size_t i = 0; i < claim->range_count; i++)
        free(claim->ranges[i].entries);
    free(claim->ranges);
}

/* Twice the sum is `fixed`, plus or minus the factor of each class that is still free. */
static bool may_be_met(const struct claim *claim, int32_t index)
{
    const chimera_constraint *constraint = &claim->weights.model->constraints[index];
    const struct whole_row *row = whole_row_of(claim->weights.model, index);
    const struct tie constant = claim->ties[claim->constant_spin];
    wide_t *factors = allocate((size_t)claim->constant_spin + 1, sizeof *factors), fixed = 0,
           free_total = 0;
    for (int32_t i = 0; i < constraint->entry_count; i++) {
        const struct tie tie = claim->ties[constraint->entries[i].variable];
        fixed += row->factors[i];
        factors[tie.leader] += tie.sign * row->factors[i];
    }
    fixed += constant.sign * factors[constant.leader];
    factors[constant.leader] = 0;
    int32_t free_count = 0;
    for (int32_t spin = 0; spin <= claim->constant_spin; spin++) {
        free_total += wide_size(factors[spin]);
        free_count += factors[spin] != 0;
    }
    free(factors);
    const wide_t low = fixed - free_total, high = fixed + free_total, lower = 2 * row->lower,
                 upper = 2 * row->upper;
    const bool lies_between = low < lower && upper < high;
    return lower <= upper && low <= upper && lower <= high && !(free_count == 1 && lies_between);
}

void check_broken(struct claim *claim)
{
    const int32_t count = claim->weights.model->constraint_count;
    const int64_t index = next_number(&claim->tokens, 0, count + (int64_t)claim->range_count - 1);
    if (index < count ? may_be_met(claim, (int32_t)index)
                      : claim->ranges[index - count].least <= claim->ranges[index - count].most)
        reject(&claim->tokens, "the constraint that ends here could still be met");
}
