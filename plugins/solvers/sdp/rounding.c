#include "rounding.h"

#include "common/annealing/merging.h"
#include "lib/base/memory.h"
#include "lib/model/descent.h"

#include <cblas.h>
#include <string.h>

static void cut_by_hyperplane(struct subproblem *subproblem, int8_t *state)
{
    float normal[MAX_RANK];
    for (int32_t i = 0; i < subproblem->rank; i++) {
        normal[i] = (float)random_fraction(&subproblem->random);
        normal[i] -= (float)random_fraction(&subproblem->random);
    }
    /* Near the constant's own direction, few rows break. */
    if (subproblem->rows)
        cblas_saxpy(subproblem->rank, (float)(1 / (1 - random_fraction(&subproblem->random))),
                    subproblem_row(subproblem, node_of(subproblem_constant(subproblem))), 1, normal,
                    1);
    /* From the last node, which stands for +1 if there are fields. */
    for (int32_t node = subproblem->graph->node_count - 1, upward = 0; node >= 0; node--) {
        literal place = subproblem->places[node];
        const float *row = subproblem_row(subproblem, node_of(place));
        int side = (cblas_sdot(subproblem->rank, row, 1, normal, 1) < 0) != (place & 1) ? -1 : 1;
        upward = upward ? upward : side;
        state[node] = (int8_t)(side * upward);
    }
}

int8_t *state_by_hyperplane(struct subproblem *subproblem)
{
    int8_t *state = allocate((size_t)subproblem->graph->node_count, 1);
    cut_by_hyperplane(subproblem, state);
    return state;
}

static void offer_roundings(struct bnb *bnb, struct subproblem *subproblem, int count)
{
    for (int plane = 0; plane < count && (plane == 0 || !bnb->host->should_stop(bnb->host));
         plane++) {
        int8_t *state = state_by_hyperplane(subproblem);
        pthread_mutex_lock(&bnb->lock);
        incumbent_offer(&bnb->incumbent, state);
        pthread_mutex_unlock(&bnb->lock);
        free(state);
    }
}

/* The roundings mend each other's details before they meet the incumbent. A large cluster that is
 * right as a whole would otherwise lose to it. */
void round_by_hyperplanes(struct bnb *bnb, struct subproblem *subproblem, int count)
{
    if (subproblem->rows) {
        offer_roundings(bnb, subproblem, count);
        return;
    }
    size_t size = (size_t)subproblem->graph->node_count;
    int8_t *pool = allocate(size, 1), *state = allocate(size, 1);
    struct merger merger = merger_make(bnb->task->model->spin_count);
    cut_by_hyperplane(subproblem, pool);
    descend(bnb->task->model, pool);
    for (int plane = 1; plane < count && !bnb->host->should_stop(bnb->host); plane++) {
        cut_by_hyperplane(subproblem, state);
        descend(bnb->task->model, state);
        merge_into(&merger, bnb->spin_graph, pool, state);
    }
    pthread_mutex_lock(&bnb->lock);
    incumbent_merge(&bnb->incumbent, pool);
    pthread_mutex_unlock(&bnb->lock);
    merger_free(&merger);
    free(state);
    free(pool);
}
