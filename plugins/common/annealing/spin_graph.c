#include "common/annealing/spin_graph.h"

#include "lib/base/memory.h"
#include "lib/model/energy.h"

struct spin_graph spin_graph_of_model(const chimera_model *model)
{
    size_t spin_count = (size_t)model->spin_count, end_count = 2 * (size_t)model->edge_count;
    struct spin_graph graph = {model->spin_count,
                               (int32_t *)model->row_start,
                               (int32_t *)model->neighbours,
                               reallocate(NULL, end_count, sizeof(double)),
                               reallocate(NULL, spin_count, sizeof(double)),
                               model->has_fields,
                               model->integers != NULL,
                               true};
    for (size_t end = 0; end < end_count; end++)
        graph.couplings[end] = coupling_in_units(model, model->neighbour_edges[end]);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        graph.fields[spin] = field_in_units(model, spin);
    return graph;
}

void spin_graph_free(struct spin_graph *graph)
{
    if (!graph->has_models_rows) {
        free(graph->row_start);
        free(graph->neighbours);
    }
    free(graph->couplings);
    free(graph->fields);
}
