#include "live_rows.h"

#include "lib/base/memory.h"

#include <cblas.h>
#include <math.h>

#define PRODUCT_STIFFNESS 2.0F /* in penalty scales */
/* Added to a slack's squared length, which may grow during a round. */
#define LEAST_SQUARE 0.05F

static bool can_be_broken(const struct row_terms *terms, const struct live_row *row)
{
    int32_t total = 0;
    for (int32_t i = row->first; i < row->first + row->count; i++)
        total += (int32_t)fabsf(terms->entries[i].cost);
    return total > row->half_range && row->count > 1;
}

/* Floats hold the factors and their sums exactly. */
static struct live_row merge_row(const struct subproblem *subproblem, int32_t origin, int32_t first,
                                 struct cost_entry *entries, int32_t *sums)
{
    const struct hard_row row = subproblem->rows->rows[origin];
    const struct whole_entry *own = subproblem->rows->entries + row.first;
    struct live_row live = {first, 0, row.half_range, row.slot, origin};
    for (int32_t i = 0; i < row.count; i++) {
        const literal place = subproblem->places[own[i].spin];
        sums[node_of(place)] += place & 1 ? -own[i].factor : own[i].factor;
    }
    for (int32_t i = 0; i < row.count; i++) {
        const int32_t node = node_of(subproblem->places[own[i].spin]);
        entries[first + live.count] = (struct cost_entry){node, (float)sums[node]};
        live.count += sums[node] != 0;
        sums[node] = 0;
    }
    return live;
}

static void add_live_rows(struct row_terms *terms, const struct subproblem *subproblem,
                          bool are_equations, int32_t *sums)
{
    for (int32_t origin = 0; origin < (int32_t)subproblem->rows->count; origin++) {
        if ((subproblem->rows->rows[origin].half_range == 0) != are_equations)
            continue;
        const struct live_row *last = terms->count > 0 ? &terms->rows[terms->count - 1] : NULL;
        terms->rows[terms->count] = merge_row(
            subproblem, origin, last ? last->first + last->count : 0, terms->entries, sums);
        terms->count += can_be_broken(terms, &terms->rows[terms->count]);
    }
}

static void drop_dead_products(struct subproblem *subproblem, const bool *is_live)
{
    const int32_t slot_count = subproblem->rows->product_row_count;
    size_t kept = 0;
    for (size_t i = 0; i < subproblem->product_count; i++) {
        const struct product_cut cut = subproblem->products[kept] = subproblem->products[i];
        kept += is_live[node_of(cut.first)] &&
                (node_of(cut.second) >= slot_count || is_live[node_of(cut.second)]);
    }
    subproblem->product_count = kept;
}

struct row_terms row_terms_of(struct subproblem *subproblem)
{
    const struct hard_rows *rows = subproblem->rows;
    if (!rows)
        return (struct row_terms){CHIMERA_NONE};
    struct row_terms terms = {
        subproblem_constant(subproblem), allocate(rows->count, sizeof *terms.rows),
        allocate(rows->entry_count, sizeof *terms.entries), .slot_count = rows->product_row_count,
        .multipliers = subproblem->row_multipliers};
    int32_t *sums = allocate((size_t)subproblem->node_count, sizeof *sums);
    bool *is_live = allocate((size_t)terms.slot_count, sizeof *is_live);
    add_live_rows(&terms, subproblem, true, sums);
    terms.equation_count = terms.count;
    if (!subproblem->is_bare)
        add_live_rows(&terms, subproblem, false, sums);
    for (int32_t i = terms.equation_count; i < terms.count; i++)
        if (terms.rows[i].slot != CHIMERA_NONE)
            is_live[terms.rows[i].slot] = true;
    drop_dead_products(subproblem, is_live);
    free(sums);
    free(is_live);
    return terms;
}

void row_terms_free(struct row_terms *terms)
{
    free(terms->rows);
    free(terms->entries);
    free(terms->sums);
    free(terms->sum_gradients);
}

