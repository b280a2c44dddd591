/* Conversions, units and steps, against enumeration. */
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/model/energy.h"
#include "lib/model/gap.h"
#include "lib/model/model.h"
#include "lib/model/terms.h"
#include "lib/model/unit.h"
#include "support/unit.h"

#include <math.h>

enum { VARIABLES = 6, STATE_COUNT = 1 << VARIABLES, MOST_TERMS = 20 };

struct sample {
    chimera_term terms[MOST_TERMS];
    chimera_draft draft;
};

/* With repeats, reversed pairs, loops and unused variables. Weights are hundredths, or real. */
static void draw_sample(struct sample *sample, bool is_real, struct random *random)
{
    sample->draft = (chimera_draft){sizeof(chimera_draft),
                                    1 + random_below(random, 3),
                                    random_below(random, 3),
                                    VARIABLES,
                                    NULL,
                                    random_below(random, MOST_TERMS + 1),
                                    sample->terms,
                                    ((double)random_below(random, 2001) - 1000) / 100};
    double coarseness = random_below(random, 2) ? 1 : 30;
    for (size_t i = 0; i < sample->draft.term_count; i++) {
        bool is_linear = sample->draft.problem != CHIMERA_MAXCUT && random_below(random, 4) == 0;
        double hundredths = ((double)random_below(random, 41) - 20) * coarseness;
        sample->terms[i] =
            (chimera_term){(int32_t)random_below(random, VARIABLES),
                           is_linear ? CHIMERA_NONE : (int32_t)random_below(random, VARIABLES),
                           is_real ? (random_fraction(random) - 0.5) / 3 : hundredths / 100};
    }
}

/* From the definitions alone, and with `factor` 100 in whole hundredths. */
static double direct_objective(const chimera_draft *draft, unsigned bits, double factor)
{
    double total = factor == 1 ? draft->constant : rint(factor * draft->constant);
    for (size_t i = 0; i < draft->term_count; i++) {
        chimera_term term = draft->terms[i];
        int first = (int)(bits >> term.u & 1);
        int second = term.v == CHIMERA_NONE ? 1 : (int)(bits >> term.v & 1);
        const int values[] = {0, (2 * first - 1) * (2 * second - 1), first * second,
                              first != second};
        total += values[draft->problem] * (factor == 1 ? term.weight : rint(factor * term.weight));
    }
    return total / factor;
}

static double energy_at(const chimera_model *model, unsigned bits)
{
    int8_t state[VARIABLES];
    for (int spin = 0; spin < VARIABLES; spin++)
        state[spin] = bits >> spin & 1 ? 1 : -1;
    return model_energy(model, state);
}

static const chimera_model *build(const chimera_draft *draft)
{
    struct error error;
    const chimera_model *model = model_build(draft, &error);
    if (!model)
        fail_msg("%s", error.message);
    return allocated((void *)model);
}

TEST(every_state_keeps_its_objective)
{
    struct random random = random_seeded(1);
    for (int trial = 0; trial < 1500; trial++) {
        struct sample sample;
        bool is_real = trial % 3 == 0;
        draw_sample(&sample, is_real, &random);
        const chimera_model *model = build(&sample.draft);
        chimera_sense usual =
            sample.draft.problem == CHIMERA_MAXCUT ? CHIMERA_MAXIMISE : CHIMERA_MINIMISE;
        assert_int_equal(model->sense, sample.draft.sense ? sample.draft.sense : usual);
        assert_int_equal(model->objective_scale < 0, model->sense == CHIMERA_MAXIMISE);
        assert_true(fabs(model->objective_scale) == (model->problem == CHIMERA_MAXCUT ? 0.5 : 1));
        for (unsigned bits = 0; bits < STATE_COUNT; bits++) {
            double energy = energy_at(model, bits), objective = objective_of_energy(model, energy);
            if (is_real) {
                assert_true(fabs(objective - direct_objective(&sample.draft, bits, 1)) < 1e-13);
            } else {
                assert_same_double(objective, direct_objective(&sample.draft, bits, 100));
                assert_same_double(energy_of_objective(model, objective), energy);
            }
        }
        model_free(model);
    }
}

TEST(every_problem_converts_to_ising_and_qubo)
{
    struct random random = random_seeded(2);
    for (int trial = 0; trial < 1000; trial++) {
        struct sample sample;
        draw_sample(&sample, false, &random);
        const chimera_model *model = build(&sample.draft);
        chimera_problem problem = trial % 2 ? CHIMERA_ISING : CHIMERA_QUBO;
        struct terms terms = terms_of_objective(model, problem);
        chimera_draft converted = terms_draft(&terms, problem, model);
        for (unsigned bits = 0; bits < STATE_COUNT; bits++)
            assert_same_double(direct_objective(&converted, bits, 400),
                               direct_objective(&sample.draft, bits, 100));
        free(terms.items);
        model_free(model);
    }
}

