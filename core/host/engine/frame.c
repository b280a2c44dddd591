#include "host/engine/frame.h"

#include "host/base/json_text.h"
#include "host/process/interrupt.h"
#include "lib/base/clock.h"
#include "lib/base/decimal.h"
#include "lib/base/random.h"
#include "lib/model/energy.h"
#include "lib/model/gap.h"
#include "lib/model/wide_form.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#define NANOSECONDS 1e9 /* in a second */

void search_send(struct search *search, enum message_type type, double number, const void *payload,
                 size_t size)
{
    if (getpid() != search->process)
        return;
    pthread_mutex_lock(&search->lock);
    struct message message = {type, (uint32_t)size, run_clock_seconds(&search->clock), number};
    channel_send(search->descriptor, message, payload);
    pthread_mutex_unlock(&search->lock);
}

void frame_start(struct frame *frame, struct search *search, struct frame *parent,
                 const chimera_model *model)
{
    *frame = (struct frame){.search = search,
                            .parent = parent,
                            .deadline = parent ? parent->deadline : INFINITY,
                            .attachments = parent ? parent->attachments : NULL,
                            .energy_scale = 1,
                            .given_tolerance = NAN,
                            .target_objective = NAN,
                            .claimed_gap = INFINITY,
                            .energy = INFINITY,
                            .bound = -INFINITY};
    frame->task = parent ? parent->task : (chimera_task){.server = -1};
    frame->task.struct_size = sizeof frame->task;
    frame->task.is_whole_problem =
        !parent || (parent->task.is_whole_problem && parent->task.model == model);
    frame->task.model = model;
    frame->task.target = -INFINITY;
    frame->task.start = NULL;
    frame->task.lowest = 0;
    frame->task.wants_degeneracy = false;
}

void frame_finish(struct frame *frame)
{
    if (frame->attachment)
        fwrite(frame->attachment, 1, frame->attachment_size, frame->attachments);
    free(frame->attachment);
    free(frame->best);
}

void frame_attach(struct frame *frame, const void *bytes, size_t size)
{
    while (frame->parent->attachments == frame->attachments &&
           frame->parent->task.model == frame->task.model)
        frame = frame->parent;
    free(frame->attachment);
    frame->attachment = duplicate(bytes, size, 1);
    frame->attachment_size = size;
}

void search_note_plugins(struct search *search, const struct steps *steps)
{
    for (size_t i = 0; i < steps->count; i++) {
        const struct plugin *plugin = steps->items[i].plugin;
        char *name = format_text("%s/%s", kind_name(plugin->kind), plugin->name);
        json_object_set_new(search->inner_plugins, name, json_of_text(plugin->revision));
        free(name);
    }
}

void search_fault(struct search *search, const char *cause)
{
    pthread_mutex_lock(&search->lock);
    if (!search->has_fault)
        error_format(&search->fault, "%s", cause);
    search->has_fault = true;
    pthread_mutex_unlock(&search->lock);
}

static bool check_state(struct frame *frame, const int8_t *state)
{
    bool is_valid = state && first_invalid_spin(frame->task.model, state) == CHIMERA_NONE;
    if (!is_valid)
        search_fault(frame->search, "a state was reported whose spins are not all -1 or 1");
    return is_valid;
}

/* The caller frees it. */
static int8_t *parent_state(const struct frame *frame, const int8_t *state, struct chance *chance)
{
    if (frame->chain)
        return chain_restore_sample(frame->chain, state, frame->chain->tally, chance);
    const struct frame *parent = frame->parent;
    int8_t *whole = duplicate(frame->parent_spins ? parent->best : state,
                              (size_t)parent->task.model->spin_count, 1);
    for (int32_t spin = 0; frame->parent_spins && spin < frame->task.model->spin_count; spin++)
        whole[frame->parent_spins[spin]] = state[spin];
    return whole;
}

/* In the parent's energy: what a bound loses on its way there, since new weights are rounded. */
static double rounding_to_parent(const struct frame *frame)
{
    const chimera_model *own = frame->task.model, *outer = frame->parent->task.model;
    if (own == outer)
        return 0;
    return frame->energy_scale * energy_rounding(own) +
           (outer->integers ? 4 * DBL_EPSILON * outer->total_weight : energy_rounding(outer));
}

static double tolerance_of(const struct frame *frame, bool is_widest)
{
    const chimera_model *model = frame->task.model;
    is_widest |= frame->takes_widest_tolerance;
    if (frame->parent && frame->tolerance_share > 0) {
        double lost = frame->keeps_every_digit ? 0 : rounding_to_parent(frame);
        return frame->tolerance_share * fmax(tolerance_of(frame->parent, is_widest) - lost, 0);
    }
    /* The objective's size is taken a little short, so that the record agrees. */
    double size = fabs(model->offset + model->objective_scale * frame->energy);
    size = fmax(0.999 * size - energy_rounding(model), 0);
    return tolerance_at(model, frame->given_tolerance, is_widest ? INFINITY : size);
}

