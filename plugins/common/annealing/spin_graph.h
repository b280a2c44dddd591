/* An Ising problem as plain rows of weights: a model's, in its unit, or a contraction of one. */
#ifndef ANNEALING_SPIN_GRAPH_H
#define ANNEALING_SPIN_GRAPH_H

#include <chimera/model.h>

struct spin_graph {
    int32_t spin_count;
    int32_t *row_start, *neighbours;
    double *couplings; /* beside the neighbours, so each stands twice */
    double *fields;
    bool has_fields;
    bool is_whole;        /* all weights are whole numbers */
    bool has_models_rows; /* row_start and neighbours are only borrowed */
};

struct spin_graph spin_graph_of_model(const chimera_model *model);
void spin_graph_free(struct spin_graph *graph);

/* Its spins and the ends of its edges: what a pass over it costs. */
static inline int64_t spin_graph_size(const struct spin_graph *graph)
{
    return (int64_t)graph->spin_count + graph->row_start[graph->spin_count];
}

#endif
