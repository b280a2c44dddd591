#include "host/engine/solver_call.h"

#include "lib/base/clock.h"

#include <math.h>

#define SECONDS_BETWEEN_PROGRESS 0.05

static double report_state(chimera_host *host, const int8_t *state)
{
    return frame_report_state(frame_of(host), state);
}

static void report_bound(chimera_host *host, double energy)
{
    frame_report_bound(frame_of(host), energy);
}

static void report_gap(chimera_host *host, double gap)
{
    frame_report_gap(frame_of(host), gap);
}

static void report_lowest(chimera_host *host, const int8_t *const *states, size_t count)
{
    frame_report_lowest(frame_of(host), states, count);
}

static void report_degeneracy(chimera_host *host, const char *count)
{
    frame_report_degeneracy(frame_of(host), count);
}

static double allowed_gap(chimera_host *host)
{
    struct frame *frame = frame_of(host);
    pthread_mutex_lock(&frame->search->lock);
    double gap = frame_allowed_gap(frame);
    pthread_mutex_unlock(&frame->search->lock);
    return gap;
}

static void report_sample(chimera_host *host, const int8_t *state, int64_t count)
{
    frame_report_sample(frame_of(host), state, count);
}

static void report_read_time(chimera_host *host, double seconds)
{
    search_send(frame_of(host)->search, MESSAGE_READ_TIME, seconds, NULL, 0);
}

static void count_time(chimera_host *host, double seconds, double cpu_seconds)
{
    struct search *search = frame_of(host)->search;
    if (seconds >= 0 && cpu_seconds >= 0 && isfinite(seconds + cpu_seconds))
        run_clock_count(&search->clock, seconds, cpu_seconds);
    else
        search_fault(search, "a time was counted that is negative, or no number");
    search_send(search, MESSAGE_CLOCK, 0, NULL, 0);
}

static bool should_stop(chimera_host *host)
{
    if (!(call_of(host)->step->plugin->descriptor.flags & CHIMERA_COUNTS_WORK))
        frame_count_work(frame_of(host), 0);
    return frame_should_stop(frame_of(host));
}

static void count_work(chimera_host *host, double seconds)
{
    frame_count_work(frame_of(host), seconds);
}

static bool take_better_state(chimera_host *host, int8_t *state)
{
    return frame_take_better_state(frame_of(host), state);
}

static void progress(chimera_host *host, double fraction)
{
    double now = wall_seconds();
    if (now < context_of(host)->next_progress)
        return;
    context_of(host)->next_progress = now + SECONDS_BETWEEN_PROGRESS;
    search_send(frame_of(host)->search, MESSAGE_PROGRESS, fraction, NULL, 0);
}

chimera_task task_of_frame(const struct frame *frame)
{
    chimera_task task = frame->task;
    task.tolerance = frame_allowed_gap(frame);
    task.time_limit = fmax(frame->deadline - frame_now(frame), 0);
    task.attaches_to_caller = frame->attachments != NULL;
    return task;
}

static void solve_without_spins(struct frame *frame)
{
    const int8_t *state = &(int8_t){0};
    if (!isfinite(frame_report_state(frame, state))) {
        frame_report_bound(frame, INFINITY);
        return;
    }
    frame_report_gap(frame, 0);
    frame_report_lowest(frame, &state, 1);
    frame_report_degeneracy(frame, "1");
}

chimera_result solver_call(struct frame *frame, const struct step *solver, json_t **statistics,
                           struct error *error)
{
    if (frame->task.model->spin_count == 0) {
        solve_without_spins(frame);
        *statistics = json_object();
        return CHIMERA_OK;
    }
    double now = wall_seconds();
    struct solver_context context = {frame, now + SECONDS_BETWEEN_PROGRESS};
    struct call call;
    call_start(&call, solver, frame->search->registry);
    call.context = &context;
    call.host.report_state = report_state;
    call.host.report_bound = report_bound;
    call.host.report_sample = report_sample;
    call.host.report_read_time = report_read_time;
    call.host.should_stop = should_stop;
    call.host.progress = progress;
    call.host.allowed_gap = allowed_gap;
    call.host.report_gap = report_gap;
    call.host.count_time = count_time;
    call.host.report_lowest = report_lowest;
    call.host.report_degeneracy = report_degeneracy;
    call.host.count_work = count_work;
    call.host.take_better_state = take_better_state;
    frame->search->add_services(&call.host);
    const chimera_task task = task_of_frame(frame);
    chimera_result result = solver->plugin->descriptor.solve(&call.host, &task);
    run_clock_release(&frame->search->clock);
    if (!call_succeeded(&call, result, error) && result != CHIMERA_SKIPPED)
        result = CHIMERA_FAILED;
    *statistics = json_incref(call.statistics);
    call_finish(&call);
    free((void *)context.answer.state);
    return result;
}