double frame_tolerance(const struct frame *frame)
{
    return tolerance_of(frame, false);
}

/* Where doubles cannot close the gap at all, a solver should not search as if they could. */
double frame_allowed_gap(const struct frame *frame)
{
    double rounding = energy_rounding(frame->task.model), tolerance = frame_tolerance(frame);
    if (tolerance < 2 * rounding)
        tolerance = resolvable_gap(frame->task.model);
    return tolerance - rounding;
}

double frame_gap(const struct frame *frame)
{
    return fmin(proven_gap(frame->task.model, frame->bound, frame->energy), frame->claimed_gap);
}

/* Large penalties make the two energies differ by a huge shift, so this goes by exact objectives.
 */
static void pass_relaxed_bound_up(const struct frame *frame)
{
    struct frame *parent = frame->parent;
    const chimera_model *own = frame->task.model, *outer = parent->task.model;
    if (!isfinite(frame->energy) || wide_unit(own).denominator > 1)
        return;
    const struct long_decimal objective = model_score(own, frame->best).exact;
    const double lost = frame->keeps_every_digit
                            ? 2 * (wide_error(outer) + frame->energy_scale * wide_error(own))
                            : rounding_to_parent(frame),
                 gap = frame->energy_scale * frame_gap(frame) * (1 + 4 * DBL_EPSILON) + lost,
                 energy = -energy_over_objective(outer, exact_objective_at(outer, 0), objective);
    frame_report_bound(parent,
                       energy - gap - 2 * DBL_EPSILON * fabs(energy) - energy_rounding(outer));
    if (isfinite(parent->energy)) {
        double above =
            energy_over_objective(outer, model_score(outer, parent->best).exact, objective);
        frame_report_gap(parent, fmax(above + gap, 0));
    }
}

static void pass_bound_up(const struct frame *frame)
{
    struct frame *parent = frame->parent;
    const chimera_model *own = frame->task.model, *outer = parent->task.model;
    double bound = tighten_bound(own, frame->bound, frame->energy), gap = frame_gap(frame);
    double mapped = decimal_sum(frame->energy_shift, frame->energy_scale * bound);
    /* A proved state restores to an optimal one, which the rounding of the bound must not hide. */
    bool is_proof = frame->chain && own->integers && gap == 0 &&
                    fabs(mapped - parent->energy) <= 1e-15 * outer->total_weight;
    if (own == outer && isfinite(frame->claimed_gap))
        frame_report_gap(parent, frame->claimed_gap);
    else if (frame->chain && frame->keeps_every_digit && isfinite(gap + parent->energy))
        frame_report_gap(parent, frame->energy_scale * gap + 2 * wide_error(outer));
    frame_report_bound(parent, is_proof ? parent->energy : mapped - rounding_to_parent(frame));
}

/* Energies decide, unless they are too coarse and the objective is at hand. */
static bool is_at_target(const struct frame *frame, double tolerance)
{
    const chimera_model *model = frame->task.model;
    if (frame->long_target.mantissa != 0)
        return energy_over_objective(model, model_score(model, frame->best).exact,
                                     frame->long_target) <= tolerance;
    if (reaches_target(model, frame->energy, frame->task.target, tolerance))
        return true;
    if (isnan(frame->target_objective) ||
        frame->energy - frame->task.target > tolerance + energy_rounding(model))
        return false;
    double above = model_objective(model, frame->best) - frame->target_objective;
    return above / model->objective_scale <= tolerance;
}

/* After the state or the bound has improved. */
static void review(struct frame *frame)
{
    if (bound_is_refuted(frame->task.model, frame->bound, frame->energy)) {
        search_fault(frame->search, FALSE_BOUND_MESSAGE);
        return;
    }
    if (frame->parent && frame->passes_bounds && frame->bound == INFINITY)
        frame_report_bound(frame->parent, INFINITY);
    else if (frame->parent && frame->passes_bounds && isfinite(frame->bound))
        (frame->is_relaxation ? pass_relaxed_bound_up : pass_bound_up)(frame);
    double tolerance = frame_tolerance(frame);
    const bool has_census = (frame->has_lowest || frame->task.lowest == 0) &&
                            (frame->has_degeneracy || !frame->task.wants_degeneracy);
    frame->is_closed = frame->bound == INFINITY ||
                       (isfinite(frame->energy) && frame_gap(frame) <= tolerance && has_census);
    frame->is_at_target =
        isfinite(frame->energy) && isfinite(frame->task.target) && is_at_target(frame, tolerance);
}

