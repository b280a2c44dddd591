#include "lib/model/products.h"

#include "lib/base/memory.h"
#include "lib/base/order.h"
#include "lib/model/limits.h"
#include "lib/model/term_shares.h"

#include <math.h>

static bool check_products(const chimera_draft *draft, size_t *variable_count, struct error *error)
{
    if (draft->product_count > 0 && draft->problem == CHIMERA_MAXCUT)
        return FAIL(error, "a MaxCut problem has no terms of higher order");
    double total = 0;
    for (size_t i = 0; i < draft->product_count; i++) {
        chimera_product product = draft->products[i];
        *variable_count += (uint32_t)product.degree;
        if (*variable_count > MODEL_MAX_TERMS || i >= MODEL_MAX_TERMS)
            return FAIL(error, "the products can have at most %d factors in all", MODEL_MAX_TERMS);
        for (int32_t k = 0; k < product.degree; k++)
            if ((uint32_t)product.variables[k] >= (uint32_t)draft->variable_count)
                return FAIL(error, "product %zu names a variable that does not exist", i);
        total += fabs(product.weight);
    }
    return total <= MODEL_MAX_TOTAL_WEIGHT || FAIL(error, MODEL_TOO_HEAVY, MODEL_MAX_TOTAL_WEIGHT);
}

/* Sorts the variables into `place`, with s s = 1 and x x = x. */
static chimera_product simplify(chimera_product given, bool is_in_spins, int32_t *place)
{
    for (int32_t i = 0; i < given.degree; i++)
        place[i] = given.variables[i];
    qsort(place, (size_t)given.degree, sizeof *place, compare_int32);
    int32_t degree = 0;
    for (int32_t i = 0; i < given.degree; i++) {
        if (degree == 0 || place[degree - 1] != place[i])
            place[degree++] = place[i];
        else if (is_in_spins)
            degree--;
    }
    return (chimera_product){place, degree, given.weight};
}

static int compare_products(const void *first, const void *second)
{
    const chimera_product *left = first, *right = second;
    for (int32_t i = 0; i < left->degree && i < right->degree; i++)
        if (left->variables[i] != right->variables[i])
            return left->variables[i] - right->variables[i];
    return left->degree - right->degree;
}

/* The order of repeats must not depend on the library's sort, since their sum may be rounded. */
static int compare_stably(const void *first, const void *second)
{
    const int32_t *left = ((const chimera_product *)first)->variables,
                  *right = ((const chimera_product *)second)->variables;
    int order = compare_products(first, second);
    return order != 0 ? order : (left > right) - (left < right);
}

bool products_build(const chimera_draft *draft, chimera_model *model,
                    struct chimera_exact_objective *exact, struct terms *terms, struct error *error)
{
    size_t variable_count = 0, count = 0;
    if (!check_products(draft, &variable_count, error))
        return false;
    int32_t *place = exact->product_variables = reallocate(NULL, variable_count, sizeof *place);
    chimera_product *products = allocate(draft->product_count, sizeof *products);
    for (size_t i = 0; i < draft->product_count; i++) {
        chimera_product product =
            simplify(draft->products[i], draft->problem == CHIMERA_ISING, place);
        if (product.degree == 0) {
            terms_add_constant(terms, long_decimal_of(product.weight));
        } else if (product.degree <= 2) {
            terms_add(terms, place[0], product.degree == 2 ? place[1] : CHIMERA_NONE,
                      product.weight);
        } else if (product.weight != 0) {
            products[count++] = product;
            place += product.degree;
        }
    }
    exact->pairwise_term_count = terms->count;
    qsort(products, count, sizeof *products, compare_stably);
    int32_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        chimera_product product = products[i];
        if (kept == 0 || compare_products(&products[kept - 1], &product) != 0)
            products[kept++] = product;
        terms_add(terms, model->spin_count + kept - 1, EXTRA_TERM, product.weight);
    }
    model->products = products;
    model->product_count = kept;
    return true;
}
