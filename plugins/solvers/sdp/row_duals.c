#include "row_duals.h"

#include "lib/base/memory.h"

#include <float.h>
#include <math.h>

/* The curvature across an equation, in row norms. */
#define LEAST_STIFFNESS 50.0
/* For a product's amount times the sizes of its two slacks. A checker takes much more. */
#define LARGEST_MASS 0x1p28

enum { AMOUNT_BITS = 24 };

/* A slack, as a sum over nodes. */
struct slack {
    const struct cost_entry *entries;
    int32_t count;
    float sign;
    struct cost_entry own, constant;
};

static int32_t row_slack(const struct relaxation *relaxation, const struct live_row *row, int side)
{
    return 2 * (relaxation->subproblem->node_count + row->origin) + side;
}

static double square_of(const struct row_terms *terms, const struct live_row *row)
{
    double total = 0;
    for (int32_t i = row->first; i < row->first + row->count; i++)
        total += (double)terms->entries[i].cost * terms->entries[i].cost;
    return total;
}

/* At least that of each of its slacks, before any nodes were merged. */
static double size_of_slacks(const struct relaxation *relaxation, int32_t slack)
{
    const struct hard_rows *rows = relaxation->subproblem->rows;
    const int32_t origin = node_of(slack) - relaxation->subproblem->node_count;
    if (origin < 0)
        return 2;
    const struct hard_row row = rows->rows[origin];
    double total = row.half_range;
    for (int32_t i = row.first; i < row.first + row.count; i++)
        total += abs(rows->entries[i].factor);
    return total;
}

static void add_product(struct product_list *list, const struct relaxation *relaxation,
                        struct slack_product product, double grid)
{
    const double most = LARGEST_MASS / size_of_slacks(relaxation, product.first) /
                        size_of_slacks(relaxation, product.second),
                 amount = fmax(fmin(product.amount, most), -most);
    if (!isnormal(amount))
        return;
    grid = fmax(grid, ldexp(1, ilogb(amount) - AMOUNT_BITS));
    product.amount = grid * rint(amount / grid);
    if (product.amount != 0)
        *APPEND(list->items, list->count) = product;
}

/* t ((b s)^2 - 1) = -t (1 + b s) (1 - b s) */
void list_inequality_products(struct product_list *list, const struct relaxation *relaxation,
                              double grid)
{
    const struct row_terms *terms = &relaxation->row_terms;
    const struct live_row **by_slot = allocate((size_t)terms->slot_count, sizeof(void *));
    for (const struct live_row *row = terms->rows; row < terms->rows + terms->count; row++) {
        if (row->half_range == 1)
            add_product(list, relaxation,
                        (struct slack_product){row_slack(relaxation, row, 0),
                                               row_slack(relaxation, row, 1), -row->dual / 2.0},
                        grid);
        if (is_multiplied(row))
            by_slot[row->slot] = row;
    }
    for (const struct product_cut *cut = terms->cuts; cut < terms->cuts + terms->cut_count; cut++) {
        int32_t slacks[] = {cut->first, cut->second};
        double amount = cut->dual / 2.0;
        for (int k = 0; k < 2; k++) {
            const struct live_row *row =
                node_of(slacks[k]) < terms->slot_count ? by_slot[node_of(slacks[k])] : NULL;
            slacks[k] =
                row ? row_slack(relaxation, row, slacks[k] & 1) : slacks[k] - 2 * terms->slot_count;
            amount /= row ? row->half_range : 1;
        }
        add_product(list, relaxation, (struct slack_product){slacks[0], slacks[1], amount}, grid);
    }
    free((void *)by_slot);
}

static double least_stiffness(const struct relaxation *relaxation, const struct live_row *row)
{
    const struct row_terms *terms = &relaxation->row_terms;
    double mobility = 0;
    for (const struct cost_entry *entry = terms->entries + row->first;
         entry < terms->entries + row->first + row->count; entry++)
        if (entry->column != node_of(terms->constant))
            mobility += (double)entry->cost * entry->cost / relaxation->row_norms[entry->column];
    return LEAST_STIFFNESS / mobility;
}

double least_equation_trace(const struct relaxation *relaxation)
{
    const struct row_terms *terms = &relaxation->row_terms;
    double trace = 0;
    for (const struct live_row *row = terms->rows; row < terms->rows + terms->count; row++)
        trace +=
            row->half_range == 0 ? least_stiffness(relaxation, row) * square_of(terms, row) : 0;
    return trace;
}

