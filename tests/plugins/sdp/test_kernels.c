/* The kernels against their formulas, and against each other. */
#include "lib/base/memory.h"
#include "solvers/sdp/kernels/clique_search.h"
#include "solvers/sdp/kernels/short_rows.h"
#include "solvers/sdp/subproblem.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>

enum { NODES = 9, CLIQUES = 45, WINDOW = 40, WIDTH = 3 * CHUNK };
#define RATE 0.25F

static float between(struct random *random, double low, double high)
{
    return (float)(low + (high - low) * random_fraction(random));
}

static double product(const float *factor, int32_t rank, int32_t first, int32_t second)
{
    double sum = 0;
    for (int32_t i = 0; i < rank; i++)
        sum += (double)factor[first * rank + i] * factor[second * rank + i];
    return sum;
}

static void fill_with_unit_rows(float *factor, int32_t count, int32_t rank, struct random *random)
{
    for (int32_t node = 0; node < count; node++) {
        for (int32_t i = 0; i < rank; i++)
            factor[node * rank + i] = between(random, -1, 1) / (float)(1 + i * i);
        float length = (float)sqrt(product(factor, rank, node, node));
        for (int32_t i = 0; i < rank; i++)
            factor[node * rank + i] /= length;
    }
}

struct example {
    _Alignas(64) float factor[NODES * MAX_RANK], gradient[NODES * MAX_RANK];
    _Alignas(64) float motion[2 * NODES * MAX_RANK];
    float base_steps[NODES], step_gains[NODES], node_duals[NODES], clique_duals[CLIQUES];
    int32_t row_start[NODES + 1];
    struct cost_entry costs[NODES * NODES];
    struct clique_list cliques;
    struct lagrangian lagrangian;
};

static void fill_example(struct example *example, int32_t rank)
{
    struct random random = random_seeded((uint64_t)rank);
    *example = (struct example){.lagrangian = {NODES, rank, example->row_start, example->costs,
                                               &example->cliques, example->factor, example->motion,
                                               example->base_steps, example->step_gains,
                                               example->node_duals, example->clique_duals}};
    for (int32_t node = 0, count = 0; node < NODES; example->row_start[++node] = count) {
        example->base_steps[node] = example->step_gains[node] = 0.2F;
        for (int32_t column = 0; column <= node; column++)
            example->costs[count++] =
                (struct cost_entry){NODES - 1 - column, between(&random, -1, 1)};
    }
    for (int index = 0; index < CLIQUES; index++) {
        literal literals[MAX_CLIQUE];
        int32_t size = 3 + 2 * (int32_t)random_below(&random, 4);
        for (int32_t i = 0; i < size; i++)
            literals[i] = (literal)random_below(&random, 2 * NODES);
        cliques_append(&example->cliques, literals, size, between(&random, 0, 0.3));
        example->cliques.cliques[index].penalty = between(&random, 0.01, 0.2);
    }
    fill_with_unit_rows(example->factor, NODES, rank, &random);
}

/* Also gives the matrix whose product with V is half the gradient, and the next multipliers. */
static double plain_value(const struct lagrangian *problem, double matrix[NODES][NODES],
                          double *multipliers)
{
    double value = 0;
    for (int32_t node = 0; node < NODES; node++) {
        for (int32_t i = problem->row_start[node]; i < problem->row_start[node + 1]; i++) {
            struct cost_entry entry = problem->costs[i];
            value += entry.cost * product(problem->factor, problem->rank, node, entry.column);
            matrix[node][entry.column] += entry.cost;
        }
    }
    for (size_t index = 0; index < CLIQUES; index++) {
        struct clique clique = problem->cliques->cliques[index];
        const literal *literals = literals_of(problem->cliques, index);
        double signs[NODES] = {0}, square = 0;
        for (int i = 0; i < clique.size; i++)
            signs[literals[i] / 2] += literals[i] % 2 ? -1 : 1;
        for (int i = 0; i < NODES * NODES; i++)
            square += signs[i / NODES] * signs[i % NODES] *
                      product(problem->factor, problem->rank, i / NODES, i % NODES);
        double dual = fmax(clique.multiplier + clique.penalty * (1 - square), 0);
        multipliers[index] = fmax(clique.multiplier + RATE * clique.penalty * (1 - square), 0);
        value += (dual * dual - pow(clique.multiplier, 2)) / (2 * clique.penalty);
        for (int i = 0; i < NODES * NODES; i++)
            matrix[i / NODES][i % NODES] -= dual * signs[i / NODES] * signs[i % NODES];
    }
    return value;
}

static double take_step(const struct row_kernels *kernels, struct example *example)
{
    const struct range nodes = {0, NODES}, cliques = {0, CLIQUES};
    double value =
        kernels->add_gradient(&example->lagrangian, nodes, cliques, RATE, example->gradient);
    kernels->move_rows(&example->lagrangian, nodes, &(struct step_rule){0.5F, RATE, 1.01F, 1},
                       (float *[]){example->gradient}, 1);
    return value;
}

