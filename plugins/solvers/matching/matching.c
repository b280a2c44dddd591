/* Ground states of flat lattices without fields, by a cheapest perfect matching of their faces. */
#include "common/search/incumbent.h"
#include "common/search/traits.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/base/task_end.h"
#include "rigid_edges.h"

#include <string.h>

/* A torus has two. Each can cost a matching in every attempt. */
enum { MOST_MISSING_CYCLES = 8 };

static const chimera_option options[] = {
    {"patience", CHIMERA_OPTION_INTEGER, "20",
     "on a torus, give up after so many attempts in a row have found no better state", 0, 1e15},
    {0}};

struct search {
    struct relaxation relaxation;
    struct incumbent incumbent;
    struct random random;
    int8_t *state;               /* the latest, from spread_spins */
    int32_t *queue, *edge_to;    /* of spread_spins, by spin */
    bool *is_broken, *reference; /* by edge: the latest solution, and one that a bias refers to */
    bool *is_affected;
};

/* Sets the spins breadth first from a random one, so that the edges are broken as given. It uses
 * only the usable edges, or all for NULL. Returns the first that it cannot set right, which closes
 * a cycle that no state can follow; or CHIMERA_NONE. */
static int32_t spread_spins(struct search *search, const bool *is_broken, const bool *is_usable)
{
    const chimera_model *model = search->incumbent.model;
    int8_t *state = memset(search->state, 0, (size_t)model->spin_count);
    int32_t seed = (int32_t)random_below(&search->random, (uint32_t)model->spin_count);
    int32_t conflict = CHIMERA_NONE;
    for (int32_t done = 0, count = 0; done < model->spin_count; done++) {
        if (done == count) {
            while (state[seed] != 0)
                seed = (seed + 1) % model->spin_count;
            state[search->queue[count++] = seed] = 1;
            search->edge_to[seed] = CHIMERA_NONE;
        }
        int32_t spin = search->queue[done];
        for (int32_t i = model->row_start[spin]; i < model->row_start[spin + 1]; i++) {
            int32_t neighbour = model->neighbours[i], edge = model->neighbour_edges[i];
            bool are_equal = (model->edges[edge].coupling > 0) == is_broken[edge];
            int8_t wanted = (int8_t)(are_equal ? state[spin] : -state[spin]);
            if (is_usable && !is_usable[edge])
                continue;
            if (state[neighbour] == 0) {
                state[search->queue[count++] = neighbour] = wanted;
                search->edge_to[neighbour] = edge;
            } else if (state[neighbour] != wanted && conflict == CHIMERA_NONE) {
                conflict = edge;
            }
        }
    }
    return conflict;
}

static void affect_path_to_seed(struct search *search, int32_t spin)
{
    const chimera_edge *edges = search->incumbent.model->edges;
    for (int32_t edge; (edge = search->edge_to[spin]) != CHIMERA_NONE;
         spin ^= edges[edge].u ^ edges[edge].v)
        search->is_affected[edge] = true;
}

/* Pins cycles that the faces miss to their values in `current`, until the solution is a state. That
 * is the best one with those values, and replaces `current`. Returns false if the host stops it. */
static bool improve_around_pins(struct search *search, const bool *relaxed, int8_t *current)
{
    const chimera_model *model = search->incumbent.model;
    for (int32_t edge = 0; edge < model->edge_count; edge++) {
        chimera_edge ends = model->edges[edge];
        search->reference[edge] = (ends.coupling > 0) == (current[ends.u] == current[ends.v]);
        search->is_affected[edge] = false;
    }
    struct bias pins = {search->is_affected, search->reference, true};
    for (int32_t conflict; (conflict = spread_spins(search, relaxed, NULL)) != CHIMERA_NONE;
         relaxed = search->is_broken) {
        search->is_affected[conflict] = true;
        affect_path_to_seed(search, model->edges[conflict].u);
        affect_path_to_seed(search, model->edges[conflict].v);
        long double pinned_bound;
        if (!relaxation_solve(&search->relaxation, &pins, search->is_broken, &pinned_bound))
            return false;
    }
    incumbent_offer(&search->incumbent, memcpy(current, search->state, (size_t)model->spin_count));
    return true;
}

/* If all cheapest solutions agree on a cycle that no state can follow, then every state costs more.
 * So this looks for one that differs from `relaxed` wherever none has yet, until there is none or
 * no such cycle is left. Returns whether the gap is closed. */
static bool rule_out_ties(struct search *search, const bool *relaxed)
{
    const int32_t edge_count = search->incumbent.model->edge_count;
    bool *is_constant = search->is_affected, has_changed = true;
    for (int32_t edge = 0; edge < edge_count; edge++)
        is_constant[edge] = search->relaxation.faces.of_edge[edge][0] != 0;
    struct bias nudge = {is_constant, relaxed, false};
    while (has_changed && spread_spins(search, relaxed, is_constant) != CHIMERA_NONE) {
        long double bound;
        if (!relaxation_solve(&search->relaxation, &nudge, search->is_broken, &bound))
            return false;
        spread_spins(search, search->is_broken, NULL);
        incumbent_offer(&search->incumbent, search->state);
        if (incumbent_bound(&search->incumbent, bound))
            return true;
        has_changed = false;
        for (int32_t edge = 0; edge < edge_count; edge++) {
            bool differs = is_constant[edge] && search->is_broken[edge] != relaxed[edge];
            is_constant[edge] &= !differs;
            has_changed |= differs;
        }
    }
    return false;
}

