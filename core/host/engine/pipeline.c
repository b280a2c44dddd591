#include "host/engine/pipeline.h"

#include "host/engine/solver_call.h"
#include "host/engine/split.h"
#include "lib/base/clock.h"
#include "lib/model/energy.h"

#include <math.h>

void pipeline_configure(struct frame *frame, const struct solve_step *step, double target)
{
    chimera_task *task = &frame->task;
    double now = frame->search ? frame_now(frame) : 0; /* a dry run has no search */
    frame->deadline = fmin(frame->deadline, now + solve_step_time_limit(step));
    frame->given_tolerance = solve_step_tolerance(step, task->model);
    if (!isnan(frame->given_tolerance))
        frame->tolerance_share = 0;
    if (!frame->parent || settings_get(&step->keys, "threads")->node)
        task->threads = (int32_t)solve_step_key(step, "threads")->integer;
    if (!frame->parent)
        task->memory_limit = solve_step_key(step, "memory_limit")->integer;
    if (!isnan(target)) {
        frame->target_objective = target;
        task->has_target = true;
        task->target = energy_of_objective(task->model, target);
    }
    const chimera_value *given = solve_step_key(step, "target");
    struct long_decimal whole;
    if (fabs(target) >= EXACT_INTEGER_LIMIT && given->is_set &&
        long_decimal_parse_whole(given->text, &whole)) {
        frame->long_target = whole;
        task->target =
            -energy_over_objective(task->model, exact_objective_at(task->model, 0), whole);
    }
}

static chimera_result solve_transformed(struct frame *outer, const struct solve_step *step,
                                        const struct chain *chain, json_t **statistics,
                                        struct error *error)
{
    struct frame frame;
    frame_start(&frame, outer->search, outer, chain->result);
    frame.chain = chain;
    frame.passes_states = frame.passes_samples = true;
    if (chain->keeps_optimum) {
        frame.passes_bounds = true;
        frame.energy_scale = chain->energy_scale;
        frame.energy_shift = chain->energy_shift;
        frame.task.target = chain_result_energy(chain, outer->task.target);
        frame.keeps_every_digit = chain->keeps_every_digit;
        frame.tolerance_share = 1 / chain->energy_scale;
    }
    int8_t *start = outer->task.start ? chain_project(chain, outer->task.start) : NULL;
    frame.task.start = start;
    chimera_result result = chain->split_components
                                ? split_solve(&frame, &step->solver, statistics, error)
                                : solver_call(&frame, &step->solver, statistics, error);
    frame_finish(&frame);
    free(start);
    return result;
}

chimera_result pipeline_run(struct frame *frame, const struct solve_step *step, json_t *details,
                            struct error *error)
{
    /* A sampler's result is what it sampled. */
    if (frame->task.start && !(step->solver.plugin->descriptor.flags & CHIMERA_SAMPLER))
        frame_report_state(frame, frame->task.start);
    json_t *statistics = NULL, *transforms = json_array();
    struct chain chain = {0};
    chimera_result result = CHIMERA_OK;
    if (step->transforms.count == 0) {
        result = solver_call(frame, &step->solver, &statistics, error);
    } else {
        chain_start(&chain, frame->task.model);
        chain.deadline = wall_seconds() + frame->deadline - frame_now(frame);
        result = chain_extend(&chain, &step->transforms, frame->search->registry, frame->task.seed,
                              error);
        if (result == CHIMERA_OK)
            result = solve_transformed(frame, step, &chain, &statistics, error);
        else if (frame->best && frame_now(frame) >= frame->deadline)
            result = CHIMERA_OK; /* the start state stands */
    }
    chain_describe(&chain, transforms);
    chain_free(&chain);
    json_object_set_new(details, "statistics", statistics ? statistics : json_object());
    json_object_set_new(details, "transforms", transforms);
    return result;
}
