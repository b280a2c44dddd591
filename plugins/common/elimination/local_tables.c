#include "common/elimination/local_tables.h"

#include "common/elimination/kernels/minima.h"
#include "lib/base/memory.h"
#include "lib/model/energy.h"

#include <math.h>
#include <string.h>

enum { WIDEST_ENTRY = 16, WIDEST_VECTOR_ENTRY = 8 };
#define MOST_TOTAL_COST 0x1p125

static bool is_hard_row(const struct view_term *term)
{
    return term->kind == TERM_ROW && term->rank == CHIMERA_NONE;
}

/* Sets the penalty and the entries for its divisor. */
static void fit_entries(struct cost_scale *scale, const struct view *view, bool is_exact)
{
    double *ranges = allocate((size_t)view->variable_count, sizeof *ranges), widest = 0, total = 0;
    scale->penalty = 1;
    for (size_t i = 0; i < view->term_count; i++) {
        const struct view_term *term = &view->terms[i];
        const wide_t range = wide_size(term->weight) / scale->divisor;
        scale->penalty += range + !is_exact;
        scale->most_feasible += term->kind == TERM_MONOMIAL && term->weight < 0 ? 0 : range;
    }
    for (size_t index = 0; index < view->term_count; index++) {
        const struct view_term *term = &view->terms[index];
        const wide_t range = is_hard_row(term)
                                 ? scale->penalty
                                 : wide_size(term->weight) / scale->divisor + !is_exact;
        total += (double)range;
        for (size_t i = term->first; i < term->first + (size_t)term->count; i++)
            widest = fmax(widest, ranges[view->entries[i].variable] += (double)range);
    }
    free(ranges);
    /* The margin covers the rounding of these sums. */
    for (scale->entry_bytes = 1; widest * (1 + 1e-6) >= ldexp(1, 8 * scale->entry_bytes - 1);)
        scale->entry_bytes *= 2;
    scale->entry_bytes = total < MOST_TOTAL_COST ? scale->entry_bytes : 0;
}

struct cost_scale cost_scale_of(const struct view *view, wide_t allowed_error)
{
    struct cost_scale exact = {0};
    for (size_t i = 0; i < view->term_count; i++)
        exact.divisor = view->terms[i].kind == TERM_ROW && !is_hard_row(&view->terms[i])
                            ? 1
                            : wide_common_divisor(exact.divisor, view->terms[i].weight);
    exact.divisor = wide_max(exact.divisor, 1);
    fit_entries(&exact, view, true);
    const wide_t term_count = wide_max((wide_t)view->term_count, 1);
    if (exact.entry_bytes != WIDEST_ENTRY || allowed_error <= term_count)
        return exact;
    struct cost_scale rounded = {allowed_error / term_count, .error = allowed_error};
    fit_entries(&rounded, view, false);
    return rounded.entry_bytes <= WIDEST_VECTOR_ENTRY ? rounded : exact;
}

struct bucket_in_hand {
    const struct view *view;
    const struct buckets *buckets;
    const struct bucket *bucket;
    const struct cost_scale *scale;
};

/* The bucket's own variable has the bit past its scope. */
static uint64_t bit_of(const struct bucket_in_hand *self, int32_t variable)
{
    const int32_t position = self->buckets->position_of[variable];
    size_t bit = 0;
    while (bit < (size_t)self->bucket->width &&
           self->buckets->scopes[self->bucket->scope + bit] != position)
        bit++;
    return (uint64_t)1 << bit;
}

/* Of its variables, or only of those with a positive factor. */
static uint64_t bits_of_term(const struct bucket_in_hand *self, const struct view_term *term,
                             bool only_positive)
{
    uint64_t bits = 0;
    for (size_t i = term->first; i < term->first + (size_t)term->count; i++)
        if (!only_positive || self->view->entries[i].factor > 0)
            bits |= bit_of(self, self->view->entries[i].variable);
    return bits;
}

