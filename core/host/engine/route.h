/* The way from a model to a step's solver: the step's own transforms, and `penalize` or
 * `quadratize` in front of any plugin that cannot take what would reach it. */
#ifndef HOST_ROUTE_H
#define HOST_ROUTE_H

#include "host/engine/solve_step.h"

/* A place on that way. It starts with only its step set. */
struct route {
    const struct solve_step *step;
    size_t applied_count; /* of the step's transforms */
    uint32_t removed;     /* the flag of what the latest leg took out, if the host put it in */
    bool wants_safe_weight;
    bool has_skipped_soft; /* the solver has, so that it gets their penalty form */
};

/* Gives the next leg, as transforms that can form one chain, and moves the route past them. There
 * are none when it is the solver's turn. */
bool route_advance(struct route *route, const chimera_model *model, const struct reader *reader,
                   struct steps *leg);

#endif
