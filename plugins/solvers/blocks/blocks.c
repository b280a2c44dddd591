/* Dynamic programming over the blocks of a problem, from the leaves of their forest to its roots.
 * Each state of a parent takes on the cost of its best partner in each child. */
#include "common/parallel/memory_room.h"
#include "common/search/incumbent.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/model/constraints.h"
#include "listing.h"

#include <string.h>

#define MOST_VISITS 1e13
#define SECONDS_PER_PARTNER 1e-8
enum { PARTNERS_BETWEEN_CHECKS = 1 << 18, MOST_STATES = 1 << 24 };

struct run {
    chimera_host *host;
    const chimera_model *model;
    struct forest forest;
    struct block_states *states; /* by block; their costs come to include the subtrees' */
    int64_t partners;            /* tried since the last check */
};

static int compare_hopes(const void *first, const void *second)
{
    const struct block_state *left = first, *right = second;
    if (left->hope != right->hope)
        return left->hope < right->hope ? -1 : 1;
    return memcmp(left->is_up, right->is_up, sizeof left->is_up);
}

/* By place in the child: what the variable adds with those of the parent that are up. Without a
 * state, the least that it can add. */
static void induce_costs(const struct run *run, int32_t child, const struct block_state *state,
                         wide_t *induced)
{
    const chimera_model *model = run->model;
    const struct block *parent = &run->forest.blocks[run->forest.blocks[child].parent];
    memset(induced, 0, (size_t)run->forest.blocks[child].size * sizeof *induced);
    for (int32_t place = state ? next_up(state, 0) : 0; place < parent->size;
         place = state ? next_up(state, place + 1) : place + 1) {
        const int32_t spin = parent->spins[place];
        for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++) {
            if (run->forest.block_of[model->neighbours[i]] != child)
                continue;
            const wide_t pair = 4 * wide_coupling(model, model->neighbour_edges[i]);
            induced[run->forest.place_of[model->neighbours[i]]] += state ? pair : wide_min(pair, 0);
        }
    }
}

static wide_t cost_beside(const struct block_state *state, const wide_t *induced)
{
    wide_t cost = state->cost;
    for (int32_t word = 0; word < BLOCK_WORDS; word++)
        for (uint64_t bits = state->is_up[word]; bits; bits &= bits - 1)
            cost += induced[word * WORD_BITS + __builtin_ctzll(bits)];
    return cost;
}

static void sort_by_hope(struct run *run, int32_t block)
{
    wide_t induced[MOST_BLOCK_SPINS] = {0};
    struct block_states *states = &run->states[block];
    if (run->forest.blocks[block].parent != CHIMERA_NONE)
        induce_costs(run, block, NULL, induced);
    for (size_t i = 0; i < states->count; i++)
        states->items[i].hope = cost_beside(&states->items[i], induced);
    qsort(states->items, states->count, sizeof *states->items, compare_hopes);
}

/* Its cost includes the couplings between the two. */
static struct block_state best_partner(struct run *run, int32_t child,
                                       const struct block_state *state)
{
    wide_t induced[MOST_BLOCK_SPINS], least = NO_COST;
    induce_costs(run, child, state, induced);
    const struct block_states *states = &run->states[child];
    size_t best = 0;
    for (size_t i = 0; i < states->count && states->items[i].hope < least; i++, run->partners++) {
        const wide_t cost = cost_beside(&states->items[i], induced);
        best = cost < least ? i : best;
        least = wide_min(least, cost);
    }
    run->partners += run->forest.blocks[child].size;
    struct block_state partner = states->items[best];
    partner.cost = least;
    return partner;
}

static bool pass_to_parent(struct run *run, int32_t child)
{
    struct block_states *states = &run->states[run->forest.blocks[child].parent];
    for (size_t i = 0; i < states->count; i++) {
        states->items[i].cost += best_partner(run, child, &states->items[i]).cost;
        if (run->partners < PARTNERS_BETWEEN_CHECKS)
            continue;
        run->host->count_work(run->host, SECONDS_PER_PARTNER * (double)run->partners);
        run->partners = 0;
        if (run->host->should_stop(run->host))
            return false;
    }
    return true;
}

