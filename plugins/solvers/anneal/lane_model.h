/* A model's weights as whole numbers in the narrowest lanes that hold them. */
#ifndef ANNEAL_LANE_MODEL_H
#define ANNEAL_LANE_MODEL_H

#include "kernels/lanes.h"

#include <chimera/model.h>

struct lane_model {
    struct lane_graph graph;
    int lane_count;
    double unit;     /* the energy that 1 in a lane stands for */
    bool is_rounded; /* the lanes do not hold the weights exactly */
    /* Temperatures that suit the weights, in the lanes' unit. */
    double hot, cold;
};

struct lane_model lane_model_make(const chimera_model *model);
void lane_model_free(struct lane_model *lanes);

/* Uninitialised, and freed with free. */
struct block *blocks_allocate(size_t count);

void read_lane(const struct lane_model *lanes, const struct block *state, int lane, int8_t *spins);

#endif
