/* A model's weights as whole numbers in the narrowest lanes that hold them. */
#ifndef ANNEALING_LANE_MODEL_H
#define ANNEALING_LANE_MODEL_H

#include "common/annealing/kernels/lanes.h"
#include "common/annealing/spin_graph.h"

struct lane_model {
    struct lane_graph graph;
    int lane_count;
    double unit;     /* the weight that 1 in a lane stands for */
    bool is_rounded; /* the lanes do not hold the weights exactly */
    /* Temperatures that suit the problem, in the lanes' unit. */
    double hot, cold;
    bool is_measured;       /* they come from local minima, because the weights mislead */
    double minima_distance; /* between those, as by state_distance */
};

/* For a sampler: whole blocks, spins in their order, and weights as exact as 32 bits allow. Its
 * unit is an energy of the model. */
struct lane_model lane_model_make(const chimera_model *model, bool may_measure);
/* For a search: half blocks, spins in an order that sweeps faster, and 16 bits where they will do.
 */
struct lane_model lane_model_for_search(const struct spin_graph *graph, bool may_measure);
void lane_model_free(struct lane_model *lanes);

/* Uninitialised, and freed with free. */
struct block *blocks_allocate(size_t count);

void read_lane(const struct lane_model *lanes, const struct block *state, int lane, int8_t *spins);

#endif