static void add_row(const struct bucket_in_hand *self, const struct view_term *term, uint64_t mask,
                    wide_t *costs, size_t size)
{
    wide_t factors[LONGEST_TERM + 1] = {0}, sum = 0;
    for (size_t i = term->first; i < term->first + (size_t)term->count; i++)
        factors[__builtin_ctzll(gather_bits(bit_of(self, self->view->entries[i].variable), mask))] =
            self->view->entries[i].factor;
    /* In a Gray code, each index differs from the last in one bit. */
    for (size_t step = 1, index = 0; step <= size; step++) {
        const wide_t violation = wide_max(term->lower - sum, sum - term->upper);
        if (violation > 0)
            costs[index] += is_hard_row(term)
                                ? self->scale->penalty
                                : soft_constraint_energy(self->view->model, term->rank, violation) /
                                      self->scale->divisor;
        const int bit = __builtin_ctzll(step);
        index ^= (size_t)1 << bit;
        sum += index >> bit & 1 ? factors[bit] : -factors[bit];
    }
}

/* `mask` has the table's bits, the bucket's own among them. */
static void add_term(const struct bucket_in_hand *self, const struct view_term *term, uint64_t mask,
                     wide_t *costs, size_t size)
{
    const uint64_t own = gather_bits(bits_of_term(self, term, false), mask);
    if (term->kind == TERM_ROW) {
        add_row(self, term, mask, costs, size);
    } else if (term->kind == TERM_PARITY) {
        const wide_t cost = wide_size(term->weight) / self->scale->divisor;
        const int costly_parity = (term->count + (term->weight < 0)) % 2;
        for (size_t index = 0; index < size; index++)
            costs[index] += __builtin_parityll(index & own) == costly_parity ? cost : 0;
    } else {
        const wide_t cost = divide_down(term->weight, self->scale->divisor);
        const uint64_t ones = gather_bits(bits_of_term(self, term, true), mask),
                       others = (size - 1) & ~own;
        uint64_t rest = 0;
        do
            costs[ones | rest] += cost;
        while ((rest = (rest - others) & others) != 0);
    }
}

/* The table that grows the least by these bits, or else a new one. */
static size_t choose_table(struct local_table **tables, size_t *count, uint64_t bits,
                           int most_width)
{
    size_t best = *count;
    int least_growth = MOST_WIDTH;
    for (size_t i = 0; i < *count && least_growth > 0; i++) {
        const int growth = __builtin_popcountll(bits & ~(*tables)[i].mask);
        if (growth < least_growth &&
            (growth == 0 || __builtin_popcountll(bits | (*tables)[i].mask) <= most_width)) {
            best = i;
            least_growth = growth;
        }
    }
    if (best == *count)
        (void)APPEND(*tables, *count);
    (*tables)[best].mask |= bits;
    return best;
}

struct local_table *local_tables_of(const struct view *view, const struct buckets *buckets,
                                    int32_t position, const struct cost_scale *scale, size_t *count)
{
    const struct bucket_in_hand self = {view, buckets, &buckets->items[position], scale};
    const uint64_t own_bit = (uint64_t)1 << self.bucket->width;
    struct local_table *tables = NULL;
    struct member {
        const struct view_term *term;
        size_t table;
    } *members = NULL;
    size_t member_count = 0;
    *count = 0;
    (void)APPEND(tables, *count);
    for (ptrdiff_t i = self.bucket->first_term; i != CHIMERA_NONE; i = buckets->next_term[i]) {
        const uint64_t bits = bits_of_term(&self, &view->terms[i], false) & ~own_bit;
        const size_t table =
            choose_table(&tables, count, bits, local_table_width(self.bucket->width));
        *APPEND(members, member_count) = (struct member){&view->terms[i], table};
    }
    for (size_t k = 0; k < *count; k++) {
        const size_t size = (size_t)2 << __builtin_popcountll(tables[k].mask),
                     bytes = (size_t)scale->entry_bytes;
        wide_t *costs = allocate(size + TABLE_PADDING / sizeof *costs, sizeof *costs);
        for (size_t i = 0; i < member_count; i++)
            if (members[i].table == k)
                add_term(&self, members[i].term, tables[k].mask | own_bit, costs, size);
        tables[k].at_zero = costs[0];
        tables[k].entries = (uint8_t *)costs;
        /* Each keeps its lowest bytes, and the next overwrites the rest. */
        for (size_t index = 1; index < size; index++)
            memmove(tables[k].entries + index * bytes, &costs[index], sizeof *costs);
    }
    free(members);
    return tables;
}