static void close_gap(struct search *search, const bool *relaxed, long double bound)
{
    struct incumbent *incumbent = &search->incumbent;
    const int64_t patience = incumbent->host->option(incumbent->host, "patience")->integer;
    spread_spins(search, relaxed, NULL);
    incumbent_offer(incumbent, search->state);
    int8_t *current = duplicate(incumbent->state, (size_t)incumbent->model->spin_count, 1);
    bool may_rule_out_ties = incumbent->step > 0;
    for (int64_t failures = 0; !incumbent_bound(incumbent, bound) && failures < patience;) {
        long double earlier = incumbent->energy;
        if (may_rule_out_ties && bound >= incumbent_cutoff(incumbent)) {
            may_rule_out_ties = false;
            if (rule_out_ties(search, relaxed))
                break;
        } else if (!improve_around_pins(search, relaxed, current)) {
            break;
        }
        failures = incumbent->energy < earlier ? 0 : failures + 1;
    }
    free(current);
}

static chimera_result run_search(struct search *search, const chimera_task *task)
{
    size_t spin_count = (size_t)task->model->spin_count,
           edge_count = (size_t)task->model->edge_count;
    search->incumbent = incumbent_start(search->relaxation.host, task);
    search->incumbent.needs_ties = false; /* the census comes after the proof */
    search->incumbent.level = -INFINITY;
    search->state = allocate(spin_count, 1);
    search->queue = allocate(2 * spin_count, sizeof(int32_t));
    search->edge_to = search->queue + spin_count;
    bool *relaxed = allocate(4 * edge_count, sizeof *relaxed);
    search->is_broken = relaxed + edge_count;
    search->reference = relaxed + 2 * edge_count;
    search->is_affected = relaxed + 3 * edge_count;
    long double bound;
    if (relaxation_solve(&search->relaxation, NULL, relaxed, &bound))
        close_gap(search, relaxed, bound);
    chimera_host *host = search->relaxation.host;
    const chimera_result result =
        task_wants_census(task) && !host->should_stop(host)
            ? take_ground_state_census(&search->relaxation, &search->incumbent, task)
            : CHIMERA_OK;
    free(relaxed);
    free(search->queue);
    free(search->state);
    incumbent_free(&search->incumbent);
    return result;
}

static chimera_result check_shape(chimera_host *host, const chimera_task *task)
{
    const chimera_model *model = task->model;
    if (task_wants_census(task) && !model->integers)
        return host->skip(host, "matching counts only with weights that have a unit");
    if (model->has_fields)
        return host->skip(host, "matching needs a problem without fields");
    if (model->edge_count > 3 * ((int64_t)model->spin_count + MOST_MISSING_CYCLES))
        return host->skip(host, "matching needs a flat lattice, and this graph has too many edges");
    return CHIMERA_OK;
}

/* Finding the faces costs as much as a matching, so this goes by the neighbourhoods. A small graph
 * has small ones, flat or not. */
static chimera_result estimate(chimera_host *host, const chimera_task *task,
                               chimera_estimate *estimate)
{
    enum { LEAST_TELLING_SPINS = 500, BYTES_PER_TERM = 600 };
    const chimera_model *model = task->model;
    estimate->memory_bytes = BYTES_PER_TERM * term_count_of(model);
    if (model->spin_count > LEAST_TELLING_SPINS && !model->has_fields && is_flat(model)) {
        estimate->first_bound_seconds = SECONDS_PER_EDGE * model->edge_count;
        estimate->advantage = INFINITY;
    }
    return check_shape(host, task);
}

static chimera_result solve(chimera_host *host, const chimera_task *task)
{
    const chimera_model *model = task->model;
    if (check_shape(host, task) != CHIMERA_OK)
        return CHIMERA_SKIPPED;
    struct search search = {relaxation_make(host, model), .random = random_seeded(task->seed)};
    const struct faces *faces = &search.relaxation.faces;
    chimera_result result = CHIMERA_OK;
    if (faces->missing_count > MOST_MISSING_CYCLES && !host->should_stop(host))
        result = host->skip(host,
                            "matching needs a flat lattice, whose faces miss at most %d cycles; "
                            "those found here miss %d",
                            MOST_MISSING_CYCLES, faces->missing_count);
    else
        result = run_search(&search, task);
    host->statistic(host, "faces", faces->count - 1);
    host->statistic(host, "missing_cycles", faces->missing_count);
    host->statistic(host, "matchings", (double)search.relaxation.solved_count);
    relaxation_free(&search.relaxation);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(SOLVER, "matching"),
                  .summary = "proves flat lattices and tori without fields, by perfect matchings",
                  .options = options,
                  .flags = CHIMERA_COUNTS_WORK | CHIMERA_TAKES_CENSUS,
                  .results_revision = 2,
                  .solve = solve,
                  .estimate = estimate};
