/* Inside a worker: calls a solver, and provides the services that only solvers get. */
#ifndef HOST_SOLVER_CALL_H
#define HOST_SOLVER_CALL_H

#include "host/engine/frame.h"

struct solver_context {
    struct frame *frame;
    _Atomic double next_progress;
    chimera_answer answer; /* of run_solver; its state is freed with the context */
    struct error answer_error;
    _Atomic double last_save, save_cost; /* by the run's clock; at first the call's start, and 0 */
};

static inline struct solver_context *context_of(chimera_host *host)
{
    return call_of(host)->context;
}

static inline struct frame *frame_of(chimera_host *host)
{
    return context_of(host)->frame;
}

/* What a solver would be handed now. */
chimera_task task_of_frame(const struct frame *frame);

/* `statistics` receives a new JSON object. The error explains any result but CHIMERA_OK. */
chimera_result solver_call(struct frame *frame, const struct step *solver, json_t **statistics,
                           struct error *error);

#endif