/* Returns whether the state is the best so far. */
static bool keep_if_better(struct frame *frame, const int8_t *state, double energy,
                           struct infeasibility infeasibility)
{
    const chimera_model *model = frame->task.model;
    if (frame->best && !(infeasibility.broken_count > 0
                             ? infeasibility_compare(infeasibility, frame->infeasibility) < 0
                             : state_is_better(model, state, energy, frame->best, frame->energy)))
        return false;
    if (isfinite(frame->claimed_gap) &&
        energy_saved(model, frame->best, state) > frame->claimed_gap)
        search_fault(frame->search, FALSE_BOUND_MESSAGE);
    free(frame->best);
    frame->best = duplicate(state, (size_t)model->spin_count, 1);
    frame->energy = energy;
    frame->infeasibility = infeasibility;
    frame->seconds_to_best = frame_now(frame);
    return true;
}

/* `reads` is 0 for a state that is no sample. */
static double offer(struct frame *frame, const int8_t *state, int64_t reads);

/* Returns how many of the reads went up: one of `draws` shares, if chance had a part in the way
 * back. */
static int64_t pass_share_up(struct frame *frame, const int8_t *state, int64_t reads, int64_t draws,
                             bool is_better)
{
    uint64_t earlier_reads = frame->chain ? (uint64_t)frame->chain->tally->reads : 0;
    struct chance chance = {random_derive(frame->task.seed, earlier_reads)};
    int8_t *lifted = parent_state(frame, state, reads > 0 ? &chance : NULL);
    int64_t share = chance.is_used ? reads / draws : reads;
    const struct frame *parent = frame->parent;
    const double earlier_best = parent->energy;
    double lifted_energy = offer(frame->parent, lifted, share);
    if (frame->chain) {
        /* Of two states that restore equally well, the better one is described. */
        bool is_kept =
            isfinite(parent->energy)
                ? lifted_energy < earlier_best || (lifted_energy == earlier_best && is_better)
                : parent->best &&
                      memcmp(lifted, parent->best, (size_t)parent->task.model->spin_count) == 0;
        if (is_kept)
            tally_keep(frame->chain->tally);
        tally_count(frame->chain->tally, share);
    }
    free(lifted);
    return share;
}

static void pass_state_up(struct frame *frame, const int8_t *state, int64_t reads, bool is_better)
{
    enum { MOST_DRAWS = 10000 };
    int64_t reads_left = frame->passes_samples ? reads : 0;
    /* After a transform that may not keep the optimum, a worse state can be the better one. */
    bool may_matter_above = is_better || !frame->passes_bounds || frame->is_relaxation;
    if (!may_matter_above && reads_left == 0)
        return;
    int64_t draws = reads_left < MOST_DRAWS ? reads_left : MOST_DRAWS;
    do
        reads_left -= pass_share_up(frame, state, reads_left, draws--, is_better);
    while (reads_left > 0);
}

static void send_state(struct frame *root, const int8_t *state, int64_t reads)
{
    search_send(root->search, reads > 0 ? MESSAGE_SAMPLE : MESSAGE_STATE, (double)reads, state,
                (size_t)root->task.model->spin_count);
}

static double offer(struct frame *frame, const int8_t *state, int64_t reads)
{
    if (!check_state(frame, state))
        return INFINITY;
    const struct infeasibility infeasibility = infeasibility_of(frame->task.model, state);
    const double energy =
        infeasibility.broken_count > 0 ? INFINITY : model_energy(frame->task.model, state);
    pthread_mutex_lock(&frame->search->lock);
    const struct frame *relaxed = frame->is_relaxation ? frame->parent : NULL;
    const double relaxed_best = relaxed ? relaxed->energy : 0;
    bool is_better = keep_if_better(frame, state, energy, infeasibility);
    if (frame->parent && frame->passes_states)
        pass_state_up(frame, state, reads, is_better);
    else if (!frame->parent && (is_better || reads > 0))
        send_state(frame, state, reads);
    if (is_better || (relaxed && relaxed->energy < relaxed_best))
        review(frame);
    pthread_mutex_unlock(&frame->search->lock);
    return energy;
}

double frame_report_state(struct frame *frame, const int8_t *state)
{
    return offer(frame, state, 0);
}

void frame_report_sample(struct frame *frame, const int8_t *state, int64_t count)
{
    if (count > 0)
        offer(frame, state, count);
    else
        search_fault(frame->search, "a sample was reported with a count below 1");
}

void frame_report_bound(struct frame *frame, double bound)
{
    if (bound_leaves_no_state(frame->task.model, bound)) {
        bound = INFINITY;
    } else if (isnan(bound) || bound == INFINITY) {
        search_fault(frame->search, "a bound was reported that is not a finite number");
        return;
    }
    pthread_mutex_lock(&frame->search->lock);
    if (bound > frame->bound) {
        frame->bound = bound;
        if (!frame->parent)
            search_send(frame->search, MESSAGE_BOUND, bound, NULL, 0);
        review(frame);
    }
    pthread_mutex_unlock(&frame->search->lock);
}