static void report_optimum(struct run *run)
{
    const struct forest *forest = &run->forest;
    const size_t size = (size_t)run->model->spin_count;
    int8_t *state = memset(allocate(size, 1), -1, size);
    struct block_state *chosen = allocate((size_t)forest->count, sizeof *chosen);
    for (int32_t block = 0; block < forest->count; block++) {
        const int32_t parent = forest->blocks[block].parent;
        chosen[block] = parent == CHIMERA_NONE ? run->states[block].items[0]
                                               : best_partner(run, block, &chosen[parent]);
        for (int32_t place = next_up(&chosen[block], 0); place < MOST_BLOCK_SPINS;
             place = next_up(&chosen[block], place + 1))
            state[forest->blocks[block].spins[place]] = 1;
    }
    /* A constraint without variables is in no block, and may be what no state meets. */
    if (isfinite(run->host->report_state(run->host, state)))
        run->host->report_gap(run->host, 2 * wide_error(run->model));
    else
        run->host->report_bound(run->host, INFINITY);
    free(chosen);
    free(state);
}

static chimera_result prove(struct run *run, const chimera_task *task)
{
    chimera_host *host = run->host;
    struct lister *lister = lister_make(host, run->model, &run->forest);
    /* An array that grows may need three times its size. */
    double room = memory_room_of(task).bytes / 3 / sizeof(struct block_state), listed = 0;
    bool is_listed = true, is_feasible = true;
    for (int32_t block = 0; is_listed && is_feasible && block < run->forest.count; block++) {
        is_listed =
            list_states(lister, &run->forest.blocks[block],
                        (size_t)fmin(fmax(room - listed, 1), MOST_STATES), &run->states[block]);
        is_feasible = run->states[block].count > 0;
        listed += (double)run->states[block].count;
    }
    lister_free(lister);
    host->statistic(host, "blocks", run->forest.count);
    host->statistic(host, "states", listed);
    if (!is_listed)
        return host->should_stop(host) ? CHIMERA_OK
                                       : host->skip(host, "a block has too many good states");
    if (!is_feasible) {
        host->report_bound(host, INFINITY);
        return CHIMERA_OK;
    }
    for (int32_t block = run->forest.count; block-- > 0;) {
        sort_by_hope(run, block);
        if (run->forest.blocks[block].parent != CHIMERA_NONE && !pass_to_parent(run, block))
            return CHIMERA_OK;
    }
    report_optimum(run);
    return CHIMERA_OK;
}

static chimera_result check_forest(chimera_host *host, const chimera_model *model,
                                   const struct forest *forest, double *visits)
{
    if (forest->has_cycle)
        return host->skip(host, "the couplings between the blocks close a cycle");
    for (int32_t i = 0; i < forest->count; i++)
        if (forest->blocks[i].size > MOST_BLOCK_SPINS)
            return host->skip(host, "the constraints tie more than %d variables together",
                              MOST_BLOCK_SPINS);
    struct lister *lister = lister_make(host, model, forest);
    for (int32_t i = 0; i < forest->count; i++)
        *visits += estimate_visits(lister, &forest->blocks[i]);
    lister_free(lister);
    return *visits <= MOST_VISITS ? CHIMERA_OK
                                  : host->skip(host, "the blocks have too many feasible states");
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    struct run run = {host, task->model, forest_of(task->model)};
    chimera_result result = check_forest(host, run.model, &run.forest, &(double){0});
    if (result == CHIMERA_OK) {
        struct incumbent incumbent = incumbent_start(host, task);
        run.states = allocate((size_t)run.forest.count, sizeof *run.states);
        result = prove(&run, task);
        for (int32_t i = 0; i < run.forest.count; i++)
            free(run.states[i].items);
        free(run.states);
        incumbent_free(&incumbent);
    }
    forest_free(&run.forest);
    return result;
}

/* On a single block, a search with bounds does better. */
static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    if (task->model->constraint_count < 2)
        return CHIMERA_OK;
    struct forest forest = forest_of(task->model);
    double visits = 0;
    const chimera_result result =
        forest.count > 1 ? check_forest(host, task->model, &forest, &visits) : CHIMERA_OK;
    estimate->seconds = SECONDS_PER_VISIT * visits;
    forest_free(&forest);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "blocks"),
                  .summary = "exact where constraints form small blocks in a chain or a tree, as "
                             "the periods of a plan do",
                  .flags = CHIMERA_EXACT | CHIMERA_COUNTS_WORK | CHIMERA_TAKES_HARD_CONSTRAINTS,
                  .results_revision = 1,
                  .solve = solve,
                  .estimate = estimate};
