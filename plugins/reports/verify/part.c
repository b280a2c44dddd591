#include "argument.h"
#include "lib/base/memory.h"
#include "lib/model/model.h"
#include "lib/model/terms.h"

#include <math.h>

struct whole_term {
    int32_t u, v; /* places among the part's nodes; a field has CHIMERA_NONE */
    wide_t weight;
};

struct whole_terms {
    struct whole_term *items;
    size_t count;
    wide_t total, divisor; /* of the weights */
};

static int32_t place_of(const struct part *part, int32_t node)
{
    int32_t low = 0;
    for (int32_t high = part->count - 1; low < high;) {
        const int32_t middle = (low + high) / 2;
        if (part->nodes[middle] < node)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct whole_terms terms_of_part(const struct part *part)
{
    struct whole_terms terms = {0};
    for (int32_t place = 0; place < part->count; place++) {
        const int32_t own = part->nodes[place];
        const struct graph_node *node = &part->graph->nodes[own];
        for (const int32_t *other = node->neighbours;
             other && other < node->neighbours + node->count; other++) {
            const wide_t weight = graph_weight(part->graph, own, *other);
            if (weight == 0 || (*other < own && *other != part->root))
                continue;
            *APPEND(terms.items, terms.count) = (struct whole_term){
                place, *other == part->root ? CHIMERA_NONE : place_of(part, *other), weight};
            terms.total += wide_size(weight);
            terms.divisor = wide_common_divisor(terms.divisor, weight);
        }
    }
    return terms;
}

/* Energies differ from that of all spins up by multiples of the step. */
wide_t trivial_bound(const struct part *part)
{
    struct whole_terms terms = terms_of_part(part);
    wide_t *row_sums = allocate((size_t)part->count, sizeof *row_sums), step = 0, all_up = 0;
    for (const struct whole_term *at = terms.items; at && at < terms.items + terms.count; at++) {
        all_up += at->weight;
        row_sums[at->u] += at->weight;
        if (at->v != CHIMERA_NONE) {
            row_sums[at->v] += at->weight;
            step = wide_common_divisor(step, 4 * at->weight);
        }
    }
    for (int32_t place = 0; place < part->count; place++)
        step = wide_common_divisor(step, 2 * row_sums[place]);
    free(row_sums);
    free(terms.items);
    return step > 0 ? -terms.total + (all_up + terms.total) % step : 0;
}

/* Its weights are the terms', over their divisor, times `multiple`. */
static const chimera_model *model_of_part(const struct part *part, const struct whole_terms *terms,
                                          wide_t multiple, struct error *error)
{
    struct terms scaled = {0};
    for (const struct whole_term *at = terms->items; at && at < terms->items + terms->count; at++) {
        const wide_t weight = at->weight / terms->divisor * multiple;
        terms_add(&scaled, at->u, at->v, (double)weight);
    }
    const chimera_draft draft = {sizeof draft,
                                 CHIMERA_ISING,
                                 .variable_count = part->count,
                                 .term_count = scaled.count,
                                 .terms = scaled.items,
                                 .unit_numerator = 1,
                                 .unit_denominator = 1,
                                 .constraint_count = (size_t)part->constraint_count,
                                 .constraints = part->constraints};
    const chimera_model *model = model_build(&draft, error);
    free(scaled.items);
    return model;
}

/* Gives the bound that it proves, in units, or returns false if it proves that there is no state.
 */
static bool check_inner_certificate(struct tokens *tokens, const chimera_model *model,
                                    wide_t *bound)
{
    struct claim claim = claim_on(model, *tokens, INFINITY);
    check_head_and_tree(&claim, NO_FORMAT);
    *tokens = claim.tokens;
    *bound = claim.energy - claim.gap;
    const bool has_state = claim.state || tokens->has_failed;
    free(claim.state);
    return has_state;
}

wide_t check_part(struct tokens *tokens, const struct part *part)
{
    const wide_t total = number_after(tokens, "total", 0, (int64_t)EXACT_INTEGER_LIMIT);
    struct whole_terms terms = terms_of_part(part);
    const wide_t least_total = terms.count > 0 ? terms.total / terms.divisor : 0,
                 multiple = least_total > 0 ? total / least_total : 1;
    struct error error = {"its total does not fit the weights of the restated problem"};
    const chimera_model *model = multiple > 0 && multiple * least_total == total
                                     ? model_of_part(part, &terms, multiple, &error)
                                     : NULL;
    wide_t bound = -terms.total;
    if (!model || !model->integers || model->integers->unit != trunc(model->integers->unit)) {
        reject(tokens, "a part cannot be checked: %s", error.message);
    } else if (!check_inner_certificate(tokens, model, &bound)) {
        bound = NO_STATE;
    } else {
        /* All energies are multiples of `multiple`, and the unit is a whole number. */
        bound = divide_up(bound * (wide_t)model->integers->unit, multiple) * terms.divisor;
    }
    model_free(model);
    free(terms.items);
    return bound;
}
