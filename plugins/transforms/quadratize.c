/* Replaces products by terms of two variables, with further variables. For each state of the input,
 * the best state of those has the same objective. */
#include "common/penalties/restatement.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"

/* A longer product has too many pairs to be worth searching. */
enum { LONGEST_SHARING_PRODUCT = 8 };

struct monomial {
    int32_t *variables;
    int32_t degree;
    struct long_decimal cost;
    bool has_changed; /* in this round of substitutions */
};

struct quadratizer {
    struct restatement restatement;
    struct monomial *monomials;
    int32_t count;
};

/* One product has this pair of variables. */
struct occurrence {
    int32_t u, v, monomial;
};

struct shared_pair {
    size_t first, count; /* of its occurrences */
};

static int compare_occurrences(const void *first, const void *second)
{
    const struct occurrence *left = first, *right = second;
    if (left->u != right->u)
        return left->u - right->u;
    return left->v != right->v ? left->v - right->v : left->monomial - right->monomial;
}

static int compare_pairs(const void *first, const void *second)
{
    const struct shared_pair *left = first, *right = second;
    if (left->count != right->count)
        return left->count > right->count ? -1 : 1;
    return left->first < right->first ? -1 : 1;
}

static void subtract_slack(struct quadratizer *self, struct linear_form *form, int32_t range,
                           int32_t spacing)
{
    char *name = format_text("%d", self->restatement.variable_count);
    form_subtract_slack(&self->restatement, form, range, spacing, name);
    free(name);
}

/* The variables stay in order, since the new one is the last. */
static void replace_pair(struct monomial *monomial, struct occurrence pair, int32_t variable)
{
    int32_t kept = 0;
    for (int32_t i = 0; i < monomial->degree; i++)
        if (monomial->variables[i] != pair.u && monomial->variables[i] != pair.v)
            monomial->variables[kept++] = monomial->variables[i];
    monomial->variables[kept] = variable;
    monomial->degree = kept + 1;
    monomial->has_changed = true;
}

/* Rosenberg's substitution of y for u v: u v - 2 u y - 2 v y + 3 y is 0 where y is right, and at
 * least 1 elsewhere. A wrong y saves at most the positive costs, or else the negative ones. */
static bool substitute(struct quadratizer *self, const struct occurrence *occurrences, size_t count)
{
    size_t free_count = 0;
    for (size_t i = 0; i < count; i++)
        free_count += !self->monomials[occurrences[i].monomial].has_changed;
    if (free_count < 2)
        return false;
    const int32_t u = occurrences->u, v = occurrences->v, y = self->restatement.variable_count;
    struct linear_form form = {0};
    form_add(&form, u, 1);
    form_add(&form, v, 1);
    subtract_slack(self, &form, 2, 2);
    restatement_end_form(&self->restatement, &form);
    struct long_decimal positive = {0}, negative = {0};
    for (size_t i = 0; i < count; i++) {
        struct monomial *monomial = &self->monomials[occurrences[i].monomial];
        if (monomial->has_changed)
            continue;
        replace_pair(monomial, occurrences[i], y);
        if (monomial->cost.mantissa > 0)
            positive = long_decimal_sum(positive, monomial->cost);
        else
            negative = long_decimal_difference(negative, monomial->cost);
    }
    const struct long_decimal weight =
        long_decimal_difference(positive, negative).mantissa > 0 ? positive : negative;
    restatement_add_cost(&self->restatement, u, v, weight);
    restatement_add_cost(&self->restatement, u, y, long_decimal_times(weight, -2));
    restatement_add_cost(&self->restatement, v, y, long_decimal_times(weight, -2));
    restatement_add_cost(&self->restatement, y, CHIMERA_NONE, long_decimal_times(weight, 3));
    return true;
}

static size_t list_occurrences(struct quadratizer *self, struct occurrence **occurrences)
{
    size_t count = 0;
    for (int32_t index = 0; index < self->count; index++) {
        struct monomial *monomial = &self->monomials[index];
        monomial->has_changed = false;
        if (monomial->degree <= 2 || monomial->degree > LONGEST_SHARING_PRODUCT)
            continue;
        for (int32_t i = 0; i < monomial->degree; i++)
            for (int32_t k = i + 1; k < monomial->degree; k++)
                *APPEND(*occurrences, count) =
                    (struct occurrence){monomial->variables[i], monomial->variables[k], index};
    }
    if (count > 0)
        qsort(*occurrences, count, sizeof **occurrences, compare_occurrences);
    return count;
}

