#include "host/engine/inner_solver.h"

#include "host/engine/pipeline.h"
#include "host/engine/solver_call.h"
#include "host/options/yaml_tree.h"
#include "lib/base/clock.h"
#include "lib/base/task_end.h"
#include "lib/model/gap.h"

#include <math.h>

enum { MAX_FRAME_DEPTH = 32 };

static bool read_inner_step(const struct frame *outer, const char *text, struct pool *pool,
                            struct solve_step *step, struct error *error)
{
    int depth = 0;
    for (const struct frame *frame = outer->parent; frame; frame = frame->parent)
        if (++depth > MAX_FRAME_DEPTH)
            return FAIL(error, "solvers run each other more than %d deep", MAX_FRAME_DEPTH);
    const struct reader reader = {pool, outer->search->registry, "", error};
    const struct node *node = yaml_read_text(pool, "run_solver", text, error);
    if (!node || !solve_step_read(&reader, node, step))
        return false;
    static const char *const outer_keys[] = {"start", "repeat", "sets", "memory_limit",
                                             "save_every"};
    for (size_t i = 0; i < COUNT_OF(outer_keys); i++)
        if (settings_get(&step->keys, outer_keys[i])->node)
            return FAIL(error, "run_solver does not take the key '%s'", outer_keys[i]);
    if (solve_step_wants_best_known(step))
        return FAIL(error, "run_solver takes only a number as its target");
    /* It would get no claim on the run, and a stand-in's results no label. */
    return !(step->solver.plugin->descriptor.flags & CHIMERA_REMOTE) ||
           FAIL(error, "run_solver cannot run %s, which is remote", step->solver.plugin->name);
}

/* The record lists only the outer step's transforms, so these stand among the solver's figures. */
static json_t *statistics_with_transforms(const json_t *details)
{
    json_t *statistics = json_object_get(details, "statistics"), *transform = NULL;
    size_t index = 0;
    json_array_foreach (json_object_get(details, "transforms"), index, transform) {
        json_t *own = json_object_get(transform, "statistics");
        if (json_object_size(own) > 0)
            json_object_set(statistics, json_string_value(json_object_get(transform, "use")), own);
    }
    return statistics;
}

static void run_inner_step(chimera_host *host, const struct solve_step *step,
                           const chimera_model *model, const int8_t *start,
                           const chimera_supervision *supervision)
{
    struct solver_context *context = context_of(host);
    struct frame *outer = context->frame, frame;
    search_note_plugins(outer->search, &(struct steps){(struct step *)&step->solver, 1});
    search_note_plugins(outer->search, &step->transforms);
    frame_start(&frame, outer->search, outer, model);
    if (model == outer->task.model) {
        frame.passes_states = frame.passes_bounds = true;
        frame.passes_samples = call_of(host)->step->plugin->descriptor.flags & CHIMERA_SAMPLER;
        frame.tolerance_share = 1;
    }
    struct watch watch = {supervision, pthread_self(),
                          !(step->solver.plugin->descriptor.flags & CHIMERA_COUNTS_WORK),
                          wall_seconds()};
    frame.watch = supervision->may_go_on ? &watch : NULL;
    frame.attachments = supervision->attachments ? supervision->attachments : frame.attachments;
    const chimera_value *target = solve_step_key(step, "target");
    const chimera_value *seed = solve_step_key(step, "seed");
    frame.task.start = start;
    frame.task.has_target = false;
    frame.task.server = -1;
    frame.task.seed = seed->is_set ? (uint64_t)seed->integer : outer->task.seed;
    pipeline_configure(&frame, step, target->is_set && target->choice < 0 ? target->real : NAN);
    json_t *details = json_object();
    struct error error = {""};
    chimera_result result = pipeline_run(&frame, step, details, &error);
    json_object_set(call_of(host)->statistics, step->label, statistics_with_transforms(details));
    json_decref(details);
    free((void *)context->answer.state); /* of a solver that the watch has run */
    context->answer_error = error;
    context->answer =
        (chimera_answer){sizeof(chimera_answer),
                         result,
                         context->answer_error.message,
                         frame.best,
                         frame.energy,
                         tighten_bound(model, frame.bound, frame.energy),
                         frame.is_closed && isfinite(frame.energy) && !frame.search->has_fault};
    frame.best = NULL;
    free(watch.state);
    frame_finish(&frame);
}

const chimera_answer *supervise_inner_solver(chimera_host *host, const char *text,
                                             const chimera_model *model, const int8_t *start,
                                             const chimera_supervision *supervision)
{
    struct solver_context *context = context_of(host);
    const int8_t *earlier_state = context->answer.state; /* may be this call's start */
    context->answer_error.message[0] = '\0';
    context->answer = (chimera_answer){sizeof(chimera_answer),
                                       CHIMERA_FAILED,
                                       context->answer_error.message,
                                       NULL,
                                       INFINITY,
                                       -INFINITY};
    struct pool pool = {0};
    struct solve_step step = {0};
    if (read_inner_step(context->frame, text, &pool, &step, &context->answer_error))
        run_inner_step(host, &step, model, start, supervision);
    pool_free(&pool);
    free((void *)earlier_state);
    return &context->answer;
}

const chimera_answer *run_inner_solver(chimera_host *host, const char *text,
                                       const chimera_model *model, const int8_t *start)
{
    return supervise_inner_solver(host, text, model, start, &(chimera_supervision){0});
}

static chimera_result estimate_step(chimera_host *host, const struct step *solver,
                                    chimera_estimate *estimate)
{
    struct call *caller = call_of(host), call;
    const chimera_task task = task_of_frame(frame_of(host));
    if (!solver->plugin->descriptor.estimate ||
        (task_wants_census(&task) && !(solver->plugin->descriptor.flags & CHIMERA_TAKES_CENSUS)))
        return host->skip(host, "%s gives no estimate for this task", solver->plugin->name);
    if (!check_takes_model(solver->plugin, task.model, &caller->error))
        return CHIMERA_SKIPPED;
    call_start(&call, solver, caller->registry);
    const chimera_result result = solver->plugin->descriptor.estimate(&call.host, &task, estimate);
    call_succeeded(&call, result, &caller->error);
    call_finish(&call);
    return result;
}

chimera_result estimate_inner_solver(chimera_host *host, const char *text,
                                     chimera_estimate *estimate)
{
    struct pool pool = {0};
    struct solve_step step = {0};
    const chimera_result result =
        read_inner_step(frame_of(host), text, &pool, &step, &call_of(host)->error)
            ? estimate_step(host, &step.solver, estimate)
            : CHIMERA_FAILED;
    pool_free(&pool);
    return result;
}

const char *added_solver_at(chimera_host *host, size_t index)
{
    return registry_added_solver(call_of(host)->registry, index);
}
