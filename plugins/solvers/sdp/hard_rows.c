#include "hard_rows.h"

#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/wide_form.h"

#include <string.h>

/* The sizes of a row's factors sum to about 2 to this power at most. */
enum { ROW_BITS = 22 };
/* Up to this length, cliques imply the products of a row with two values. */
enum { LONGEST_WITHOUT_PRODUCTS = 3 };

/* least <= sum of factor * x <= most */
struct rounded_row {
    struct row_source source;
    struct whole_entry *entries;
    int32_t count;
    int64_t least, most;
};

static struct row_source source_for(const struct whole_row *row, int32_t count, int32_t constraint)
{
    wide_t divisor = 0;
    for (int32_t i = 0; i < count; i++)
        divisor = wide_common_divisor(divisor, row->factors[i]);
    const wide_t total = row->most - row->least;
    if (divisor > 0 && divisor < INT64_MAX && total / divisor >> ROW_BITS == 0)
        return (struct row_source){constraint, 0, (int64_t)divisor};
    int32_t shift = 0;
    while (total >> shift >> ROW_BITS > 0)
        shift++;
    return (struct row_source){constraint, shift, 1};
}

/* With a = D a' + r, the sum D a' x is a x - r x. */
static struct rounded_row round_row(const chimera_model *model, struct row_source source)
{
    const chimera_constraint *constraint = &model->constraints[source.constraint];
    const struct whole_row *row = whole_row_of(model, source.constraint);
    const int sign = source.divisor < 0 ? -1 : 1;
    const wide_t divisor = (wide_t)(sign * source.divisor) << source.shift;
    struct rounded_row rounded = {
        source, allocate((size_t)constraint->entry_count, sizeof *rounded.entries)};
    wide_t lower = sign > 0 ? row->lower : -row->upper, upper = sign > 0 ? row->upper : -row->lower,
           least = 0, most = 0;
    for (int32_t i = 0; i < constraint->entry_count; i++) {
        const wide_t given = sign * row->factors[i],
                     factor = divide_down(2 * given + divisor, 2 * divisor),
                     rest = given - factor * divisor;
        *(rest > 0 ? &lower : &upper) -= rest;
        *(factor < 0 ? &least : &most) += factor;
        if (factor != 0)
            rounded.entries[rounded.count++] =
                (struct whole_entry){constraint->entries[i].variable, (int32_t)factor};
    }
    rounded.least = (int64_t)wide_min(wide_max(divide_up(lower, divisor), least), most + 1);
    rounded.most = (int64_t)wide_max(wide_min(divide_down(upper, divisor), most), least - 1);
    if (rounded.least == least && rounded.most == most)
        rounded.count = 0; /* it always holds */
    return rounded;
}

static int compare_factors(const struct rounded_row *left, const struct rounded_row *right)
{
    if (left->entries[0].spin != right->entries[0].spin)
        return left->entries[0].spin - right->entries[0].spin;
    if (left->count != right->count)
        return left->count - right->count;
    return memcmp(left->entries, right->entries, (size_t)left->count * sizeof *left->entries);
}

static int compare_rows(const void *first, const void *second)
{
    const struct rounded_row *left = first, *right = second;
    const int order = compare_factors(left, right);
    return order != 0 ? order : left->source.constraint - right->source.constraint;
}

/* 2 a x - (least + most) = a s + sum of a - least - most */
static void add_row(struct hard_rows *rows, const struct rounded_row *rounded, int32_t first_source,
                    int32_t source_count)
{
    int64_t least = rounded->least, most = rounded->most, total = 0;
    for (int32_t i = 1; i < source_count; i++) {
        least = rounded[i].least > least ? rounded[i].least : least;
        most = rounded[i].most < most ? rounded[i].most : most;
    }
    struct hard_row row = {
        (int32_t)rows->entry_count, rounded->count + 1, first_source, source_count,
        (int32_t)(most - least),    CHIMERA_NONE};
    for (int32_t i = 0; i < rounded->count; i++)
        total += (*APPEND(rows->entries, rows->entry_count) = rounded->entries[i]).factor;
    *APPEND(rows->entries, rows->entry_count) =
        (struct whole_entry){rows->model->spin_count, (int32_t)(total - least - most)};
    if (row.half_range == 0)
        row.slot = rows->equation_count++;
    else if (row.half_range > (rounded->count <= LONGEST_WITHOUT_PRODUCTS))
        row.slot = rows->product_row_count++;
    *APPEND(rows->rows, rows->count) = row;
}

/* Files often give the two sides of a range as constraints of their own. */
struct hard_rows hard_rows_of(const chimera_model *model)
{
    struct rounded_row *rounded = allocate((size_t)model->constraint_count, sizeof *rounded);
    int32_t count = 0;
    for (int32_t i = 0; i < model->constraint_count; i++) {
        const struct whole_row *row = whole_row_of(model, i);
        struct row_source source = source_for(row, model->constraints[i].entry_count, i);
        source.divisor *= model->constraints[i].entry_count > 0 && row->factors[0] < 0 ? -1 : 1;
        rounded[count] = round_row(model, source);
        if (rounded[count].count > 0)
            count++;
        else
            free(rounded[count].entries);
    }
    qsort(rounded, (size_t)count, sizeof *rounded, compare_rows);
    struct hard_rows rows = {model, .sources = allocate((size_t)count, sizeof *rows.sources)};
    for (int32_t first = 0, end = 0; first < count; first = end) {
        for (; end < count && compare_factors(&rounded[first], &rounded[end]) == 0; end++)
            rows.sources[end] = rounded[end].source;
        add_row(&rows, &rounded[first], first, end - first);
    }
    for (int32_t i = 0; i < count; i++)
        free(rounded[i].entries);
    free(rounded);
    return rows;
}

void hard_rows_free(struct hard_rows *rows)
{
    free(rows->rows);
    free(rows->entries);
    free(rows->sources);
    free(rows->restatement);
}