void frame_report_gap(struct frame *frame, double gap)
{
    const chimera_model *model = frame->task.model;
    pthread_mutex_lock(&frame->search->lock);
    if (!isfinite(frame->energy) || !(gap >= 0 && isfinite(gap))) {
        search_fault(frame->search, "a gap was reported before any feasible state, or is no size");
    } else if (model->integers) {
        frame_report_bound(frame, frame->energy - gap);
    } else if (gap < frame_gap(frame)) {
        frame->claimed_gap = gap;
        if (!frame->parent)
            search_send(frame->search, MESSAGE_GAP, gap, NULL, 0);
        frame->bound = fmax(frame->bound, frame->energy - gap - energy_rounding(model));
        review(frame);
    }
    pthread_mutex_unlock(&frame->search->lock);
}

static bool shares_model(const struct frame *frame)
{
    return frame->parent && frame->parent->task.model == frame->task.model;
}

void frame_report_lowest(struct frame *frame, const int8_t *const *states, size_t count)
{
    if (frame->task.lowest == 0 || frame->has_lowest || count == 0)
        return;
    pthread_mutex_lock(&frame->search->lock);
    frame->has_lowest = true;
    if (shares_model(frame) && frame->parent->task.lowest == frame->task.lowest)
        frame_report_lowest(frame->parent, states, count);
    for (size_t i = 0; !frame->parent && i < count; i++)
        search_send(frame->search, MESSAGE_LOWEST, (double)(count - 1 - i), states[i],
                    (size_t)frame->task.model->spin_count);
    review(frame);
    pthread_mutex_unlock(&frame->search->lock);
}

void frame_report_degeneracy(struct frame *frame, const char *count)
{
    if (!frame->task.wants_degeneracy || frame->has_degeneracy)
        return;
    pthread_mutex_lock(&frame->search->lock);
    frame->has_degeneracy = true;
    if (shares_model(frame))
        frame_report_degeneracy(frame->parent, count);
    else if (!frame->parent)
        search_send(frame->search, MESSAGE_DEGENERACY, 0, count, strlen(count));
    review(frame);
    pthread_mutex_unlock(&frame->search->lock);
}

static const char *own_reason_to_stop(const struct frame *frame, double now)
{
    if (frame->is_closed || (frame->watch && frame->watch->has_dismissed))
        return "solver";
    if (frame->is_at_target)
        return "target";
    if (interrupt_count() > 0)
        return "interrupt";
    return now >= frame->deadline ? "time_limit" : NULL;
}

bool frame_should_stop(struct frame *frame)
{
    double now = frame_now(frame);
    bool stops = frame->search->has_fault;
    for (; frame; frame = frame->parent) {
        const char *reason = own_reason_to_stop(frame, now);
        if (reason && !frame->stopped_by)
            frame->stopped_by = reason;
        stops |= reason != NULL;
    }
    return stops;
}

static void give_turn(struct frame *frame, struct watch *watch)
{
    const double now = wall_seconds();
    pthread_mutex_lock(&frame->search->lock);
    if (frame->energy < (watch->state ? watch->energy : INFINITY)) {
        free(watch->state);
        watch->state = duplicate(frame->best, (size_t)frame->task.model->spin_count, 1);
        watch->energy = frame->energy;
    }
    const chimera_standing standing = {
        sizeof standing,
        watch->is_clocked ? now - watch->start : (double)watch->work_nanoseconds / NANOSECONDS,
        watch->state, frame->energy, frame->bound};
    pthread_mutex_unlock(&frame->search->lock);
    watch->has_dismissed = !watch->supervision->may_go_on(watch->supervision->context, &standing);
    watch->start += wall_seconds() - now;
}

void frame_count_work(struct frame *frame, double seconds)
{
    const double most_seconds = 1e6; /* so that no sum overflows */
    bool has_worked = seconds > 0;
    for (struct frame *above = frame; above; above = above->parent) {
        struct watch *watch = above->watch;
        if (!watch)
            continue;
        if (seconds > 0)
            watch->work_nanoseconds += (int64_t)(fmin(seconds, most_seconds) * NANOSECONDS);
        has_worked |= watch->is_clocked;
        if (has_worked && pthread_equal(pthread_self(), watch->thread) && !frame_should_stop(frame))
            give_turn(above, watch);
    }
}

bool frame_take_better_state(const struct frame *frame, int8_t *state)
{
    const struct frame *top = frame;
    while (shares_model(top))
        top = top->parent;
    pthread_mutex_lock(&frame->search->lock);
    const bool is_better = top->energy < frame->energy;
    if (is_better)
        memcpy(state, top->best, (size_t)frame->task.model->spin_count);
    pthread_mutex_unlock(&frame->search->lock);
    return is_better;
}
