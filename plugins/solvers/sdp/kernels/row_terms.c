#include "row_terms.h"

#include "lanes.h"

enum { MAX_LENGTH = MAX_RANK / LANE_COUNT };

struct step {
    const struct row_terms *terms;
    lanes *factor, *gradient;
    const lanes *axis; /* the constant's row of the factor */
    float axis_sign, rate;
};

INLINE void scatter(int length, const struct step *step, const struct live_row *row,
                    const lanes *term)
{
    const struct cost_entry *entry = step->terms->entries + row->first, *end = entry + row->count;
    for (; entry < end; entry++)
        add_multiple(length, step->gradient + (ptrdiff_t)entry->column * length, entry->cost, term);
}

INLINE float add_two_valued(int length, const struct step *step, struct live_row *row,
                            const lanes *sum)
{
    lanes term[MAX_LENGTH];
    float *multiplier = &step->terms->multipliers[row->origin];
    const float before = *multiplier, rise = row->penalty * (1 - dot(length, sum, sum));
    row->dual = before + rise;
    *multiplier = before + step->rate * rise;
    set_multiple(length, term, -row->dual, sum);
    scatter(length, step, row, term);
    return rise * (row->dual + before) / (2 * row->penalty);
}

INLINE double add_rows(int length, const struct step *step)
{
    const struct row_terms *terms = step->terms;
    double value = 0;
    for (struct live_row *row = terms->rows + terms->equation_count;
         row < terms->rows + terms->count; row++) {
        lanes sum[MAX_LENGTH] = {0};
        const struct cost_entry *entry = terms->entries + row->first, *end = entry + row->count;
        for (; entry < end; entry++)
            add_multiple(length, sum, entry->cost,
                         step->factor + (ptrdiff_t)entry->column * length);
        if (row->half_range == 1)
            value += add_two_valued(length, step, row, sum);
        if (row->slot < 0)
            continue;
        const ptrdiff_t place = (ptrdiff_t)row->slot * length;
        set_multiple(length, (lanes *)terms->sums + place, 1 / (float)row->half_range, sum);
        set_multiple(length, (lanes *)terms->sum_gradients + place, 0, sum);
    }
    return value;
}

/* Returns where the gradient at its row or node goes. */
INLINE lanes *load_slack(int length, const struct step *step, int32_t slack, lanes *vector)
{
    const struct row_terms *terms = step->terms;
    const bool is_row = node_of(slack) < terms->slot_count;
    const ptrdiff_t place = (ptrdiff_t)(node_of(slack) - (is_row ? 0 : terms->slot_count)) * length;
    set_multiple(length, vector, step->axis_sign, step->axis);
    add_multiple(length, vector, sign_of(slack),
                 (is_row ? (lanes *)terms->sums : step->factor) + place);
    return (is_row ? (lanes *)terms->sum_gradients : step->gradient) + place;
}

INLINE double add_products(int length, const struct step *step)
{
    const struct row_terms *terms = step->terms;
    lanes *at_axis = step->gradient + (step->axis - step->factor);
    double value = 0;
    for (struct product_cut *cut = terms->cuts; cut < terms->cuts + terms->cut_count; cut++) {
        lanes first[MAX_LENGTH], second[MAX_LENGTH];
        lanes *at_first = load_slack(length, step, cut->first, first),
              *at_second = load_slack(length, step, cut->second, second);
        const float before = cut->multiplier, rise = -cut->penalty * dot(length, first, second),
                    dual = cut->dual = positive_part(before + rise);
        cut->multiplier = positive_part(before + step->rate * rise);
        value += (dual - before) * (dual + before) / (2 * cut->penalty);
        if (dual == 0)
            continue;
        add_multiple(length, at_first, -dual / 2 * sign_of(cut->first), second);
        add_multiple(length, at_second, -dual / 2 * sign_of(cut->second), first);
        add_multiple(length, first, 1, second);
        add_multiple(length, at_axis, -dual / 2 * step->axis_sign, first);
    }
    for (const struct live_row *row = terms->rows + terms->equation_count;
         terms->cut_count > 0 && row < terms->rows + terms->count; row++) {
        if (row->slot < 0)
            continue;
        lanes term[MAX_LENGTH];
        set_multiple(length, term, 1 / (float)row->half_range,
                     (lanes *)terms->sum_gradients + (ptrdiff_t)row->slot * length);
        if (dot(length, term, term) > 0)
            scatter(length, step, row, term);
    }
    return value;
}

static double add_gradient(const struct lagrangian *lagrangian, const struct row_terms *terms,
                           const struct step_rule *rule, float *gradient)
{
    lanes *factor = (lanes *)lagrangian->factor;
    const ptrdiff_t stride = lagrangian->rank / LANE_COUNT;
    const struct step step = {terms,
                              factor,

                              (lanes *)gradient,
                              factor + node_of(terms->constant) * stride,
                              sign_of(terms->constant),
                              rule->multiplier_rate};
    double value = 0;
    UNROLLED
    for (int length = VECTORS_IN_CHUNK; length <= MAX_LENGTH; length += VECTORS_IN_CHUNK) {
        if (stride == length) {
            value = add_rows(length, &step);
            value += add_products(length, &step);
        }
    }
    return value;
}

const struct row_term_kernels KERNEL(row_term_kernels) = {add_gradient};