TEST(a_constant_keeps_more_digits_than_a_double)
{
    const chimera_term term = {0, CHIMERA_NONE, -1e35};
    chimera_draft draft = {sizeof draft, CHIMERA_QUBO, 0, 1, NULL, 1, &term};
    struct long_decimal constant;
    assert_true(long_decimal_parse_whole("100000000000000000000000000000000007", &constant));
    draft_set_constant(&draft, constant);
    const chimera_model *model = build(&draft);
    assert_same_double(model_objective(model, &(int8_t){1}), 7);
    model_free(model);
}

TEST(the_step_is_the_divisor_of_all_energy_differences)
{
    struct random random = random_seeded(3);
    for (int trial = 0; trial < 1000; trial++) {
        struct sample sample;
        draw_sample(&sample, false, &random);
        const chimera_model *model = build(&sample.draft);
        int64_t divisor = 0;
        for (unsigned bits = 1; bits < STATE_COUNT; bits++)
            divisor = greatest_common_divisor(
                divisor,
                llrint((energy_at(model, bits) - energy_at(model, 0)) / model->integers->unit));
        assert_int_equal(model->integers->step, divisor);
        model_free(model);
    }
}

/* The true optimum is a valid bound, also when rounding has pushed it up a little. */
TEST(a_valid_bound_proves_the_optimum_alone)
{
    struct random random = random_seeded(4);
    for (int trial = 0; trial < 500; trial++) {
        struct sample sample;
        draw_sample(&sample, false, &random);
        const chimera_model *model = build(&sample.draft);
        double optimum = INFINITY, step = (double)model->integers->step * model->integers->unit;
        for (unsigned bits = 0; bits < STATE_COUNT; bits++)
            optimum = fmin(optimum, energy_at(model, bits));
        for (unsigned bits = 0; bits < STATE_COUNT; bits++) {
            double energy = energy_at(model, bits);
            assert_same_double(tighten_bound(model, optimum + 1e-12, energy), optimum);
            assert_same_double(tighten_bound(model, optimum - 0.99 * step, energy), optimum);
            assert_true(step == 0 ||
                        tighten_bound(model, optimum - step + 1e-12, energy) < optimum);
        }
        assert_true(bound_is_refuted(model, optimum + model->integers->unit, optimum));
        assert_false(bound_is_refuted(model, optimum + 1e-12, optimum));
        model_free(model);
    }
}

/* 0 if there is none. */
static double unit_for(double first, double second)
{
    const chimera_term terms[] = {{0, CHIMERA_NONE, first}, {0, 1, second}};
    const chimera_model *model =
        build(&(chimera_draft){sizeof(chimera_draft), CHIMERA_ISING, 0, 2, NULL, 2, terms});
    double unit = model->integers ? model->integers->unit : 0;
    model_free(model);
    return unit;
}

TEST(the_unit_is_the_largest_decimal)
{
    assert_same_double(unit_for(0.3, -0.9), 0.3);
    assert_same_double(unit_for(250, 1000), 250);
    assert_same_double(unit_for(1.7999999999999998, 0.1), 0.1);
    assert_same_double(unit_for(2e-200, 3e-200), 1e-200);
    assert_same_double(unit_for(2e200, 3e200), 1e200);
}

TEST(digits_that_are_meant_are_no_noise)
{
    assert_same_double(unit_for(1000000000001, 1000000000000), 1);
    assert_same_double(unit_for(1.79999999999999, 0.1), 1e-14);
    assert_same_double(unit_for(1000000000000.5, 1), 0.5);
    assert_same_double(unit_for(9007199254740991, 1), 1);
    assert_same_double(unit_for(9007199254740991, 2), 0);
    assert_same_double(unit_for(1e20, 1e-20), 0);
}

TEST(huge_real_weights_that_cancel_hide_no_small_one)
{
    const chimera_term terms[] = {
        {0, CHIMERA_NONE, 1e30}, {1, CHIMERA_NONE, 0.25}, {2, CHIMERA_NONE, -1e30}};
    const chimera_model *model =
        build(&(chimera_draft){sizeof(chimera_draft), CHIMERA_ISING, 0, VARIABLES, NULL, 3, terms});
    assert_null(model->integers);
    assert_same_double(energy_at(model, 7), 0.25);
    model_free(model);
}

TEST(a_draft_that_cannot_be_right_is_refused)
{
    const chimera_term terms[] = {
        {0, 2, 1}, {-1, 0, 1}, {0, 1, NAN}, {0, 1, 1e308}, {0, CHIMERA_NONE, 1}};
    struct error error;
    for (size_t i = 0; i < COUNT_OF(terms); i++)
        assert_null(model_build(
            &(chimera_draft){sizeof(chimera_draft), CHIMERA_MAXCUT, 0, 2, NULL, 1, &terms[i]},
            &error));
}
