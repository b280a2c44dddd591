/* The fields that tabu keeps up, against the host's energies, in every build of the kernels. */
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "lib/model/draft_lists.h"
#include "lib/model/energy.h"
#include "lib/model/model.h"
#include "lib/model/terms.h"
#include "solvers/tabu/conversion.h"
#include "solvers/tabu/flip_choice.h"
#include "solvers/tabu/moves.h"
#include "solvers/tabu/windows.h"
#include "support/unit.h"

#include <math.h>

enum { DRAWS = 24, FLIPS = 40, SMALL = 40, LARGE = 600 };

static int32_t draw(struct random *random, int32_t limit)
{
    return (int32_t)random_below(random, (uint32_t)limit);
}

/* Conflicts, short rows far apart, and long ones. */
static void draw_row(struct constraint_list *rows, int32_t size, struct random *random)
{
    const int kind = draw(random, 3), length = kind == 2 ? 20 : 2 + kind;
    const int32_t first = draw(random, size - length);
    for (int i = 0; i < length; i++)
        constraint_list_add_entry(rows, kind == 2 ? first + i : draw(random, size),
                                  kind == 0         ? 1
                                  : draw(random, 2) ? 1
                                                    : -1);
    const double lower = kind == 0 ? 0 : draw(random, 2) - 1;
    constraint_list_end(rows, (chimera_constraint){.lower = lower,
                                                   .upper = kind == 0 ? 1 : lower + draw(random, 2),
                                                   .softness = kind == 0 ? 0 : draw(random, 3),
                                                   .weight = 1 + draw(random, 3)});
}

/* Its weights are small whole numbers, so that floats are exact. */
static const chimera_model *draw_model(int number, bool has_products, struct random *random)
{
    const int32_t size = number % 4 == 0 ? LARGE : SMALL, largest = number % 3 == 0 ? 300 : 9;
    struct terms terms = {0};
    struct constraint_list rows = {0};
    struct product_list products = {0};
    for (int32_t i = 0; i < 3 * size; i++)
        terms_add(&terms, draw(random, size), draw(random, size),
                  draw(random, 2 * largest) - largest);
    for (int i = 0; i < 12; i++) {
        draw_row(&rows, size, random);
        const int32_t variables[] = {draw(random, SMALL), draw(random, SMALL), draw(random, SMALL),
                                     draw(random, SMALL)};
        product_list_add(&products, variables, has_products ? 3 + i % 2 : 0, draw(random, 19) - 9);
    }
    chimera_draft draft = {sizeof draft, 1 + draw(random, 2),       draw(random, 3),
                           size,         .term_count = terms.count, .terms = terms.items};
    draft_set_constraints(&draft, &rows);
    draft_set_products(&draft, &products);
    struct error error;
    const chimera_model *model = model_build(&draft, &error);
    assert_non_null(model);
    free(terms.items);
    constraint_list_free(&rows);
    product_list_free(&products);
    return model;
}

struct trial {
    const chimera_model *model;
    struct conversion conversion;
    struct walker walker;
    struct random random;
};

static void start_walker(struct trial *trial, const chimera_model *model, enum simd_level level,
                         bool has_row_fields)
{
    trial->model = model;
    trial->conversion = convert_model(trial->model);
    trial->conversion.problem.kernels = BUILD_FOR(level, field_kernels);
    int8_t spins[LARGE];
    for (int32_t i = 0; i < LARGE; i++)
        spins[i] = draw(&trial->random, 3) ? -1 : 1;
    walker_start(&trial->walker, &trial->conversion.problem, spins, has_row_fields);
}

static void start_trial(struct trial *trial, int number, enum simd_level level, bool has_products,
                        bool has_row_fields)
{
    trial->random = random_seeded((uint64_t)number);
    start_walker(trial, draw_model(number, has_products, &trial->random), level, has_row_fields);
}

static void end_trial(struct trial *trial)
{
    walker_free(&trial->walker);
    problem_free(&trial->conversion.problem);
    model_free(trial->model);
}

static double true_cost(const struct trial *trial)
{
    return (model_energy(trial->model, trial->walker.spins) - trial->conversion.energy_offset) /
           trial->conversion.energy_scale;
}

static double true_violation(const struct trial *trial)
{
    return infeasibility_of(trial->model, trial->walker.spins).total_violation;
}

/* All factors are 1 in size, and so is the weight of each hard row. */
static bool has_unit_weights(const struct problem *problem)
{
    for (size_t i = 0; i < problem->row_count; i++)
        if (problem->rows[i].softness == CHIMERA_HARD && problem->rows[i].weight != 1)
            return false;
    return true;
}

static double true_change(struct trial *trial, int32_t variable, double multiplier)
{
    const double before = true_cost(trial) + multiplier * true_violation(trial);
    trial->walker.spins[variable] *= -1;
    const double after = true_cost(trial) + multiplier * true_violation(trial);
    trial->walker.spins[variable] *= -1;
    return after - before;
}

