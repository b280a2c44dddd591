#include "breeding.h"

#include "contraction.h"
#include "lib/base/memory.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Merging alone does well enough on so few spins. */
#define FEWEST_SPINS_TO_CONTRACT 30

/* Nearly all that annealing gains, it gains above this share of the first temperature. */
#define FROZEN_SHARE 0.3
/* Times the lane model's `cold`. */
#define COLDEST 3
/* As a share of the sweeps, for each factor of e that is left to cool. */
#define TAIL_SWEEPS 0.25

enum { MOST_STAGES = 32, LEAST_STAGES = 4, WORK_PER_STAGE = 1 << 13, SPINS_PER_WORD = 8 };
/* From this size on, one merge takes long enough to ask the host before it. */
enum { SIZE_OF_SLOW_MERGE = 1 << 18 };

struct breeder breeder_make(const struct level *top, uint64_t seed, double sweep_limit)
{
    size_t spin_count = (size_t)top->graph.spin_count;
    size_t block_count = (spin_count + SPINS_PER_WORD) * HALF_BLOCK_BYTES / BLOCK_BYTES + 1;
    return (struct breeder){top, random_seeded(seed), merger_make(top->graph.spin_count),
                            memset(blocks_allocate(block_count), 0, block_count * BLOCK_BYTES),
                            .sweep_limit = sweep_limit};
}

void breeder_free(struct breeder *breeder)
{
    merger_free(&breeder->merger);
    free(breeder->blocks);
}

/* Each parent gets an equal run of lanes. */
static void fill_lanes(struct batch *batch, struct mating mating)
{
    const struct lane_model *lanes = &batch->annealer->lanes;
    batch_fill(batch, mating.parent_count > 0 ? mating.parents[0] : NULL, batch->state);
    for (int p = 1; p < mating.parent_count; p++) {
        int first = lanes->graph.lane_bytes * (lanes->lane_count * p / mating.parent_count);
        uint8_t *block = (uint8_t *)batch->state;
        for (int32_t spin = 0; spin < lanes->graph.spin_count; spin++, block += HALF_BLOCK_BYTES) {
            uint8_t value = mating.parents[p][spin] < 0 ? 0xff : 0;
            for (int byte = 0; byte < HALF_BLOCK_BYTES; byte++)
                block[byte] = byte >= first ? value : block[byte];
        }
    }
}

/* Linear down to where the strong spins freeze. Weak ones may need a geometric tail. */
static bool cool_lanes(struct batch *batch, const struct spin_graph *graph, struct mating mating)
{
    double frozen = FROZEN_SHARE * mating.temperature,
           coldest = COLDEST * batch->annealer->lanes.cold;
    double stages = (double)mating.sweeps * (double)spin_graph_size(graph) / WORK_PER_STAGE;
    struct cooling head = {mating.temperature, frozen, true, mating.sweeps,
                           (int64_t)fmin(LEAST_STAGES + stages, MOST_STAGES)};
    struct cooling tail = {
        frozen, coldest, false,
        (int64_t)((double)mating.sweeps * TAIL_SWEEPS * log(fmax(frozen / coldest, 1))),
        head.most_stages};
    return batch_cool(batch, head) && batch_cool(batch, tail);
}

/* The bytes of a word, as -1 where the bit is set and +1 elsewhere. */
static uint64_t spins_of_bits(uint64_t bits)
{
    const uint64_t ones = 0x0101010101010101;
    uint64_t is_set = (((bits * ones) & 0x8040201008040201) + 0x7f * ones) >> 7 & ones;
    return is_set * 0xff | ones;
}

/* Eight spins at a time. The states lie in one allocation, which the first one starts. */
static void read_lanes(const struct batch *batch, int8_t **states)
{
    const struct lane_model *lanes = &batch->annealer->lanes;
    size_t stride = ((size_t)lanes->graph.spin_count / SPINS_PER_WORD + 1) * SPINS_PER_WORD;
    int8_t *all = reallocate(NULL, stride, (size_t)lanes->lane_count);
    const uint8_t *block = (const uint8_t *)batch->state;
    for (size_t first = 0; first < stride; first += SPINS_PER_WORD) {
        uint8_t bits[HALF_BLOCK_BYTES] = {0};
        for (int i = 0; i < SPINS_PER_WORD; i++, block += HALF_BLOCK_BYTES)
            for (int byte = 0; byte < HALF_BLOCK_BYTES; byte++)
                bits[byte] = (uint8_t)(bits[byte] | (block[byte] & 1U << i));
        for (int lane = 0; lane < lanes->lane_count; lane++) {
            uint64_t word = spins_of_bits(bits[(ptrdiff_t)lane * lanes->graph.lane_bytes]);
            memcpy(all + (size_t)lane * stride + first, &word, sizeof word);
        }
    }
    for (int lane = 0; lane < lanes->lane_count; lane++)
        states[lane] = all + (size_t)lane * stride;
}

/* Leaves it undone where a stopped run has no time for it. */
static void merge_in_time(struct breeder *breeder, const struct level *level, int8_t *state,
                          const int8_t *donor)
{
    chimera_host *host = level->annealer.host;
    bool is_slow = spin_graph_size(&level->graph) >= SIZE_OF_SLOW_MERGE;
    if (!is_slow || !(breeder->is_stopped |= host->should_stop(host)))
        merge_into(&breeder->merger, &level->graph, state, donor);
}

