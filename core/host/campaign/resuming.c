#include "host/campaign/resuming.h"

#include "host/base/log.h"
#include "host/engine/solver_call.h"
#include "host/store/saves.h"
#include "lib/model/model_hash.h"

#include <math.h>

enum { SAVE_AUTOMATICALLY, SAVE_NEVER }; /* the choices of save_every */

/* By default the wait for a save is at least this long, this share of the run so far, and so many
 * times what the last one took. */
#define LEAST_WAIT_SECONDS 1.0
#define WAIT_SHARE_OF_RUN 0.02
#define WAIT_IN_SAVES 40
/* No save begins this close to the time limit, where it could get the solver killed. */
#define MARGIN_IN_SAVES 3

static struct {
    const struct store *store; /* NULL if nothing is saved */
    struct digest key;
    const chimera_value *every;
    struct frame *root;
    bool is_resumed;
    atomic_bool has_warned;
} saving;

/* A save has this, the run's best state if it has one, and then what the solver wrote. */
struct head {
    double seconds, cpu_seconds, seconds_to_best;
    size_t spin_count;
};

static int8_t *read_head(FILE *file, struct head *head)
{
    if (fread(head, sizeof *head, 1, file) != 1)
        *head = (struct head){0};
    int8_t *state = allocate(head->spin_count, 1);
    if (head->spin_count > 0 && fread(state, head->spin_count, 1, file) == 1)
        return state;
    free(state);
    return NULL;
}

static int8_t *read_latest_head(struct head *latest)
{
    size_t count = 0;
    struct digest *names = save_names(saving.store, saving.key, &count);
    int8_t *best = NULL;
    for (size_t i = 0; i < count; i++) {
        FILE *file = save_open(saving.store, saving.key, names[i].hex);
        if (!file)
            continue;
        struct head head;
        int8_t *state = read_head(file, &head);
        fclose(file);
        if (head.seconds > latest->seconds) {
            free(best);
            best = state;
            *latest = head;
        } else {
            free(state);
        }
    }
    free(names);
    return best;
}

static void add_time(struct run_clock *clock, double seconds, double cpu_seconds)
{
    run_clock_count(clock, seconds, cpu_seconds);
    run_clock_release(clock);
}

void resume_run(struct frame *root, const struct run *run, const struct store *store)
{
    saving.every = solve_step_key(run->step, "save_every");
    const bool may_save = store->folder && saving.every->choice != SAVE_NEVER;
    saving.store = may_save ? store : NULL;
    saving.key = run->save_key;
    saving.root = root;
    struct head head = {0};
    int8_t *state = may_save ? read_latest_head(&head) : NULL;
    /* Work that has taken longer than this run may is left for a later one. */
    if (head.seconds >= root->deadline)
        saving.store = NULL;
    saving.is_resumed = saving.store && head.seconds > 0;
    if (!saving.is_resumed) {
        free(state);
        return;
    }
    add_time(&root->search->clock, head.seconds_to_best, head.cpu_seconds);
    if (state)
        frame_report_state(root, root->task.start = state);
    add_time(&root->search->clock, head.seconds - head.seconds_to_best, 0);
    const double times[] = {head.seconds, head.cpu_seconds};
    search_send(root->search, MESSAGE_RESUMED, 0, times, sizeof times);
}

/* One run may call a solver on several models, and on one model with several aims. */
static struct digest name_of_save(chimera_host *host)
{
    const struct frame *frame = frame_of(host);
    bool aims[] = {frame->task.is_whole_problem, frame->attachments != NULL, false};
    for (const struct frame *above = frame; above; above = above->parent)
        aims[COUNT_OF(aims) - 1] |= above->takes_widest_tolerance;
    struct hash hash = hash_start();
    step_hash(call_of(host)->step, &hash);
    hash_bytes(&hash, aims, sizeof aims);
    hash_model(&hash, frame->task.model);
    return hash_digest(hash);
}

static bool is_save_due(chimera_host *host)
{
    const struct solver_context *context = context_of(host);
    const double now = frame_now(context->frame), cost = context->save_cost;
    const double wait = saving.every->choice == SAVE_AUTOMATICALLY
                            ? fmax(fmax(LEAST_WAIT_SECONDS, WAIT_SHARE_OF_RUN * context->last_save),
                                   WAIT_IN_SAVES * cost)
                            : saving.every->real;
    return saving.store && now > context->last_save + wait &&
           now + MARGIN_IN_SAVES * cost < saving.root->deadline;
}

struct writing {
    void (*write)(FILE *stream, void *context);
    void *context;
};

static void write_save(FILE *stream, void *context)
{
    const struct writing *writing = context;
    struct frame *root = saving.root;
    pthread_mutex_lock(&root->search->lock);
    const struct head head = {frame_now(root), run_clock_cpu_seconds(&root->search->clock),
                              root->seconds_to_best,
                              root->best ? (size_t)root->task.model->spin_count : 0};
    fwrite(&head, sizeof head, 1, stream);
    if (root->best)
        fwrite(root->best, 1, head.spin_count, stream);
    pthread_mutex_unlock(&root->search->lock);
    writing->write(stream, writing->context);
}

static void save_work(chimera_host *host, void (*write)(FILE *stream, void *context), void *context)
{
    if (!saving.store)
        return;
    const double start = frame_now(saving.root);
    struct error error;
    if (!save_write(saving.store, saving.key, name_of_save(host).hex, write_save,
                    &(struct writing){write, context}, &error) &&
        !atomic_exchange(&saving.has_warned, true))
        log_message(LOG_WARNING, "the run goes on without a save: %s", error.message);
    context_of(host)->last_save = frame_now(saving.root);
    context_of(host)->save_cost = context_of(host)->last_save - start;
}

/* A run that has not been resumed finds none, so that its course does not depend on the clock. */
static FILE *open_saved_work(chimera_host *host)
{
    FILE *file =
        saving.is_resumed ? save_open(saving.store, saving.key, name_of_save(host).hex) : NULL;
    if (file)
        free(read_head(file, &(struct head){0}));
    return file;
}

void add_saving_services(chimera_host *host)
{
    context_of(host)->last_save = frame_now(frame_of(host));
    host->is_save_due = is_save_due;
    host->save_work = save_work;
    host->open_saved_work = open_saved_work;
}
