/* Inside a worker: the search on one model, and how its findings reach the host.
 *
 * A private transform, a component and a solver run by another solver each add a frame. States and
 * bounds climb from frame to frame, and the root sends them to the host. */
#ifndef HOST_FRAME_H
#define HOST_FRAME_H

#include "host/engine/chain.h"
#include "host/engine/channel.h"
#include "host/engine/run_clock.h"
#include "lib/model/constraints.h"

#include <pthread.h>
#include <stdatomic.h>

#define FALSE_BOUND_MESSAGE "the solver claimed a bound that a known state contradicts"

/* What all frames of a run share. */
struct search {
    struct registry *registry;
    /* Adds the services that need more than a frame: the store's, and run_solver. */
    void (*add_services)(chimera_host *host);
    int descriptor;
    pid_t process; /* the only one that may use the descriptor */
    struct run_clock clock;
    pthread_mutex_t lock;  /* recursive */
    json_t *inner_plugins; /* the revision of each KIND/NAME that a solver ran */
    atomic_bool has_fault;
    struct error fault; /* a report that cannot be right */
};

/* A solver's eye on one that it runs. */
struct watch {
    const chimera_supervision *supervision;
    pthread_t thread;
    bool is_clocked; /* the solver does not count its work */
    double start;    /* in wall_seconds, and later by each pause */
    _Atomic int64_t work_nanoseconds;
    atomic_bool has_dismissed;
    int8_t *state; /* a copy of the best, which other threads may replace; the owner frees it */
    double energy;
};

struct frame {
    struct search *search;
    struct frame *parent;
    chimera_task task;
    double deadline; /* by the run's clock */

    struct watch *watch; /* or NULL */
    FILE *attachments;   /* of the nearest supervision that takes them, or NULL */
    char *attachment;    /* the last one for this model; it is written when the frame ends */
    size_t attachment_size;

    /* The way to the parent. With neither a chain nor spins, the model is the parent's own. */
    const struct chain *chain;
    const int32_t *parent_spins; /* of a component */
    bool passes_states, passes_bounds, passes_samples;
    double energy_scale, energy_shift;
    bool keeps_every_digit; /* so that a gap passes as it is, and nothing is lost on the way */
    bool is_relaxation;     /* so that bounds pass as objectives, with no shift */

    /* With a share, the tolerance is that part of the parent's. */
    double given_tolerance, tolerance_share;
    bool takes_widest_tolerance;     /* while the whole problem's objective is still unknown */
    double target_objective;         /* NAN unless the target was given for this very model */
    struct long_decimal long_target; /* the same if it is a whole number past 2^53, or else 0 */

    /* While no state is feasible, the best is the least broken, and its energy counts as INFINITY.
     * A bound of INFINITY says that none is. */
    int8_t *best;
    struct infeasibility infeasibility;
    double energy, bound, seconds_to_best;
    double claimed_gap;               /* from the best state, by report_gap */
    _Atomic(const char *) stopped_by; /* once should_stop has said so */
    bool has_lowest, has_degeneracy;
    atomic_bool is_at_target, is_closed; /* the second also needs the census, if one is wanted */
};

void search_send(struct search *search, enum message_type type, double number, const void *payload,
                 size_t size);
/* The run's key cannot know of a plugin that the step does not name, so its record has to. */
void search_note_plugins(struct search *search, const struct steps *steps);
/* Fails the run, whatever the solver returns. */
void search_fault(struct search *search, const char *cause);

/* A frame with the parent's limits and seed, which passes nothing until the caller says so.
 * `parent` is NULL for the root. */
void frame_start(struct frame *frame, struct search *search, struct frame *parent,
                 const chimera_model *model);
void frame_finish(struct frame *frame);

double frame_report_state(struct frame *frame, const int8_t *state);
void frame_report_sample(struct frame *frame, const int8_t *state, int64_t count);
void frame_report_bound(struct frame *frame, double bound);
void frame_report_gap(struct frame *frame, double gap);
void frame_report_lowest(struct frame *frame, const int8_t *const *states, size_t count);
void frame_report_degeneracy(struct frame *frame, const char *count);

/* How much better than the best state another can be. */
double frame_gap(const struct frame *frame);
/* The gap that counts as closed, and what a solver's bounds should aim at to get there. */
double frame_tolerance(const struct frame *frame);
double frame_allowed_gap(const struct frame *frame);

static inline double frame_now(const struct frame *frame)
{
    return run_clock_seconds(&frame->search->clock);
}

bool frame_should_stop(struct frame *frame);
/* Gives each watch on this frame and those above it a turn. Without work, only the clocked ones. */
void frame_count_work(struct frame *frame, double seconds);
/* As the service take_better_state. */
bool frame_take_better_state(const struct frame *frame, int8_t *state);
/* For a frame with `attachments`. */
void frame_attach(struct frame *frame, const void *bytes, size_t size);

#endif