/* An equation's slacks are e s and -e s, and the constant's is 2. */
void list_equation_products(struct product_list *list, const struct relaxation *relaxation,
                            const double *slopes, double trace, double grid)
{
    const struct row_terms *terms = &relaxation->row_terms;
    const double gain = fmax(trace / least_equation_trace(relaxation), 1);
    for (int32_t i = 0; i < terms->count; i++) {
        const struct live_row *row = &terms->rows[i];
        if (row->half_range != 0)
            continue;
        add_product(list, relaxation,
                    (struct slack_product){row_slack(relaxation, row, slopes[i] > 0),
                                           terms->constant, fabs(slopes[i]) / 2},
                    grid);
        add_product(list, relaxation,
                    (struct slack_product){row_slack(relaxation, row, 0),
                                           row_slack(relaxation, row, 1),
                                           gain * least_stiffness(relaxation, row) / 2},
                    grid);
    }
}

static struct slack slack_of(const struct relaxation *relaxation,
                             const struct live_row *const *by_origin, int32_t number)
{
    const struct row_terms *terms = &relaxation->row_terms;
    const int32_t origin = node_of(number) - relaxation->subproblem->node_count;
    const struct live_row *row = origin >= 0 ? by_origin[origin] : NULL;
    return (struct slack){
        row ? terms->entries + row->first : NULL,
        row ? row->count : 1,
        sign_of(number),
        {node_of(number), 1},
        {node_of(terms->constant), sign_of(terms->constant) * (float)(row ? row->half_range : 1)}};
}

/* The entry past the last is the constant's. */
static struct cost_entry entry_of(const struct slack *slack, int32_t index)
{
    if (index == slack->count)
        return slack->constant;
    const struct cost_entry entry = slack->entries ? slack->entries[index] : slack->own;
    return (struct cost_entry){entry.column, slack->sign * entry.cost};
}

/* A node's factor in one slack, times the amount, and the other slack. */
struct share {
    double weight;
    const struct slack *other;
};

/* Node i has the shares start[i] to start[i + 1] - 1. */
static struct share *shares_by_node(const struct product_list *list, const struct slack *slacks,
                                    size_t *start, int32_t size)
{
    for (size_t k = 0; k < 2 * list->count; k++)
        for (int32_t i = 0; i <= slacks[k].count; i++)
            start[entry_of(&slacks[k], i).column + 2]++;
    for (int32_t node = 0; node < size; node++)
        start[node + 2] += start[node + 1];
    struct share *shares = allocate(start[size + 1], sizeof *shares);
    for (size_t k = 0; k < 2 * list->count; k++) {
        for (int32_t i = 0; i <= slacks[k].count; i++) {
            const struct cost_entry entry = entry_of(&slacks[k], i);
            shares[start[entry.column + 1]++] =
                (struct share){list->items[k / 2].amount * entry.cost, &slacks[k ^ 1]};
        }
    }
    return shares;
}

/* A weight has up to 50 bits, so it is exact. */
static void take_out_share(struct sparse_builder *builder, struct share share, double *errors)
{
    double total_error = 0;
    for (int32_t i = 0; share.weight != 0 && i <= share.other->count; i++) {
        const struct cost_entry entry = entry_of(share.other, i);
        const double part = share.weight * entry.cost;
        if (part == 0)
            continue;
        sparse_add(builder, entry.column, -part);
        const double error = DBL_EPSILON * (fabs(part) + fabs(builder->sums[entry.column]));
        errors[entry.column] += error;
        total_error += error;
    }
    errors[builder->row] += total_error;
}

struct sparse without_products(const struct sparse *matrix, const struct product_list *list,
                               const struct relaxation *relaxation, double *diagonal,
                               double *errors)
{
    const struct row_terms *terms = &relaxation->row_terms;
    const struct live_row **by_origin =
        allocate(relaxation->subproblem->rows->count, sizeof(void *));
    for (const struct live_row *row = terms->rows; row < terms->rows + terms->count; row++)
        by_origin[row->origin] = row;
    struct slack *slacks = allocate(2 * list->count, sizeof *slacks);
    for (size_t k = 0; k < list->count; k++) {
        slacks[2 * k] = slack_of(relaxation, by_origin, list->items[k].first);
        slacks[2 * k + 1] = slack_of(relaxation, by_origin, list->items[k].second);
    }
    size_t *start = allocate((size_t)matrix->size + 2, sizeof *start);
    struct share *shares = shares_by_node(list, slacks, start, matrix->size);
    struct sparse_builder builder = sparse_start(matrix->size);
    for (int32_t node = 0; node < matrix->size; node++) {
        for (int32_t i = matrix->row_start[node]; i < matrix->row_start[node + 1]; i++)
            sparse_add(&builder, matrix->columns[i], matrix->values[i]);
        for (size_t i = start[node]; i < start[node + 1]; i++)
            take_out_share(&builder, shares[i], errors);
        diagonal[node] += sparse_end_row(&builder);
    }
    void *parts[] = {(void *)by_origin, slacks, start, shares};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free(parts[i]);
    return sparse_finish(&builder);
}
