#include "host/cli/conformance/examples.h"

#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/layout/chimera_graph.h"
#include "lib/model/constraints.h"
#include "lib/model/descent.h"
#include "lib/model/draft_lists.h"
#include "lib/model/energy.h"
#include "lib/model/model.h"
#include "lib/model/terms.h"

#include <math.h>
#include <string.h>

enum weights { NO_WEIGHTS, SIGNS, TENTHS, REALS, MINUTE, WIDE };

/* Each on x[0] to x[5]. The last contradicts the first. */
enum { ROW_WIDTH = 6 };
static const struct {
    double factors[ROW_WIDTH];
    chimera_constraint heading;
} rows[] = {{{1, 1, 1, 1}, {"equation", .lower = 2, .upper = 2}},
            {{0.3, 0, 0.5, -0.2, 0.4, 0.6}, {"range", .lower = 0.4, .upper = 0.7}},
            {{0, 1, 0, 0, 1, 1}, {"limit", .lower = -INFINITY, .upper = 1}},
            {{1, 2, 0, 0, 3}, {"soft", .lower = 5, .upper = INFINITY, CHIMERA_SOFT_LINEAR, 0.3}},
            {{1, 1, 1, 1}, {"contradiction", .lower = 3, .upper = INFINITY}}};

struct recipe {
    const char *name;
    enum example_group group;
    int32_t spin_count;
    int32_t columns; /* of a Chimera graph, whose first qubits are taken; 0 for a complete graph */
    enum weights couplings, fields;
    chimera_problem problem;
    chimera_sense sense;
    double constant;
    size_t row_count; /* the first so many */
    int32_t degree;   /* of a product on each run of spins, or 0 */
};

static const struct recipe recipes[] = {
    {"no spins", TRIVIAL_EXAMPLES, 0, 1, .constant = 2.5},
    {"one free spin", TRIVIAL_EXAMPLES, 1, 1},
    {"one spin in a field", TRIVIAL_EXAMPLES, 1, 1, .fields = SIGNS},
    {"uncoupled spins", TRIVIAL_EXAMPLES, 6, 1, .fields = TENTHS},
    {"no weights at all", TRIVIAL_EXAMPLES, 8, 1},
    {"one cell", TINY_EXAMPLES, 8, 1, SIGNS, SIGNS},
    {"two cells with no field", TINY_EXAMPLES, 16, 2, SIGNS},
    {"tenths and a constant", TINY_EXAMPLES, 16, 1, TENTHS, TENTHS, .constant = -7.3},
    {"an isolated spin", TINY_EXAMPLES, 9, 2, TENTHS},
    {"a maximised QUBO", TINY_EXAMPLES, 14, 2, TENTHS, TENTHS, CHIMERA_QUBO, CHIMERA_MAXIMISE},
    {"a dense QUBO", TINY_EXAMPLES, 9, 0, TENTHS, TENTHS, CHIMERA_QUBO},
    {"MaxCut on a complete graph", TINY_EXAMPLES, 8, 0, SIGNS, NO_WEIGHTS, CHIMERA_MAXCUT},
    {"weights without a unit", EXTREME_EXAMPLES, 16, 2, REALS, REALS},
    {"minute weights", EXTREME_EXAMPLES, 16, 2, MINUTE, MINUTE},
    {"weights from 1 to 10^12", EXTREME_EXAMPLES, 16, 2, WIDE, WIDE},
    {"a cell and four isolated spins", DEGENERATE_EXAMPLES, 12, 2, SIGNS},
    {"C2 with no field", DEGENERATE_EXAMPLES, 32, 2, SIGNS},
    {"C7 with no field", HARD_EXAMPLES, 392, 7, TENTHS},
    {"C16 with no field", HARD_EXAMPLES, 2048, 16, TENTHS},
    {"a complete graph of 150", HARD_EXAMPLES, 150, 0, SIGNS},
    {"three cells", MIDDLING_EXAMPLES, 24, 2, TENTHS, TENTHS},
    {"C5", MIDDLING_EXAMPLES, 200, 5, TENTHS, TENTHS},
    {"spins with an equation", CONSTRAINED_EXAMPLES, 6, 0, SIGNS, SIGNS, .row_count = 1},
    {"a maximised QUBO with inequalities", CONSTRAINED_EXAMPLES, 7, 0, TENTHS, TENTHS, CHIMERA_QUBO,
     CHIMERA_MAXIMISE, .row_count = 3},
    {"a soft constraint", CONSTRAINED_EXAMPLES, 7, 0, TENTHS, TENTHS, CHIMERA_QUBO, .row_count = 4},
    {"no feasible state", CONSTRAINED_EXAMPLES, 6, 0, SIGNS, SIGNS, CHIMERA_QUBO, .row_count = 5},
    {"products of three spins", PRODUCT_EXAMPLES, 7, 1, SIGNS, SIGNS, .degree = 3},
    {"a maximised polynomial of degree 4", PRODUCT_EXAMPLES, 7, 0, TENTHS, TENTHS, CHIMERA_QUBO,
     CHIMERA_MAXIMISE, .degree = 4}};