static void check_step(const struct row_kernels *kernels, struct example *example, int32_t rank)
{
    double matrix[NODES][NODES] = {{0}}, multipliers[CLIQUES];
    double value = plain_value(&example->lagrangian, matrix, multipliers);
    float *factor = duplicate(example->factor, COUNT_OF(example->factor), sizeof(float));
    assert_float_equal(take_step(kernels, example), value, 1e-3);
    for (int index = 0; index < CLIQUES; index++)
        assert_float_equal(example->cliques.cliques[index].multiplier, multipliers[index], 1e-5);
    for (int32_t node = 0; node < NODES; node++) {
        assert_float_equal(product(example->factor, rank, node, node), 1, 1e-6);
        double node_dual = 0;
        for (int32_t other = 0; other < NODES; other++)
            node_dual += matrix[node][other] * product(factor, rank, node, other);
        assert_float_equal(example->node_duals[node], node_dual, 1e-4);
        for (int32_t i = 0; i < rank; i++) {
            double tangent = -node_dual * factor[node * rank + i];
            for (int32_t other = 0; other < NODES; other++)
                tangent += matrix[node][other] * factor[other * rank + i];
            assert_float_equal(example->motion[2 * node * rank + i], (float)(-0.04 * tangent),
                               1e-5);
        }
    }
    free(factor);
}

TEST_EACH_BUILD(every_rank_follows_the_formula_and_the_portable_build)
{
    static struct example example, portable;
    for (int32_t rank = CHUNK; rank <= MAX_RANK; rank += CHUNK) {
        fill_example(&example, rank);
        fill_example(&portable, rank);
        check_step(BUILD_FOR(level, row_kernels), &example, rank);
        take_step(&row_kernels_portable, &portable);
        for (int step = 0; step < 20; step++)
            assert_same_double(take_step(BUILD_FOR(level, row_kernels), &example),
                               take_step(&row_kernels_portable, &portable));
        cliques_free(&example.cliques);
        cliques_free(&portable.cliques);
    }
}

enum { HUB = 2 };
#define WIDE_RANGE 8

/* The cliques' part of the gradient, as a step in short rows gets it. */
static double add_short_cliques(const struct short_row_kernels *kernels, struct example *example,
                                float range)
{
    static _Alignas(64) int16_t factor[NODES * MAX_RANK], gradient[NODES * MAX_RANK];
    const struct lagrangian *lagrangian = &example->lagrangian;
    int8_t hub_factors[CLIQUES];
    for (size_t index = 0; index < CLIQUES; index++)
        hub_factors[index] =
            (int8_t)clique_sum_at(&example->cliques, index, (float[NODES]){[HUB] = 1});
    const struct short_rows rows = {(lagrangian->rank + SHORT_CHUNK - 1) / SHORT_CHUNK *
                                        SHORT_CHUNK,
                                    memset(factor, 0, sizeof factor),
                                    range,
                                    {HUB},
                                    1,
                                    hub_factors};
    struct short_slice slice = {memset(gradient, 0, sizeof gradient)};
    kernels->round_rows(lagrangian, &rows, (struct range){0, NODES});
    const double value = kernels->add_cliques(lagrangian, &rows, (struct range){0, CLIQUES}, RATE,
                                              &slice, example->gradient);
    const float needed =
        kernels->collect(lagrangian, &rows, (struct range){0, NODES}, &slice, 1, example->gradient);
    assert_true(needed > 0 && needed < rows.range && slice.needed_range < rows.range);
    for (int32_t i = 0; i < NODES * rows.rank; i++)
        assert_true(gradient[i] == 0 || i / rows.rank == HUB);
    return value;
}

/* With entries of like size, so that no clique's sum wraps round. */
static void fill_even_example(struct example *example, int32_t rank)
{
    fill_example(example, rank);
    struct random random = random_seeded(1);
    for (int32_t i = 0; i < NODES * rank; i++)
        example->factor[i] = between(&random, -1, 1) / sqrtf((float)rank);
}

TEST_EACH_BUILD(short_rows_come_near_floats_and_equal_the_portable_build)
{
    static struct example example, portable, floats;
    for (int32_t rank = CHUNK; rank <= MAX_RANK; rank += CHUNK) {
        fill_even_example(&example, rank);
        fill_even_example(&portable, rank);
        fill_even_example(&floats, rank);
        const double value =
            add_short_cliques(BUILD_FOR(level, short_row_kernels), &example, WIDE_RANGE);
        assert_same_double(value,
                           add_short_cliques(&short_row_kernels_portable, &portable, WIDE_RANGE));
        assert_float_equal(value,
                           row_kernels_portable.add_gradient(&floats.lagrangian, (struct range){0},
                                                             (struct range){0, CLIQUES}, RATE,
                                                             floats.gradient),
                           5e-3);
        for (int32_t i = 0; i < NODES * rank; i++) {
            assert_same_double(example.gradient[i], portable.gradient[i]);
            assert_float_equal(example.gradient[i], floats.gradient[i], 3e-3);
        }
        for (int index = 0; index < CLIQUES; index++)
            assert_float_equal(example.clique_duals[index], floats.clique_duals[index], 2e-4);
        cliques_free(&example.cliques);
        cliques_free(&portable.cliques);
        cliques_free(&floats.cliques);
    }
}