static struct diversity breed_on(struct breeder *breeder, const struct level *level,
                                 struct mating mating, int8_t *child);

static void solve_contracted(struct breeder *breeder, const struct contraction *contraction,
                             int8_t *const *states, int count, int64_t sweeps)
{
    struct level level = {contraction_graph(contraction, states[0]), breeder->top->annealer};
    level.annealer.lanes = lane_model_for_search(&level.graph, false);
    size_t size = (size_t)contraction->block_count;
    int8_t *all = allocate(size, (size_t)count), *parents[MAX_PARENTS] = {all};
    for (int p = 0; p < count; p++)
        contraction_project(contraction, states, p, parents[p] = all + (size_t)p * size);
    struct mating mating = {parents, count,
                            breeder->settings->contracted_heat * level.annealer.lanes.hot, sweeps,
                            sweeps};
    breed_on(breeder, &level, mating, parents[0]);
    contraction_lift(contraction, parents[0], states[0]);
    breeder->contraction_count++;
    free(all);
    lane_model_free(&level.annealer.lanes);
    spin_graph_free(&level.graph);
}

/* While the states differ too much to contract well, they are merged in pairs. Returns whether
 * they did without that. */
static bool recombine_on(struct breeder *breeder, const struct level *level, int8_t *const *states,
                         int count, int64_t sweeps)
{
    const double largest_share = level == breeder->top ? breeder->settings->largest_top_share
                                                       : breeder->settings->largest_deep_share;
    for (bool is_first_try = true; count > 1; is_first_try = false) {
        bool is_solved = false;
        if (!breeder->is_stopped && level->graph.spin_count >= FEWEST_SPINS_TO_CONTRACT) {
            struct contraction contraction = contraction_find(&level->graph, states, count);
            is_solved = contraction.block_count <= largest_share * level->graph.spin_count;
            if (is_solved && contraction.block_count > 0)
                solve_contracted(breeder, &contraction, states, count, sweeps);
            contraction_free(&contraction);
        }
        if (is_solved)
            return is_first_try;
        for (int i = 0; i < count / 2; i++)
            merge_in_time(breeder, level, states[i], states[count - 1 - i]);
        count -= count / 2;
    }
    return false;
}

/* The other lanes are merged into these. */
static int parents_to_keep(const struct breeder *breeder, const struct level *level)
{
    int wanted =
        level == breeder->top ? breeder->settings->top_parents : breeder->settings->deep_parents;
    return wanted < level->annealer.lanes.lane_count ? wanted : level->annealer.lanes.lane_count;
}

static void anneal_lanes(struct breeder *breeder, const struct level *level, struct mating mating,
                         int8_t **states)
{
    struct batch batch = {&level->annealer, random_seeded(random_bits(&breeder->random)),
                          breeder->blocks, .unpolled_work = breeder->unpolled_work};
    fill_lanes(&batch, mating);
    breeder->is_stopped |= !cool_lanes(&batch, &level->graph, mating);
    batch_quench(&batch);
    read_lanes(&batch, states);
    breeder->unpolled_work = batch.unpolled_work;
    breeder->sweeps += batch.sweeps_done * (double)spin_graph_size(&level->graph) /
                       (double)spin_graph_size(&breeder->top->graph);
}

static struct diversity breed_on(struct breeder *breeder, const struct level *level,
                                 struct mating mating, int8_t *child)
{
    int8_t *states[MAX_LANES] = {0};
    anneal_lanes(breeder, level, mating, states);
    assert(states[0]);
    const int lane_count = level->annealer.lanes.lane_count;
    const int kept = parents_to_keep(breeder, level);
    chimera_host *host = level->annealer.host;
    if (breeder->reports_lanes && mating.parent_count == 0)
        for (int lane = 0; lane < lane_count && !host->should_stop(host); lane++)
            host->report_state(host, states[lane]);
    double distance = 0;
    for (int lane = 0; lane < lane_count; lane += 2)
        distance += state_distance(&level->graph, states[lane], states[lane + 1]) * 2 / lane_count;
    for (int lane = kept; lane < lane_count; lane++)
        merge_in_time(breeder, level, states[lane % kept], states[lane]);
    for (int p = 0; p < mating.parent_count; p++)
        merge_in_time(breeder, level, states[p % kept], mating.parents[p]);
    bool do_contract = recombine_on(breeder, level, states, kept, mating.contracted_sweeps);
    /* Merges may have been left out, but never this one. */
    if (breeder->is_stopped && mating.parent_count > 0)
        merge_into(&breeder->merger, &level->graph, states[0], mating.parents[0]);
    memcpy(child, states[0], (size_t)level->graph.spin_count);
    free(states[0]);
    return (struct diversity){distance, do_contract};
}

struct diversity breed(struct breeder *breeder, struct mating mating, int8_t *child)
{
    return breed_on(breeder, breeder->top, mating, child);
}

void recombine(struct breeder *breeder, int8_t *const *states, int count, int64_t sweeps)
{
    recombine_on(breeder, breeder->top, states, count, sweeps);
}