static double draw_weight(struct random *random, enum weights weights)
{
    double sign = random_below(random, 2) ? 1 : -1, digit = 1 + random_below(random, 9);
    const double sizes[] = {
        [NO_WEIGHTS] = 0,       [SIGNS] = 1,
        [TENTHS] = digit / 10,  [REALS] = random_fraction(random),
        [MINUTE] = digit / 1e9, [WIDE] = random_below(random, 2) ? 1e12 : digit};
    return sign * sizes[weights];
}

static struct constraint_list make_rows(size_t count)
{
    struct constraint_list list = {0};
    for (size_t row = 0; row < count; row++) {
        for (int32_t variable = 0; variable < ROW_WIDTH; variable++)
            constraint_list_add_entry(&list, variable, rows[row].factors[variable]);
        constraint_list_end(&list, rows[row].heading);
    }
    return list;
}

static struct product_list make_products(const struct recipe *recipe, struct random *random)
{
    static const int32_t spins[] = {0, 1, 2, 3, 4, 5, 6};
    struct product_list list = {0};
    for (size_t first = 0; recipe->degree > 0 && first + (size_t)recipe->degree <= COUNT_OF(spins);
         first++)
        product_list_add(&list, spins + first, recipe->degree, 3 * draw_weight(random, SIGNS));
    return list;
}

static const chimera_model *make_model(const struct recipe *recipe, uint64_t seed)
{
    struct random random = random_seeded(seed);
    struct terms terms = {0};
    for (int32_t u = 0; u < recipe->spin_count; u++) {
        if (recipe->fields != NO_WEIGHTS)
            terms_add(&terms, u, CHIMERA_NONE, draw_weight(&random, recipe->fields));
        for (int32_t v = u + 1; v < recipe->spin_count; v++)
            if (recipe->columns == 0 || chimera_has_coupler(recipe->columns, u, v))
                terms_add(&terms, u, v, draw_weight(&random, recipe->couplings));
    }
    chimera_draft draft = {sizeof draft,
                           recipe->problem ? recipe->problem : CHIMERA_ISING,
                           recipe->sense,
                           recipe->spin_count,
                           .term_count = terms.count,
                           .terms = terms.items,
                           .constant = recipe->constant};
    struct constraint_list constraints = make_rows(recipe->row_count);
    struct product_list products = make_products(recipe, &random);
    draft_set_constraints(&draft, &constraints);
    draft_set_products(&draft, &products);
    struct error ignored;
    const chimera_model *model = allocated((void *)model_build(&draft, &ignored));
    free(terms.items);
    constraint_list_free(&constraints);
    product_list_free(&products);
    return model;
}

double feasible_energy(const chimera_model *model, const int8_t *state)
{
    return state_is_feasible(model, state) ? model_energy(model, state) : INFINITY;
}

double enumerate_optimum(const chimera_model *model, int8_t *state)
{
    if (model->spin_count > MOST_ENUMERATED_SPINS)
        return NAN;
    double optimum = INFINITY;
    for (uint32_t bits = 0; bits < 1U << model->spin_count; bits++) {
        int8_t tried[MOST_ENUMERATED_SPINS] = {0};
        for (int32_t spin = 0; spin < model->spin_count; spin++)
            tried[spin] = bits >> spin & 1 ? 1 : -1;
        double energy = feasible_energy(model, tried);
        if (energy < optimum && state)
            memcpy(state, tried, (size_t)model->spin_count);
        optimum = fmin(optimum, energy);
    }
    return optimum;
}

double energy_above_descents(const chimera_model *model)
{
    enum { DESCENT_COUNT = 32 };
    struct random random = random_seeded(DESCENT_COUNT);
    int8_t *state = allocate((size_t)model->spin_count, 1);
    double best = INFINITY, worst = -INFINITY;
    for (int i = 0; i < DESCENT_COUNT; i++) {
        for (int32_t spin = 0; spin < model->spin_count; spin++)
            state[spin] = random_below(&random, 2) ? 1 : -1;
        descend(model, state);
        best = fmin(best, model_energy(model, state));
        worst = fmax(worst, model_energy(model, state));
    }
    free(state);
    return worst + (worst - best) / 2;
}

struct example *examples_make(void)
{
    struct example *examples = allocate(COUNT_OF(recipes) + 1, sizeof *examples);
    for (size_t i = 0; i < COUNT_OF(recipes); i++) {
        const chimera_model *model = make_model(&recipes[i], i);
        examples[i] = (struct example){recipes[i].name, recipes[i].group, model,
                                       enumerate_optimum(model, NULL)};
    }
    return examples;
}

void examples_free(struct example *examples)
{
    for (const struct example *example = examples; example->name; example++)
        model_free(example->model);
    free(examples);
}