static void load_slack_vector(const struct row_terms *terms, const struct subproblem *subproblem,
                              int32_t slack, float *vector)
{
    const float *axis = subproblem_row(subproblem, node_of(terms->constant)),
                *own = node_of(slack) < terms->slot_count
                           ? terms->sums + (ptrdiff_t)node_of(slack) * subproblem->rank
                           : subproblem_row(subproblem, node_of(slack) - terms->slot_count);
    for (int32_t i = 0; i < subproblem->rank; i++)
        vector[i] = sign_of(terms->constant) * axis[i] + sign_of(slack) * own[i];
}

static float mobility_of(const struct row_terms *terms, const struct live_row *row,
                         const float *mobilities)
{
    float total = 0;
    for (int32_t i = row->first; i < row->first + row->count; i++)
        total +=
            terms->entries[i].cost * terms->entries[i].cost * mobilities[terms->entries[i].column];
    return total;
}

static void compute_sum(struct row_terms *terms, const struct subproblem *subproblem,
                        const struct live_row *row)
{
    for (int32_t i = row->first; i < row->first + row->count; i++)
        cblas_saxpy(subproblem->rank, terms->entries[i].cost / (float)row->half_range,
                    subproblem_row(subproblem, terms->entries[i].column), 1,
                    terms->sums + (ptrdiff_t)row->slot * subproblem->rank, 1);
}

/* All products of one row push its sum the same way, so they share its mobility. */
static void set_product_penalties(const struct row_terms *terms,
                                  const struct subproblem *subproblem, float penalty_scale,
                                  float *slack_mobilities)
{
    float *uses = floats_allocate((size_t)terms->slot_count + (size_t)subproblem->node_count);
    for (const struct product_cut *cut = terms->cuts; cut < terms->cuts + terms->cut_count; cut++) {
        uses[node_of(cut->first)]++;
        uses[node_of(cut->second)]++;
    }
    for (struct product_cut *cut = terms->cuts; cut < terms->cuts + terms->cut_count; cut++) {
        const int32_t slacks[] = {cut->first, cut->second};
        float total = 0, vector[MAX_RANK];
        for (int k = 0; k < 2; k++) {
            load_slack_vector(terms, subproblem, slacks[k], vector);
            const int32_t other = node_of(slacks[1 - k]);
            total += slack_mobilities[other] * uses[other] *
                     (LEAST_SQUARE + cblas_sdot(subproblem->rank, vector, 1, vector, 1));
        }
        cut->penalty = PRODUCT_STIFFNESS * penalty_scale / total;
    }
    free(uses);
}

void row_terms_refresh(struct row_terms *terms, const struct subproblem *subproblem,
                       float penalty_scale, const float *mobilities, float *curvatures)
{
    const size_t slot_count = (size_t)terms->slot_count, size = (size_t)subproblem->node_count;
    free(terms->sums);
    free(terms->sum_gradients);
    terms->sums = floats_allocate(slot_count * (size_t)subproblem->rank);
    terms->sum_gradients = floats_allocate(slot_count * (size_t)subproblem->rank);
    terms->multipliers = subproblem->row_multipliers;
    terms->cuts = subproblem->products;
    terms->cut_count = subproblem->product_count;
    float *slack_mobilities = floats_allocate(slot_count + size);
    cblas_scopy((int)size, mobilities, 1, slack_mobilities + slot_count, 1);
    for (struct live_row *row = terms->rows; row < terms->rows + terms->count; row++) {
        const float mobility = mobility_of(terms, row, mobilities);
        row->penalty = penalty_scale / mobility;
        for (int32_t i = row->first; row->half_range == 1 && i < row->first + row->count; i++)
            curvatures[terms->entries[i].column] +=
                PENALTY_CURVATURE * row->penalty * terms->entries[i].cost * terms->entries[i].cost;
        if (!is_multiplied(row))
            continue;
        compute_sum(terms, subproblem, row);
        slack_mobilities[row->slot] = mobility / (float)row->half_range / (float)row->half_range;
    }
    set_product_penalties(terms, subproblem, penalty_scale, slack_mobilities);
    free(slack_mobilities);
}