TEST_EACH_BUILD(the_best_flip_is_the_best_by_the_hosts_energies)
{
    const float multiplier = 64;
    int compared = 0;
    for (int number = 0; number < DRAWS; number++) {
        struct trial trial;
        start_trial(&trial, number, level, true, true);
        const int32_t size = trial.model->spin_count;
        for (int i = 0; i < FLIPS; i++) {
            walker_flip(&trial.walker, draw(&trial.random, size));
            assert_same_double(trial.walker.quality.cost, true_cost(&trial));
            assert_int_equal(trial.walker.quality.broken_count == 0, true_violation(&trial) == 0);
        }
        struct flip_choice choice;
        flip_choice_start(&choice, &trial.walker);
        choice.open_spins[0] = 0;
        const int32_t best = best_flip(&choice, &trial.walker, multiplier, &trial.random);
        assert_true(best > 0 && isinf(choice.changes[0]));
        for (int32_t i = 1; i < size && has_unit_weights(&trial.conversion.problem); i++) {
            assert_same_double(choice.changes[i], true_change(&trial, i, multiplier));
            assert_true(choice.changes[best] <= choice.changes[i]);
            compared++;
        }
        flip_choice_free(&choice);
        end_trial(&trial);
    }
    assert_true(compared > LARGE);
}

/* A dense matrix of several spans, with each type of entry. */
static const chimera_model *draw_dense_model(int number, struct random *random)
{
    static const int32_t largest[] = {9, 300, 40000};
    struct terms terms = {0};
    for (int32_t i = 0; i < 20 * LARGE; i++)
        terms_add(&terms, draw(random, LARGE), draw(random, LARGE),
                  draw(random, 2 * largest[number]) - largest[number]);
    const chimera_draft draft = {sizeof draft, CHIMERA_QUBO, .variable_count = LARGE,
                                 .term_count = terms.count, .terms = terms.items};
    struct error error;
    const chimera_model *model = model_build(&draft, &error);
    free(terms.items);
    return model;
}

TEST_EACH_BUILD(flips_in_a_span_find_those_that_are_allowed_and_leave_all_fields_right)
{
    const float temperature = 8;
    for (int type = 0; type < ENTRY_TYPES; type++) {
        struct trial trial = {.random = random_seeded((uint64_t)type)};
        start_walker(&trial, draw_dense_model(type, &trial.random), level, false);
        struct walker *walker = &trial.walker;
        assert_true(walker->problem->couplings.dense &&
                    (int)walker->problem->couplings.type == type);
        float allowances[LONGEST_FOCUS];
        for (int32_t i = 0; i < LONGEST_FOCUS; i++)
            allowances[i] = (float)draw(&trial.random, 9);
        for (int32_t first = 0; first < LARGE; first += LONGEST_FOCUS) {
            const int32_t count = walker_focus(walker, first);
            const struct flip_fields fields = {walker->fields + first};
            for (int32_t i = 0; i < count; i++) {
                const bool is_allowed =
                    true_change(&trial, first + i, 0) < temperature * allowances[i];
                assert_int_equal(
                    walker->problem->kernels->find_allowed(&fields, walker->spins + first,
                                                           allowances, temperature, i, count) == i,
                    is_allowed);
                if (is_allowed)
                    walker_flip(walker, first + i);
            }
            walker_catch_up(walker);
        }
        assert_same_double(walker->quality.cost, true_cost(&trial));
        for (int32_t i = 0; i < LARGE; i += 7)
            assert_same_double(-walker->spins[i] * walker->fields[i], true_change(&trial, i, 0));
        end_trial(&trial);
    }
}

TEST(a_move_changes_what_it_says)
{
    int longest = 0;
    for (int number = 0; number < DRAWS; number++) {
        struct trial trial;
        struct mover mover;
        start_trial(&trial, number, SIMD_PORTABLE, false, false);
        mover_start(&mover, &trial.walker, &trial.random);
        for (int i = 0; i < FLIPS; i++) {
            struct move move;
            const double cost = true_cost(&trial), violation = true_violation(&trial);
            mover_propose(&mover, draw(&trial.random, trial.model->spin_count), &move);
            mover_make(&mover, &move);
            assert_same_double(move.cost_change, true_cost(&trial) - cost);
            if (has_unit_weights(&trial.conversion.problem))
                assert_same_double(move.violation_change, true_violation(&trial) - violation);
            longest = move.count > longest ? move.count : longest;
        }
        mover_free(&mover);
        end_trial(&trial);
    }
    assert_true(longest >= 4);
}

TEST(a_window_changes_as_the_whole_does)
{
    for (int number = 0; number < DRAWS; number++) {
        struct trial trial;
        struct window window;
        struct problem part;
        struct walker inner;
        int8_t spins[LARGE];
        start_trial(&trial, number, SIMD_PORTABLE, true, false);
        window_start(&window, &trial.conversion.problem);
        if (number % 2)
            choose_neighbours(&window, &trial.walker, 15, 30, &trial.random);
        else
            choose_weakest(&window, &trial.walker, 15, &trial.random);
        const struct quality start = restrict_problem(&trial.walker, &window, &part, spins),
                             whole = trial.walker.quality;
        walker_start(&inner, &part, spins, false);
        for (int i = 0; i < FLIPS; i++) {
            assert_same_double(inner.quality.cost - start.cost, true_cost(&trial) - whole.cost);
            assert_int_equal(inner.quality.broken_count - start.broken_count,
                             trial.walker.quality.broken_count - whole.broken_count);
            const int32_t variable = draw(&trial.random, part.size);
            walker_flip(&inner, variable);
            walker_flip(&trial.walker, window.variables[variable]);
        }
        walker_free(&inner);
        problem_free(&part);
        window_free(&window);
        end_trial(&trial);
    }
}
