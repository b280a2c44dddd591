#include "exact_bound.h"

#include "lib/base/memory.h"
#include "terms.h"

#include <math.h>

struct evaluation {
    struct relaxation *relaxation;
    int64_t **taken;         /* by edge: the sum of its cycles' shares */
    int64_t *cycle_minima;   /* with SHARE_BITS places */
    __int128_t *edge_minima; /* with COST_BITS places */
    chimera_host *host;
    atomic_bool is_stopped;
};

void round_share(const float *share, size_t size, int32_t *rounded)
{
    const float limit = (float)(1 << SHARE_SIZE_BITS);
    for (size_t entry = 0; entry < size; entry++) {
        float scaled = share[entry] * (1 << SHARE_BITS);
        scaled = scaled < limit ? scaled : limit;
        rounded[entry] = (int32_t)(scaled > -limit ? scaled : -limit);
    }
}

static void take_share(struct evaluation *evaluation, const struct cycle_leg *leg, int32_t *rounded)
{
    struct edge *edge = &evaluation->relaxation->edges[leg->edge];
    size_t size = edge_size(evaluation->relaxation, edge);
    int64_t *taken = evaluation->taken[leg->edge];
    round_share(leg->share.now, size, rounded);
    edge_lock(edge);
    for (size_t entry = 0; entry < size; entry++)
        taken[entry] += rounded[entry];
    edge_unlock(edge);
}

/* Any two paths with the same legs differ by at most the sizes of four shares, once they are as
 * cheap as their ends allow. So with one of them taken off, the sums stay below 2^30. */
static void evaluate_cycle(void *context, size_t index, int32_t member)
{
    (void)member;
    struct evaluation *evaluation = context;
    const struct relaxation *relaxation = evaluation->relaxation;
    const struct cycle *cycle = &relaxation->cycles[index];
    const struct states *first = &relaxation->variables[cycle->legs[0].variable].states;
    _Alignas(64) int32_t share[MAX_TABLE_SIZE] = {0}, paths[2][MAX_TABLE_SIZE] = {{0}};
    int64_t offset = 0;
    if (evaluation->host->should_stop(evaluation->host)) {
        evaluation->is_stopped = true;
        return;
    }
    for (int32_t i = 0; i < cycle->length; i++) {
        const struct edge *edge = &relaxation->edges[cycle->legs[i].edge];
        bool is_forward = edge->ends[0] == cycle->legs[i].variable;
        const struct states *from = edge_states(relaxation, edge, !is_forward),
                            *to = edge_states(relaxation, edge, is_forward);
        struct product shape = {to, from, first->width, .row_stride = is_forward ? 1 : from->width,
                                .inner_stride = is_forward ? to->width : 1};
        int32_t *costs = paths[i % 2], size = to->count * first->width;
        take_share(evaluation, &cycle->legs[i], share);
        for (int32_t entry = 0; i == 0 && entry < size; entry++)
            costs[entry] = share[entry / first->width * shape.row_stride +
                                 entry % first->width % first->count * shape.inner_stride];
        if (i > 0)
            relaxation->kernels->multiply_exactly(&shape, share, paths[(i + 1) % 2], costs);
        int32_t reference = costs[0];
        offset += reference;
        for (int32_t entry = 0; entry < size; entry++)
            costs[entry] -= reference;
    }
    int32_t least = INT32_MAX;
    for (int32_t state = 0; state < first->count; state++) {
        int32_t cost = paths[(cycle->length - 1) % 2][state * first->width + state];
        least = cost < least ? cost : least;
    }
    evaluation->cycle_minima[index] = offset + least;
}

static __int128_t in_cost_places(int64_t shares)
{
    return (__int128_t)shares * ((int64_t)1 << (COST_BITS - SHARE_BITS));
}

/* The edges from a group variable to its half-cells count towards the cell's own edge. */
static void evaluate_edge(void *context, size_t index, int32_t member)
{
    (void)member;
    struct evaluation *evaluation = context;
    const struct relaxation *relaxation = evaluation->relaxation;
    const struct edge *edge = &relaxation->edges[index];
    const struct cell *cell = &relaxation->cells[edge->ends[0] / CELL_VARIABLES];
    bool has_terms = !is_group_variable(edge->ends[0]),
         has_groups = relaxation->has_groups && (size_t)cell->edge == index;
    if (!has_terms && !is_group_variable(edge->ends[1]))
        return;

    const struct states *rows = edge_states(relaxation, edge, 0),
                        *columns = edge_states(relaxation, edge, 1);
    for (int32_t i = 0; i < rows->count; i++) {
        for (int32_t j = 0; j < columns->count; j++) {
            int64_t cost = has_terms ? edge->costs[HALF_STATES * i + j] : 0,
                    taken = evaluation->taken[index][i * columns->width + j];
            for (enum side side = VERTICAL; has_groups && side <= HORIZONTAL; side++)
                taken +=
                    evaluation
                        ->taken[cell->group_edges[side]][group_entry(relaxation, cell, side, i, j)];
            __int128_t left = cost - in_cost_places(taken);
            if (i + j == 0 || left < evaluation->edge_minima[index])
                evaluation->edge_minima[index] = left;
        }
    }
}

long double exact_bound(struct ascent *ascent)
{
    struct relaxation *relaxation = ascent->relaxation;
    struct evaluation evaluation = {relaxation, allocate(relaxation->edge_count, sizeof(int64_t *)),
                                    allocate(relaxation->cycle_count, sizeof(int64_t)),
                                    allocate(relaxation->edge_count, sizeof(__int128_t)),
                                    ascent->host};
    for (size_t i = 0; i < relaxation->edge_count; i++)
        evaluation.taken[i] =
            allocate(edge_size(relaxation, &relaxation->edges[i]), sizeof(int64_t));
    team_for(ascent->team, relaxation->cycle_count, evaluate_cycle, &evaluation);
    team_for(ascent->team, relaxation->edge_count, evaluate_edge, &evaluation);
    __int128_t sum = 0;
    for (size_t i = 0; i < relaxation->cycle_count; i++)
        sum += in_cost_places(evaluation.cycle_minima[i]);
    for (size_t i = 0; i < relaxation->edge_count; i++) {
        sum += evaluation.edge_minima[i];
        free(evaluation.taken[i]);
    }
    free(evaluation.taken);
    free(evaluation.cycle_minima);
    free(evaluation.edge_minima);
    long double bound = (long double)sum;
    if ((__int128_t)bound > sum)
        bound = nextafterl(bound, -INFINITY);
    return evaluation.is_stopped ? -INFINITY
                                 : ldexpl(bound, relaxation->scale_exponent - COST_BITS);
}
