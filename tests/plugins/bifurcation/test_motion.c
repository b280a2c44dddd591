/* The kernels of simulated bifurcation against plain loops over the model. */
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/model/model.h"
#include "lib/model/terms.h"
#include "solvers/bifurcation/spectrum.h"
#include "support/unit.h"

#include <math.h>

static bool never(chimera_host *host)
{
    (void)host;
    return false;
}

static chimera_host patient_host = {.should_stop = never};

/* Its couplings are least + stride * k, for k below `values`. */
struct glass {
    int32_t spin_count;
    double density;
    int32_t least, stride, values, plane_count;
};

static const chimera_model *glass_model(struct glass glass, struct random *random)
{
    struct terms terms = {0};
    terms_add(&terms, 0, CHIMERA_NONE, 1); /* this sets the unit */
    for (int32_t u = 0; u < glass.spin_count; u++)
        for (int32_t v = 0; v < u; v++)
            if (random_fraction(random) < glass.density)
                terms_add(&terms, v, u,
                          glass.least +
                              glass.stride * (int32_t)random_below(random, (uint32_t)glass.values));
    const chimera_draft draft = {sizeof draft, CHIMERA_ISING, .variable_count = glass.spin_count,
                                 .term_count = terms.count, .terms = terms.items};
    struct error error;
    const chimera_model *model = model_build(&draft, &error);
    free(terms.items);
    return model;
}

static struct couplings couplings_in(enum simd_level level, const chimera_model *model,
                                     bool is_dense)
{
    struct couplings_plan plan = couplings_plan(model);
    struct couplings couplings;
    plan.is_dense = is_dense;
    assert_true(
        couplings_make(&patient_host, model, plan, BUILD_FOR(level, motion_kernels), &couplings));
    return couplings;
}

static void check_products(const struct couplings *couplings, const chimera_model *model,
                           struct random *random)
{
    const int32_t count = model->spin_count;
    const int32_t sizes[] = {0, 1, 3, couplings->most_level / 4};
    int32_t *fields = allocate_by_spin(count), *amounts = allocate_by_spin(count);
    int64_t *expected = allocate((size_t)count, sizeof *expected);
    struct changes changes = changes_make(count);
    for (size_t turn = 0; turn < COUNT_OF(sizes); turn++) {
        /* In the first turn all amounts are 1, which fills the counters. */
        for (int32_t i = 0, size = sizes[turn]; i < count; i++) {
            amounts[i] = size ? (int32_t)random_below(random, 2 * (uint32_t)size + 1) - size : 1;
            note_change(&changes, i, amounts[i]);
        }
        apply_changes(couplings, &changes, fields);
        for (int32_t i = 0; i < model->edge_count; i++) {
            const chimera_edge edge = model->edges[i];
            expected[edge.u] += (int64_t)edge.coupling * amounts[edge.v];
            expected[edge.v] += (int64_t)edge.coupling * amounts[edge.u];
        }
        for (int32_t i = 0; i < count; i++)
            assert_int_equal(fields[i], expected[i]);
    }
    changes_free(&changes);
    free(expected);
    free(amounts);
    free(fields);
}

TEST_EACH_BUILD(both_forms_of_the_matrix_give_exact_products)
{
    static const struct glass glasses[] = {{2, 1, -3, 0, 1, 0},
                                           {70, 1, 5, 0, 1, 0},
                                           {530, 1, -1, 2, 2, 1},
                                           {512, 0.99, 1, 0, 1, 1},
                                           {513, 0.1, -100, 1, 201, 8},
                                           {40, 0.5, -12, 8, 4, 3},
                                           {9, 1, -4000000, 1, 8000000, 23}};
    struct random random = random_seeded(1);
    for (size_t i = 0; i < COUNT_OF(glasses); i++) {
        const chimera_model *model = glass_model(glasses[i], &random);
        for (int is_dense = 0; is_dense <= 1; is_dense++) {
            struct couplings couplings = couplings_in(level, model, is_dense);
            assert_false(couplings.is_rounded);
            assert_int_equal(couplings.matrix.plane_count, glasses[i].plane_count);
            check_products(&couplings, model, &random);
            couplings_free(&couplings);
        }
        model_free(model);
    }
}

