#include "common/penalties/conflicts.h"

#include "lib/base/memory.h"
#include "lib/model/model.h"

/* h s = 2 h x - h  and  J s t = 4 J x y - 2 J x - 2 J y + J. */
bool has_only_conflicts(const chimera_model *model)
{
    const chimera_edge *edges = model->edges, *end = edges + model->edge_count;
    bool has_only = model_is_plain(model) && model->edge_count > 0;
    double *gains = allocate((size_t)model->spin_count, sizeof *gains);
    for (const chimera_edge *edge = edges; has_only && edge < end; edge++) {
        gains[edge->u] += 2 * edge->coupling;
        gains[edge->v] += 2 * edge->coupling;
        has_only = edge->coupling > 0;
    }
    for (int32_t spin = 0; has_only && spin < model->spin_count; spin++)
        gains[spin] -= 2 * model->fields[spin];
    for (const chimera_edge *edge = edges; has_only && edge < end; edge++)
        has_only = is_conflict_between(4 * edge->coupling, gains[edge->u], gains[edge->v]);
    free(gains);
    return has_only;
}
