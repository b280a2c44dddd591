#include "host/campaign/progress.h"

#include "host/base/json_text.h"
#include "host/base/log.h"
#include "lib/base/clock.h"
#include "lib/base/names.h"
#include "lib/model/energy.h"
#include "lib/text/quantity_text.h"

#include <math.h>

enum { BAR_WIDTH = 20 };

static int json_descriptor = -1;

void progress_send_to(int descriptor)
{
    json_descriptor = descriptor;
}

static bool is_live(void)
{
    return json_descriptor >= 0 || log_has_status_line();
}

void progress_run_ended(struct progress *progress, const struct run *run,
                        const struct record *record)
{
    const chimera_record *view = &record->view;
    progress->ended++;
    if (has_result(view) && is_live())
        return;
    char *result = has_objective(view)
                       ? format_text(" %s in %s", decimal_text(view->objective).text,
                                     duration_text(view->seconds).text)
                   : has_result(view) ? format_text(" after %s", duration_text(view->seconds).text)
                                      : format_text(": %s", view->message);
    enum log_level level = view->status == CHIMERA_STATUS_FAILED ? LOG_ERROR : LOG_NOTE;
    log_message(level, "[%zu/%zu] %s, %s: %s%s", progress->ended + progress->resumed,
                progress->total, run->instance->name, run->step->shown_label,
                status_name(view->status), result);
    free(result);
}

static double fraction_done(const struct worker *worker, double now)
{
    double by_clock = (now - worker->started) / solve_step_time_limit(worker->run->step);
    return fmin(fmax(worker->outcome.progress, by_clock), 1);
}

static void print_worker(FILE *stream, const struct worker *worker)
{
    const struct outcome *outcome = &worker->outcome;
    fprintf(stream, "  %s, %s", worker->run->instance->name, worker->run->step->shown_label);
    if (outcome_is_feasible(outcome))
        fprintf(stream, ": %.10g", outcome->score.objective);
    if (isfinite(outcome->bound))
        fprintf(stream, " (bound %.10g)", objective_of_energy(outcome->model, outcome->bound));
}

static void draw_bar(const struct progress *progress, const struct supervisor *supervisor,
                     double now)
{
    size_t ended = progress->ended + progress->resumed;
    double done = (double)ended;
    for (size_t i = 0; i < supervisor->slot_count; i++)
        if (supervisor->workers[i].run)
            done += fraction_done(&supervisor->workers[i], now);
    struct text_builder line;
    FILE *stream = text_builder_open(&line);
    fputc('[', stream);
    for (int cell = 0; cell < BAR_WIDTH; cell++)
        fputc(cell + 0.5 < BAR_WIDTH * done / (double)progress->total ? '#' : '.', stream);
    fprintf(stream, "] %zu/%zu  %s", ended, progress->total,
            duration_text(now - progress->started).text);
    for (size_t i = 0; i < supervisor->slot_count; i++)
        if (supervisor->workers[i].run)
            print_worker(stream, &supervisor->workers[i]);
    log_status(text_builder_close(&line));
    free(line.text);
}

static json_t *json_of_workers(const struct supervisor *supervisor)
{
    json_t *running = json_array();
    for (size_t i = 0; i < supervisor->slot_count; i++) {
        const struct run *run = supervisor->workers[i].run;
        const struct outcome *outcome = &supervisor->workers[i].outcome;
        if (!run)
            continue;
        double bound =
            isfinite(outcome->bound) ? objective_of_energy(outcome->model, outcome->bound) : NAN;
        double objective = outcome_is_feasible(outcome) ? outcome->score.objective : NAN;
        json_array_append_new(running,
                              json_pack("{s:o, s:o, s:o, s:o}", "instance",
                                        json_of_text(run->instance->name), "solver",
                                        json_of_text(run->step->shown_label), "objective",
                                        json_of_number(objective), "bound", json_of_number(bound)));
    }
    return running;
}

/* Takes over the value. */
static void send_json(const struct progress *progress, const char *key, json_t *value)
{
    json_t *line = json_pack("{s:I, s:I, s:f, s:o}", "ended",
                             (json_int_t)progress->ended + (json_int_t)progress->resumed, "total",
                             (json_int_t)progress->total, "seconds",
                             wall_seconds() - progress->started, key, value);
    char *text = json_to_text(line);
    dprintf(json_descriptor, "%s\n", text);
    free(text);
    json_decref(line);
}

void progress_draw(struct progress *progress, const struct supervisor *supervisor)
{
    double now = wall_seconds();
    if (!is_live() || now < progress->next_draw)
        return;
    progress->next_draw = now + PROGRESS_SECONDS;
    if (json_descriptor >= 0)
        send_json(progress, "running", json_of_workers(supervisor));
    else
        draw_bar(progress, supervisor, now);
}

void progress_finish(const struct progress *progress, const struct store *store,
                     bool solves_nothing)
{
    log_clear_status();
    if (json_descriptor >= 0)
        send_json(progress, "folder", json_of_text(store->folder));
    else if (solves_nothing)
        log_message(LOG_NOTE, "%zu of %zu runs are stored in %s", progress->resumed,
                    progress->total, store->folder);
    else if (store->folder && progress->total > 0)
        log_message(LOG_NOTE, "%zu run%s in %s, %zu already stored; results are in %s",
                    progress->ended, progress->ended == 1 ? "" : "s",
                    duration_text(wall_seconds() - progress->started).text, progress->resumed,
                    store->folder);
}
