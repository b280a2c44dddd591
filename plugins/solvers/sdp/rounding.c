#include "rounding.h"

#include "lib/descent.h"
#include "lib/memory.h"

#include <cblas.h>

void round_by_hyperplanes(struct search *search, struct subproblem *subproblem, int count)
{
    const chimera_model *model = search->task->model;
    int8_t *state = allocate((size_t)subproblem->graph->node_count, 1);
    for (int plane = 0; plane < count; plane++) {
        float normal[MAX_RANK];
        for (int32_t i = 0; i < subproblem->rank; i++)
            normal[i] = (float)(random_fraction(&subproblem->random) -
                                random_fraction(&subproblem->random));
        /* From the last node, which stands for +1 if there are fields. */
        for (int32_t node = subproblem->graph->node_count - 1, upward = 0; node >= 0; node--) {
            literal place = subproblem->places[node];
            const float *row = subproblem->factor + (ptrdiff_t)node_of(place) * subproblem->rank;
            int side =
                (cblas_sdot(subproblem->rank, row, 1, normal, 1) < 0) != (place & 1) ? -1 : 1;
            upward = upward ? upward : side;
            state[node] = (int8_t)(side * upward);
        }
        descend(model, state);
        pthread_mutex_lock(&search->lock);
        incumbent_offer(&search->incumbent, state);
        pthread_mutex_unlock(&search->lock);
    }
    free(state);
}
