/* A Russian doll search. A state is the set of spins that are up, and costs its energy above that
 * of the empty set. The problem on the last spin is solved first, then on the last two, and so on.
 * Each of those optima bounds what the last spins can gain in the larger problems. */
#include "russian_dolls.h"

#include "lib/base/memory.h"
#include "lib/model/wide_form.h"

#include <assert.h>

enum { SETS_BETWEEN_CHECKS = 1 << 12 };
#define SECONDS_PER_SET 3e-8

struct search {
    chimera_host *host;
    int32_t size;
    wide_t *alone;                                 /* the cost of a spin by itself */
    wide_t pair[MOST_DOLL_SPINS][MOST_DOLL_SPINS]; /* what two add; the lower spin first */
    wide_t least_cost[MOST_DOLL_SPINS]; /* alone, plus all negative pairs with later spins */
    wide_t optimum_from[MOST_DOLL_SPINS];
    wide_t best;
    uint64_t best_set, set_count;
    bool is_stopped;
};

static void fill_costs(struct search *search, const chimera_model *model)
{
    search->alone = wide_linear_costs(model);
    for (int32_t edge = 0; edge < model->edge_count; edge++) {
        int32_t u = model->edges[edge].u, v = model->edges[edge].v;
        wide_t coupling = wide_coupling(model, edge);
        search->pair[u][v] = 4 * coupling;
        search->least_cost[u] += wide_min(4 * coupling, 0);
    }
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        search->least_cost[spin] += search->alone[spin];
}

static void report_best(const struct search *search)
{
    int8_t state[MOST_DOLL_SPINS];
    for (int32_t spin = 0; spin < search->size; spin++)
        state[spin] = search->best_set >> spin & 1 ? 1 : -1;
    search->host->report_state(search->host, state);
}

static bool must_stop(struct search *search)
{
    if (++search->set_count % SETS_BETWEEN_CHECKS == 0) {
        search->host->count_work(search->host, SETS_BETWEEN_CHECKS * SECONDS_PER_SET);
        search->is_stopped |= search->host->should_stop(search->host);
    }
    return search->is_stopped;
}

/* Adds `spin` to a set of earlier spins, and then tries the later ones. `induced` is what each spin
 * would add by its pairs with the set. */
static void extend(struct search *search, uint64_t set, wide_t cost, const wide_t *induced,
                   int32_t spin)
{
    assert(spin >= 0 && spin < MOST_DOLL_SPINS);
    set |= 1ULL << spin;
    cost += search->alone[spin] + induced[spin];
    if (cost < search->best) {
        search->best = cost;
        search->best_set = set;
    }
    if (must_stop(search))
        return;
    /* Two bounds on what the spins from `next` on can add. */
    wide_t now_induced[MOST_DOLL_SPINS], least_added[MOST_DOLL_SPINS];
    wide_t all_induced_gains = 0, all_hoped_gains = 0;
    for (int32_t next = search->size - 1; next > spin; next--) {
        now_induced[next] = induced[next] + search->pair[spin][next];
        all_induced_gains += wide_min(now_induced[next], 0);
        all_hoped_gains += wide_min(now_induced[next] + search->least_cost[next], 0);
        least_added[next] =
            wide_max(search->optimum_from[next] + all_induced_gains, all_hoped_gains);
    }
    for (int32_t next = spin + 1; next < search->size && cost + least_added[next] < search->best;
         next++)
        extend(search, set, cost, now_induced, next);
}

void search_russian_dolls(struct incumbent *incumbent)
{
    struct search *search = allocate(1, sizeof *search);
    search->host = incumbent->host;
    search->size = incumbent->model->spin_count;
    fill_costs(search, incumbent->model);
    const wide_t nothing_induced[MOST_DOLL_SPINS] = {0};
    for (int32_t first = search->size - 1; first >= 0 && !search->is_stopped; first--) {
        extend(search, 0, 0, nothing_induced, first);
        search->optimum_from[first] = search->best;
    }
    report_best(search);
    if (!search->is_stopped)
        search->host->report_gap(search->host, 2 * wide_error(incumbent->model));
    free(search->alone);
    free(search);
}