/* The costs' part is made so that each whole gradient lies near a multiple of its row. */
TEST_EACH_BUILD(short_rows_need_a_range_only_for_the_change_of_the_gradient)
{
    enum { RANK = 2 * CHUNK };
    const float narrow_range = 0.05F, node_dual = -3;
    static struct example example, floats;
    fill_even_example(&example, RANK);
    fill_even_example(&floats, RANK);
    row_kernels_portable.add_gradient(&floats.lagrangian, (struct range){0},
                                      (struct range){0, CLIQUES}, RATE, floats.gradient);
    struct random random = random_seeded(2);
    float whole[NODES * RANK], largest = 0;
    for (int32_t i = 0; i < NODES * RANK; i++) {
        example.node_duals[i / RANK] = node_dual;
        whole[i] = node_dual * example.factor[i] + between(&random, -0.04, 0.04);
        example.gradient[i] = whole[i] - floats.gradient[i];
        largest = fmaxf(largest, fabsf(floats.gradient[i]));
    }
    assert_true(largest > 4 * narrow_range);
    add_short_cliques(BUILD_FOR(level, short_row_kernels), &example, narrow_range);
    for (int32_t i = 0; i < NODES * RANK; i++)
        assert_float_equal(example.gradient[i], whole[i], 3e-4);
    cliques_free(&example.cliques);
    cliques_free(&floats.cliques);
}

static double square_of(const struct gram *gram, const literal *literals, int32_t size)
{
    double square = 0;
    for (int32_t i = 0; i < size * size; i++)
        square += sign_of(literals[i / size] ^ literals[i % size]) *
                  gram_row(gram, node_of(literals[i / size]))[node_of(literals[i % size])];
    return square;
}

TEST_EACH_BUILD(searches_give_the_lengths_of_their_sums_and_the_best_triangles)
{
    static _Alignas(64) float factor[WINDOW * CHUNK], entries[WINDOW * WIDTH], rows[2][WIDTH];
    const struct clique_search_kernels *kernels = BUILD_FOR(level, clique_search_kernels);
    struct random random = random_seeded(2);
    struct gram gram = {WINDOW, WIDTH, entries, rows[0], rows[1]};
    fill_with_unit_rows(factor, WINDOW, CHUNK, &random);
    for (int32_t i = 0; i < WINDOW * WINDOW; i++)
        entries[i / WINDOW * WIDTH + i % WINDOW] =
            (float)product(factor, CHUNK, i / WINDOW, i % WINDOW);
    int violated_count = 0;
    for (int32_t trial = 0; trial < 200; trial++) {
        literal literals[MAX_CLIQUE] = {
            2 * (trial % WINDOW),
            (2 * trial + 2 + (literal)random_below(&random, 2 * WINDOW - 2)) % (2 * WINDOW)};
        float square = kernels->close_triangle(&gram, literals);
        assert_float_equal(square, square_of(&gram, literals, 3), 1e-4);
        for (literals[2] = 0; literals[2] < 2 * WINDOW; literals[2]++)
            assert_true(square <= square_of(&gram, literals, 3) + 1e-3);
        int32_t size = 5 + 2 * (trial % 6);
        square = kernels->complete_clique(&gram, literals, 1, size, &random);
        assert_float_equal(square, square_of(&gram, literals, size), 1e-3);
        assert_int_equal(clique_normalise(literals, size), size);
        violated_count += square < 1;
    }
    assert_true(violated_count > 100);
}

TEST(equal_cliques_are_pooled)
{
    struct clique_list list = {0};
    cliques_append(&list, (literal[]){9, 3, 4}, 3, 1);
    cliques_append(&list, (literal[]){7, 2, 6, 8, 5}, 5, 2);
    cliques_append(&list, (literal[]){4, 5, 1}, 3, 4);
    cliques_append(&list, (literal[]){2, 2, 4}, 3, 8);
    struct clique_list moved = cliques_moved(&list, (literal[]){0, 2, 4, 6, 8});
    assert_int_equal(moved.count, 2);
    assert_memory_equal(literals_of(&moved, 0), ((literal[]){2, 5, 8}), 3 * sizeof(literal));
    assert_same_double(moved.cliques[0].multiplier, 3);
    cliques_free(&list);
    cliques_free(&moved);
}