/* One round, with the commonest pairs first. False if no two products share a pair. */
static bool substitute_shared_pairs(struct quadratizer *self)
{
    struct occurrence *occurrences = NULL;
    const size_t count = list_occurrences(self, &occurrences);
    struct shared_pair *pairs = allocate(count, sizeof *pairs);
    size_t pair_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || occurrences[i].u != occurrences[i - 1].u ||
            occurrences[i].v != occurrences[i - 1].v)
            pairs[pair_count++].first = i;
        pairs[pair_count - 1].count++;
    }
    qsort(pairs, pair_count, sizeof *pairs, compare_pairs);
    bool has_substituted = false;
    for (size_t i = 0; i < pair_count; i++)
        has_substituted |= substitute(self, occurrences + pairs[i].first, pairs[i].count);
    free(pairs);
    free(occurrences);
    return has_substituted;
}

static struct linear_form count_of_ones(struct monomial monomial)
{
    struct linear_form form = {0};
    for (int32_t i = 0; i < monomial.degree; i++)
        form_add(&form, monomial.variables[i], 1);
    return form;
}

/* With k of the d variables at 1: a negative cost c is the least of c y (k - d + 1). A positive one
 * is due unless slack of up to d - 2 brings k to 0 or 1. */
static void add_binary_product(struct quadratizer *self, struct monomial monomial)
{
    struct restatement *restatement = &self->restatement;
    if (monomial.degree == 2) {
        restatement_add_cost(restatement, monomial.variables[0], monomial.variables[1],
                             monomial.cost);
        return;
    }
    struct linear_form form = count_of_ones(monomial);
    if (monomial.cost.mantissa > 0) {
        subtract_slack(self, &form, monomial.degree - 2, 2);
        restatement_add_two_valued(restatement, &form, monomial.cost);
    } else {
        const int32_t y = restatement->variable_count;
        subtract_slack(self, &form, monomial.degree, monomial.degree);
        for (int32_t i = 0; i < monomial.degree; i++)
            restatement_add_cost(restatement, monomial.variables[i], y, monomial.cost);
        restatement_add_cost(restatement, y, CHIMERA_NONE,
                             long_decimal_times(monomial.cost, 1 - monomial.degree));
    }
    restatement_end_form(restatement, &form);
}

/* It is -|c| if the count k of spins that are up has the good parity p, and |c| if not. So it is
 * -|c| + 2 |c| (k - p - even slack)^2 at the best slack. */
static void add_spin_product(struct quadratizer *self, struct monomial monomial)
{
    const bool is_positive = monomial.cost.mantissa > 0;
    const struct long_decimal size = long_decimal_times(monomial.cost, is_positive ? 1 : -1);
    const int32_t parity = (monomial.degree + is_positive) % 2;
    struct linear_form form = count_of_ones(monomial);
    form.constant = -parity;
    subtract_slack(self, &form, (monomial.degree - parity) / 2 * 2, 2);
    restatement_add_square(&self->restatement, &form, long_decimal_times(size, 2));
    restatement_add_cost(&self->restatement, CHIMERA_NONE, CHIMERA_NONE,
                         long_decimal_times(size, -1));
    restatement_end_form(&self->restatement, &form);
}

static chimera_result apply(chimera_host *host, const chimera_model *input,
                            chimera_mapping *mapping)
{
    struct quadratizer self = {.monomials =
                                   allocate((size_t)input->product_count, sizeof *self.monomials)};
    restatement_start(&self.restatement, input, "product", mapping);
    self.restatement.is_exact = true;
    for (int32_t i = 0; i < input->constraint_count; i++)
        constraint_list_copy(&self.restatement.constraints, input, i);
    for (int32_t i = 0; i < input->product_count; i++) {
        const chimera_product product = input->products[i];
        if (wide_product_weight(input, i) != 0)
            self.monomials[self.count++] = (struct monomial){
                duplicate(product.variables, (size_t)product.degree, sizeof(int32_t)),
                product.degree, product_cost(input, i)};
    }
    const bool is_in_spins = input->problem == CHIMERA_ISING;
    for (bool goes_on = !is_in_spins; goes_on;)
        goes_on = substitute_shared_pairs(&self);
    for (int32_t i = 0; i < self.count; i++) {
        (is_in_spins ? add_spin_product : add_binary_product)(&self, self.monomials[i]);
        free(self.monomials[i].variables);
    }
    free(self.monomials);
    return restatement_emit(&self.restatement, host, mapping);
}

CHIMERA_PLUGIN = {BUNDLED(TRANSFORM, "quadratize"),
                  .summary = "replaces terms of higher order by pairs, with further variables",
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 1,
                  .apply = apply,
                  .restore = restatement_restore,
                  .project = restatement_project,
                  .release = restatement_release};
