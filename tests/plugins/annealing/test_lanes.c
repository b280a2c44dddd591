/* The annealer's kernels against one replica at a time, in plain code. */
#include "common/annealing/batch.h"
#include "lib/base/memory.h"
#include "lib/model/energy.h"
#include "lib/model/model.h"
#include "support/random_models.h"
#include "support/unit.h"

#include <math.h>
#include <string.h>

static void sweep_plainly(const struct annealer *annealer, const chimera_model *model,
                          uint64_t seed, int lane, int8_t *spins)
{
    const struct lane_graph *graph = &annealer->lanes.graph;
    for (int32_t place = 0; place < model->spin_count; place++) {
        uint32_t spin = graph->spins[place].own / (uint32_t)graph->block_bytes;
        long double before = energy_in_units(model, spins);
        float noise = annealer->noise[next_noise_offset(&seed) + (uint32_t)lane];
        spins[spin] = (int8_t)-spins[spin];
        if (energy_in_units(model, spins) - before >
            2 * floorf((float)annealer->lanes.hot / 2 * noise))
            spins[spin] = (int8_t)-spins[spin];
    }
}

static void check_sweep(const struct annealer *annealer, const chimera_model *model)
{
    size_t count = (size_t)model->spin_count;
    struct batch batch = {annealer, random_seeded(2), blocks_allocate(count)};
    batch_fill(&batch, NULL, batch.state);
    struct block *before = memcpy(blocks_allocate(count), batch.state, count * BLOCK_BYTES);
    struct thresholds thresholds;
    thresholds_at(annealer, annealer->lanes.hot, &thresholds);
    uint64_t seed = random_bits(&(struct random){batch.random.counter});
    batch_sweep(&batch, &thresholds, batch.state);
    bool has_energies = annealer->lanes.graph.block_bytes == BLOCK_BYTES;
    int64_t energies[MAX_LANES];
    if (has_energies)
        annealer->kernels->energies(&annealer->lanes.graph, batch.state, energies);
    int8_t *expected = allocate(2, count), *actual = expected + count;
    for (int lane = 0; lane < annealer->lanes.lane_count; lane++) {
        read_lane(&annealer->lanes, before, lane, expected);
        sweep_plainly(annealer, model, seed, lane, expected);
        read_lane(&annealer->lanes, batch.state, lane, actual);
        assert_memory_equal(actual, expected, count);
        assert_true(!has_energies || energies[lane] == 2 * energy_in_units(model, actual));
    }
    free(expected);
    free(before);
    free(batch.state);
}

TEST_EACH_BUILD(sweeps_are_metropolis)
{
    static const int32_t largest_weights[] = {1, 18, 4600, 70000000}, lane_bytes[] = {1, 1, 2, 4};
    struct random random = random_seeded(1);
    float *noise = noise_draw(0);
    for (size_t i = 0; i < COUNT_OF(largest_weights); i++) {
        const chimera_model *model = random_chimera_model(
            (struct model_recipe){2, 3, largest_weights[i], true, 0.9}, &random);
        struct spin_graph graph = spin_graph_of_model(model);
        struct lane_model layouts[] = {lane_model_make(model, false),
                                       lane_model_for_search(&graph, false)};
        assert_int_equal(layouts[0].graph.lane_bytes, lane_bytes[i]);
        assert_int_equal(layouts[1].is_rounded, lane_bytes[i] == 4);
        for (struct lane_model *lanes = layouts; lanes < layouts + COUNT_OF(layouts); lanes++) {
            if (!lanes->is_rounded)
                check_sweep(
                    &(struct annealer){NULL, BUILD_FOR(level, anneal_kernels), *lanes, noise},
                    model);
            lane_model_free(lanes);
        }
        spin_graph_free(&graph);
        model_free(model);
    }
    free(noise);
}
