/* With a literal m, the row  sum of a l <= b  gives  sum of a (l m) <= b m. A product l m is linear
 * in the column y = x x' of its edge, and one without an edge is at least 0. */
#include "common/coin/row_products.h"

#include "lib/base/memory.h"

enum { ENTRIES_PER_EDGE = 16 };
/* Beside larger factors, Clp's pivots would lose the small ones. */
enum { LARGEST_LIMIT = 100000 };

struct factor {
    const struct literal *literal;
    int32_t edge; /* CHIMERA_NONE for the multiplier's own variable */
};

struct multiplier {
    struct factor *factors;
    int32_t count;
};

struct row_products row_products_start(const chimera_model *model)
{
    return (struct row_products){model,
                                 allocate((size_t)model->spin_count, sizeof(struct multiplier)),
                                 allocate((size_t)model->spin_count, sizeof(int32_t)),
                                 (double)ENTRIES_PER_EDGE * model->edge_count};
}

void row_products_free(struct row_products *products)
{
    free(products->multipliers);
    free(products->touched);
}

/* Whether the product is 1 if the multiplier is, or the objective wants it to be large. */
static bool is_pushed_up(const chimera_model *model, struct factor factor, bool is_negated)
{
    const bool is_alike = factor.literal->is_negated == is_negated;
    return factor.edge == CHIMERA_NONE ? is_alike
                                       : (model->edges[factor.edge].coupling < 0) == is_alike;
}

static void add_product(struct row_products *products, int32_t variable, bool is_negated,
                        int32_t upper, struct inequalities *rows)
{
    const chimera_model *model = products->model;
    const struct multiplier *own = &products->multipliers[variable];
    struct entry *entries = allocate(2 * (size_t)own->count + 1, sizeof *entries);
    int32_t length = 0, of_multiplier = -upper, pushed = 0, edge_count = 0;
    for (const struct factor *at = own->factors; at < own->factors + own->count; at++) {
        if (!is_pushed_up(model, *at, is_negated))
            continue;
        const int32_t size = (int32_t)at->literal->factor,
                      signed_size = at->literal->is_negated ? -size : size;
        pushed += size;
        /* With l = 1 - x, the product is m - x m; and x m is y, or x - y for a negated m. */
        of_multiplier += at->edge == CHIMERA_NONE || at->literal->is_negated ? size : 0;
        if (at->edge == CHIMERA_NONE)
            continue;
        entries[length++] =
            (struct entry){model->spin_count + at->edge, is_negated ? -signed_size : signed_size};
        if (is_negated)
            entries[length++] = (struct entry){at->literal->variable, signed_size};
        edge_count++;
    }
    if (of_multiplier != 0)
        entries[length++] = (struct entry){variable, is_negated ? -of_multiplier : of_multiplier};
    if (pushed > upper && edge_count > 0 && length <= products->entries_left) {
        inequalities_add(rows, entries, length, is_negated ? -of_multiplier : 0, 0);
        products->entries_left -= length;
    }
    free(entries);
}

static void add_factor(struct row_products *products, int32_t variable, struct factor factor,
                       int32_t *touched_count)
{
    struct multiplier *own = &products->multipliers[variable];
    if (own->count == 0)
        products->touched[(*touched_count)++] = variable;
    *APPEND(own->factors, own->count) = factor;
}

void add_row_products(struct row_products *products, const struct literal_row *row,
                      struct inequalities *rows)
{
    const chimera_model *model = products->model;
    if (row->upper < 0 || row->upper >= row->total || row->upper > LARGEST_LIMIT ||
        products->entries_left < row->count)
        return;
    int32_t count = 0;
    for (const struct literal *at = row->literals; at < row->literals + row->count; at++) {
        add_factor(products, at->variable, (struct factor){at, CHIMERA_NONE}, &count);
        for (int32_t i = model->row_start[at->variable]; i < model->row_start[at->variable + 1];
             i++)
            add_factor(products, model->neighbours[i],
                       (struct factor){at, model->neighbour_edges[i]}, &count);
    }
    for (const int32_t *variable = products->touched; variable < products->touched + count;
         variable++) {
        for (int is_negated = 0; is_negated < 2; is_negated++)
            add_product(products, *variable, is_negated, (int32_t)row->upper, rows);
        free(products->multipliers[*variable].factors);
        products->multipliers[*variable] = (struct multiplier){0};
    }
}