enum { SPINS = 83, ROOM = 96 };

struct plain_oscillators {
    _Alignas(64) float positions[ROOM], speeds[ROOM], springs[ROOM];
    int32_t levels[ROOM], fields[ROOM];
};

/* Returns the change of its level. */
static int32_t advance_plainly(struct plain_oscillators *all, const struct step *step, int i)
{
    const float x = all->positions[i];
    all->springs[i] *= 1 - step->relaxation + step->relaxation * step->control * (x * x);
    all->speeds[i] -= all->springs[i] * x + step->gains[i] * (float)all->fields[i];
    all->positions[i] += all->speeds[i];
    if (fabsf(all->positions[i]) > 1) {
        all->positions[i] = copysignf(1, all->positions[i]);
        all->speeds[i] = 0;
    }
    const int32_t before = all->levels[i];
    all->levels[i] = !step->is_discrete
                         ? (int32_t)lrintf(all->positions[i] * (float)step->top_level)
                     : all->positions[i] < 0 ? -step->top_level
                                             : step->top_level;
    return all->levels[i] - before;
}

TEST_EACH_BUILD(steps_follow_the_equations)
{
    struct random random = random_seeded(2);
    float *gains = allocate_by_spin(SPINS);
    struct changes changes = changes_make(SPINS);
    const struct step steps[] = {
        {gains, true, 1, 0, 0.1F}, {gains, false, 1, 0.15F, 0.05F}, {gains, false, 64, 0, 0}};
    for (const struct step *step = steps; step < steps + COUNT_OF(steps); step++) {
        struct plain_oscillators plain = {0};
        for (int i = 0; i < SPINS; i++) {
            gains[i] = (float)random_fraction(&random) / 100;
            plain.springs[i] = 1;
        }
        struct plain_oscillators own = plain;
        const struct oscillators all = {own.positions, own.speeds, own.springs, own.levels,
                                        own.fields};
        for (int turn = 0; turn < 30; turn++) {
            for (int i = 0; i < ROOM; i++)
                own.fields[i] = plain.fields[i] = (int32_t)random_below(&random, 201) - 100;
            BUILD_FOR(level, motion_kernels)->advance(SPINS, step, &all, &changes);
            int32_t listed = 0;
            for (int i = 0; i < SPINS; i++) {
                const int32_t amount = advance_plainly(&plain, step, i);
                assert_same_double(own.positions[i], plain.positions[i]);
                if (amount) {
                    assert_int_equal(changes.spins[listed], i);
                    assert_int_equal(changes.amounts[listed++], amount);
                }
            }
            assert_int_equal(changes.count, listed);
        }
    }
    changes_free(&changes);
    free(gains);
}

TEST(spectra_are_those_of_theory)
{
    /* Wigner's semicircle, a complete ferromagnet, and a random graph of degree 200. */
    static const struct {
        struct glass glass;
        double lowest, highest;
    } cases[] = {{{400, 1, -1, 2, 2}, -2, 2},
                 {{401, 1, -1, 0, 1}, -20, 1},
                 {{400, 1, 0, 1, 2}, -1.41, 14.2}};
    struct random random = random_seeded(3);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const chimera_model *model = glass_model(cases[i].glass, &random);
        struct couplings couplings = couplings_in(SIMD_PORTABLE, model, true);
        const struct spectrum spectrum = spectrum_of(&patient_host, &couplings);
        assert_true(fabs(spectrum.lowest / cases[i].lowest - 1) < 0.04);
        assert_true(fabs(spectrum.highest / cases[i].highest - 1) < 0.04);
        couplings_free(&couplings);
        model_free(model);
    }
}
