#include "host/engine/pipeline.h"

#include "host/engine/route.h"
#include "host/engine/solver_call.h"
#include "host/engine/split.h"
#include "lib/base/clock.h"
#include "lib/base/task_end.h"
#include "lib/model/energy.h"
#include "lib/model/model.h"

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
    task->lowest = solve_step_key(step, "lowest")->integer;
    task->wants_degeneracy = solve_step_key(step, "degeneracy")->integer;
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

/* One step at work. */
struct pipeline {
    struct reader reader;
    json_t *statistics, *transforms; /* of the latest attempt */
    bool splits_components;
};

static chimera_result solve_from(struct pipeline *pipeline, struct frame *frame,
                                 struct route route);

static void connect_to_parent(struct frame *frame, const struct chain *chain)
{
    frame->chain = chain;
    frame->passes_states = frame->passes_samples = true;
    frame->passes_bounds = chain->keeps_optimum || chain->is_relaxation;
    if (!frame->passes_bounds)
        return;
    frame->is_relaxation = !chain->keeps_optimum;
    frame->keeps_every_digit = chain->keeps_every_digit;
    if (frame->is_relaxation) {
        frame->energy_scale = chain->result->objective_scale / chain->input->objective_scale;
    } else {
        frame->energy_scale = chain->energy_scale;
        frame->energy_shift = chain->energy_shift;
        frame->task.target = chain_result_energy(chain, frame->parent->task.target);
    }
    frame->tolerance_share = 1 / frame->energy_scale;
}

static chimera_result solve_transformed(struct pipeline *pipeline, struct frame *outer,
                                        const struct chain *chain, struct route rest,
                                        bool *is_closed)
{
    struct frame frame;
    frame_start(&frame, outer->search, outer, chain->result);
    connect_to_parent(&frame, chain);
    int8_t *start = outer->task.start ? chain_project(chain, outer->task.start) : NULL;
    frame.task.start = start;
    pipeline->splits_components |= chain->split_components;
    chimera_result result = solve_from(pipeline, &frame, rest);
    *is_closed = frame.is_closed;
    frame_finish(&frame);
    free(start);
    return result;
}

/* `is_closed` says whether the transformed problem was solved to the end. */
static chimera_result solve_through(struct pipeline *pipeline, struct frame *frame,
                                    const struct steps *leg, struct route rest, bool *is_closed)
{
    struct chain chain;
    chain_start(&chain, frame->task.model);
    chain.deadline = wall_seconds() + frame->deadline - frame_now(frame);
    chain.attachments = frame->attachments;
    chimera_result result = chain_extend(&chain, leg, frame->search->registry, frame->task.seed,
                                         pipeline->reader.error);
    if (result == CHIMERA_OK)
        result = solve_transformed(pipeline, frame, &chain, rest, is_closed);
    else if (frame->best && frame_now(frame) >= frame->deadline)
        result = CHIMERA_OK; /* the start state stands */
    json_t *described = json_array();
    chain_describe(&chain, described);
    json_array_extend(described, pipeline->transforms);
    json_decref(pipeline->transforms);
    pipeline->transforms = described;
    chain_free(&chain);
    return result;
}

static bool check_takes_census(const struct plugin *solver, const struct steps *leg,
                               struct error *error)
{
    if (!(solver->descriptor.flags & CHIMERA_TAKES_CENSUS))
        return FAIL(error, "%s can neither count nor list states; auto can", solver->name);
    return leg->count == 0 ||
           FAIL(error, "states cannot be counted or listed through the transform %s",
                leg->items[0].plugin->name);
}

static chimera_result reach_solver(struct pipeline *pipeline, struct frame *frame,
                                   struct route route)
{
    const uint32_t both = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_HARD_CONSTRAINTS;
    const chimera_model *model = frame->task.model;
    const struct step *solver = &route.step->solver;
    const chimera_result result =
        (pipeline->splits_components && model_is_plain(model) ? split_solve : solver_call)(
            frame, solver, &pipeline->statistics, pipeline->reader.error);
    if (result != CHIMERA_SKIPPED || soft_constraint_count(model) == 0 || route.has_skipped_soft ||
        (solver->plugin->descriptor.flags & both) != both)
        return result;
    route.has_skipped_soft = true;
    json_decref(pipeline->statistics);
    pipeline->statistics = NULL;
    return solve_from(pipeline, frame, route);
}

static chimera_result solve_from(struct pipeline *pipeline, struct frame *frame, struct route route)
{
    const chimera_model *model = frame->task.model;
    const struct step *solver = &route.step->solver;
    struct route rest = route;
    struct steps leg;
    if (!route_advance(&rest, model, &pipeline->reader, &leg))
        return CHIMERA_FAILED;
    if (task_wants_census(&frame->task) &&
        !check_takes_census(solver->plugin, &leg, pipeline->reader.error))
        return CHIMERA_SKIPPED;
    if (leg.count == 0)
        return reach_solver(pipeline, frame, route);
    if (rest.removed)
        search_note_plugins(frame->search, &leg);
    bool is_closed = false;
    chimera_result result = solve_through(pipeline, frame, &leg, rest, &is_closed);
    /* A small penalty spares an exact solver work, but its optimum may break a constraint. */
    if (result != CHIMERA_OK || !is_closed || rest.removed != CHIMERA_TAKES_CONSTRAINTS ||
        route.wants_safe_weight || !(solver->plugin->descriptor.flags & CHIMERA_EXACT) ||
        solver->plugin->descriptor.flags & (CHIMERA_SAMPLER | CHIMERA_REMOTE) ||
        frame_should_stop(frame))
        return result;
    route.wants_safe_weight = true;
    json_array_clear(pipeline->transforms);
    json_decref(pipeline->statistics);
    pipeline->statistics = NULL;
    result = solve_from(pipeline, frame, route);
    return result == CHIMERA_SKIPPED ? CHIMERA_OK : result; /* the first attempt stands */
}

chimera_result pipeline_run(struct frame *frame, const struct solve_step *step, json_t *details,
                            struct error *error)
{
    /* A sampler's result is what it sampled. */
    if (frame->task.start && !(step->solver.plugin->descriptor.flags & CHIMERA_SAMPLER))
        frame_report_state(frame, frame->task.start);
    struct pool pool = {0};
    struct pipeline pipeline = {{&pool, frame->search->registry, "", error}, NULL, json_array()};
    chimera_result result = solve_from(&pipeline, frame, (struct route){step});
    json_object_set_new(details, "statistics",
                        pipeline.statistics ? pipeline.statistics : json_object());
    json_object_set_new(details, "transforms", pipeline.transforms);
    pool_free(&pool);
    return result;
}
