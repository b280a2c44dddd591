#include "peeling.h"

#include "common/search/heap.h"

#include <math.h>

/* The objective may move a coupling of a row by this share. */
#define NOISE 0.3
#define ROUNDING 1e-9
#define NEGLIGIBLE 1e-11 /* of a variable's strongest coupling */
#define LARGEST_FACTOR 1e7
/* Of a member's couplings within the row, so much must be there. */
#define LEAST_FIT 0.7

enum { PIVOTS = 3, MOST_FAILURES = 32, MOST_WORK_PER_ENTRY = 24 };

struct member {
    int32_t variable;
    double size; /* sqrt(2 P) times its factor */
};

struct peeling {
    struct remainder *remainder;
    struct column columns[PIVOTS];
    int32_t pivots[PIVOTS];
    double pivot_sizes[PIVOTS];
    struct member *members;
    size_t member_count;
    double negligible; /* what rounding leaves of a coupling */
};

/* The variable whose weaker coupling to the first `count` pivots is strongest, or CHIMERA_NONE. */
static int32_t strongest_partner(const struct peeling *self, int count, double *strength)
{
    int32_t best = CHIMERA_NONE;
    *strength = self->negligible;
    for (int32_t i = 0; i < self->columns[0].count; i++) {
        const int32_t other = self->columns[0].others[i];
        const double own = fmin(fabs(self->columns[0].values[other]),
                                fabs(self->columns[count - 1].values[other]));
        best = own > *strength ? other : best;
        *strength = fmax(own, *strength);
    }
    return best;
}

/* The first pivot's column is loaded. */
static bool choose_pivots(struct peeling *self)
{
    for (int k = 1; k < PIVOTS; k++) {
        double strength = 0;
        self->pivots[k] = strongest_partner(self, k, &strength);
        if (self->pivots[k] == CHIMERA_NONE)
            return false;
        column_load(&self->columns[k], self->remainder, self->pivots[k]);
    }
    const double *first = self->columns[0].values;
    const double squared =
        first[self->pivots[1]] / self->columns[1].values[self->pivots[2]] * first[self->pivots[2]];
    if (!(squared > 0))
        return false;
    self->pivot_sizes[0] = sqrt(squared);
    for (int k = 1; k < PIVOTS; k++)
        self->pivot_sizes[k] = first[self->pivots[k]] / self->pivot_sizes[0];
    return true;
}

/* By what share the column of the pivot `k` disagrees with the first about this variable. */
static double misfit(const struct peeling *self, int k, int32_t variable)
{
    if (variable == self->pivots[k])
        return 0;
    return fabs(self->columns[k].values[variable] / self->pivot_sizes[k] * self->pivot_sizes[0] /
                    self->columns[0].values[variable] -
                1);
}

/* Terms of the objective agree roughly by chance, so a member that is smaller than all which agree
 * exactly is none. Returns whether the first two pivots agree exactly on all. */
static bool list_members(struct peeling *self)
{
    const struct column *column = &self->columns[0];
    double least = fabs(column->values[self->pivots[2]]);
    for (int32_t i = 0; i < column->count; i++) {
        const int32_t other = column->others[i];
        if (fabs(column->values[other]) > self->negligible &&
            fmax(misfit(self, 1, other), misfit(self, 2, other)) <= ROUNDING)
            least = fmin(least, fabs(column->values[other]));
    }
    self->member_count = 0;
    self->members[self->member_count++] = (struct member){self->pivots[0], self->pivot_sizes[0]};
    bool is_exact = true;
    for (int32_t i = 0; i < column->count; i++) {
        const int32_t other = column->others[i];
        if (fabs(column->values[other]) < (1 - NOISE) * least ||
            fmax(misfit(self, 1, other), misfit(self, 2, other)) > NOISE)
            continue;
        self->members[self->member_count++] =
            (struct member){other, column->values[other] / self->pivot_sizes[0]};
        is_exact &= misfit(self, 1, other) <= ROUNDING;
    }
    return is_exact;
}

/* A spin glass has small rows everywhere, among many other couplings that are as strong. */
static bool stands_out(const struct peeling *self)
{
    enum { MOST_RIVALS_PER_MEMBER = 4 };
    const double strong = 0.5 * fabs(self->columns[0].values[self->pivots[2]]);
    size_t rivals = 0;
    for (int32_t i = 0; i < self->columns[0].count; i++)
        rivals += self->columns[0].values[self->columns[0].others[i]] < -strong;
    return rivals <= MOST_RIVALS_PER_MEMBER * self->member_count;
}

/* Returns the mean share of their couplings that the others have. */
static double drop_misfits(struct peeling *self)
{
    struct column *column = &self->columns[1];
    bool *fits = allocate(self->member_count, sizeof *fits);
    double total = 0;
    for (size_t i = 0; i < self->member_count; i++) {
        column_load(column, self->remainder, self->members[i].variable);
        double fit = 0;
        for (size_t k = 0; k < self->member_count; k++)
            if (k != i)
                fit += column->values[self->members[k].variable] /
                       (self->members[i].size * self->members[k].size);
        fits[i] = fit >= LEAST_FIT * (double)(self->member_count - 1);
        total += fits[i] ? fit / (double)(self->member_count - 1) : 0;
    }
    size_t kept = 0;
    for (size_t i = 0; i < self->member_count; i++)
        if (fits[i])
            self->members[kept++] = self->members[i];
    self->member_count = kept;
    free(fits);
    return kept > 0 ? total / (double)kept : 0;
}

/* Euclid's algorithm, to the digits that the sizes have. */
static double common_measure(const struct peeling *self)
{
    double largest = 0, measure = 0;
    for (size_t i = 0; i < self->member_count; i++)
        largest = fmax(largest, fabs(self->members[i].size));
    for (size_t i = 0; i < self->member_count; i++) {
        for (double other = fabs(self->members[i].size); other * LARGEST_FACTOR > largest;) {
            const double rest = fabs(remainder(measure, other));
            measure = other;
            other = rest;
        }
    }
    return largest / rint(largest / measure);
}

/* The mean of the sizes that are about the least. */
static double noisy_measure(const struct peeling *self)
{
    double least = INFINITY, total = 0, count = 0;
    for (size_t i = 0; i < self->member_count; i++)
        least = fmin(least, fabs(self->members[i].size));
    for (size_t i = 0; i < self->member_count; i++) {
        const bool is_near = fabs(self->members[i].size) <= (1 + 2 * NOISE) * least;
        total += is_near ? fabs(self->members[i].size) : 0;
        count += is_near;
    }
    return total / count;
}

/* Few digits keep the unit of the result coarse. */
static double round_weight(const chimera_model *model, double weight, bool is_exact)
{
    enum { EXACT_DIGITS = 12, NOISY_DIGITS = 5 };
    const double half_coupling = model->integers ? 2 * model->integers->unit : INFINITY;
    if (!is_exact && weight > half_coupling)
        return unit_times(unit_of(model->integers), 2 * (wide_t)rint(weight / half_coupling));
    const int place = (int)floor(log10(weight)) + 1 - (is_exact ? EXACT_DIGITS : NOISY_DIGITS);
    return decimal_value(llrint(weight / decimal_value(1, place)), place);
}

static int compare_members(const void *first, const void *second)
{
    return ((const struct member *)first)->variable - ((const struct member *)second)->variable;
}

static bool take_out_square(struct peeling *self)
{
    enum { LEAST_UNEVEN_MEMBERS = 5 };
    if (!choose_pivots(self))
        return false;
    const bool is_exact = list_members(self);
    if (!stands_out(self))
        return false;
    const double fit = drop_misfits(self);
    if (self->member_count < PIVOTS)
        return false;
    const double measure = is_exact ? common_measure(self) : noisy_measure(self);
    qsort(self->members, self->member_count, sizeof *self->members, compare_members);
    struct square square = {.weight = round_weight(self->remainder->model,
                                                   measure * measure / 2 * (is_exact ? 1 : fit),
                                                   is_exact)};
    /* Any three couplings are those of a row, and a few more may be by chance. */
    const double most = self->member_count >= LEAST_UNEVEN_MEMBERS ? LARGEST_FACTOR : PIVOTS;
    for (size_t i = 0; i < self->member_count; i++) {
        const double factor = self->members[i].size / measure;
        if (!(fabs(factor - rint(factor)) <= NOISE && fabs(factor) <= most + NOISE &&
              rint(factor) != 0)) {
            free(square.form.terms);
            return false;
        }
        form_add(&square.form, self->members[i].variable, llrint(factor));
    }
    remainder_take_out(self->remainder, square);
    return true;
}

static double strongest_coupling(struct peeling *self, int32_t variable)
{
    double strength = 0;
    self->pivots[0] = variable;
    column_load(&self->columns[0], self->remainder, variable);
    return strongest_partner(self, 1, &strength) == CHIMERA_NONE ? 0 : strength;
}

void peel_squares(struct remainder *remainder, chimera_host *host)
{
    const chimera_model *model = remainder->model;
    struct peeling self = {remainder,
                           .members = allocate((size_t)model->spin_count, sizeof *self.members)};
    for (int k = 0; k < PIVOTS; k++)
        column_start(&self.columns[k], model);
    double *strengths = allocate((size_t)model->spin_count, sizeof *strengths);
    for (const chimera_edge *edge = model->edges; edge < model->edges + model->edge_count; edge++) {
        const double strength = 4 * fabs(edge->coupling);
        strengths[edge->u] = strength > strengths[edge->u] ? strength : strengths[edge->u];
        strengths[edge->v] = strength > strengths[edge->v] ? strength : strengths[edge->v];
    }
    struct heap heap = {0};
    for (int32_t variable = 0; variable < model->spin_count; variable++)
        heap_push(&heap, -strengths[variable], variable);
    const int64_t most_work =
        MOST_WORK_PER_ENTRY * (2 * (int64_t)model->edge_count + model->spin_count);
    for (int failures = 0; heap.count > 0 && failures < MOST_FAILURES &&
                           remainder->work < most_work && !host->should_stop(host);) {
        const struct heap_entry top = heap_pop(&heap);
        self.negligible = NEGLIGIBLE * strengths[top.item];
        const double strength = strongest_coupling(&self, top.item);
        const bool is_stale = strength < -top.key;
        /* Below half the coupling of a penalty there is only the objective. */
        if (strength <=
            (remainder->count > 0 ? remainder->squares[remainder->count - 1].weight : 0))
            continue;
        if (!is_stale)
            failures = take_out_square(&self) ? 0 : failures + 1;
        if (is_stale || failures == 0)
            heap_push(&heap, -strength, top.item);
    }
    for (int k = 0; k < PIVOTS; k++)
        column_free(&self.columns[k]);
    free(heap.entries);
    free(strengths);
    free(self.members);
}
