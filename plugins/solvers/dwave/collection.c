#include "collection.h"

#include "config.h"
#include "lib/clock.h"
#include "lib/memory.h"

#include <math.h>
#include <string.h>

enum { IDS_PER_REQUEST = 100, MOST_BAD_ANSWERS = 3, LONG_POLL_SECONDS = 30 };
/* Between polls that the service answers at once, with nothing new. */
#define FIRST_PAUSE 0.05
#define PAUSE_GROWTH 1.3
#define LONGEST_PAUSE 5

#define HOW_TO_GIVE_UP "; to send the jobs anew, delete the run's file in records/*.journal"

static void correct_booking(struct queue *queue, const struct job *job, const json_t *answer)
{
    chimera_host *host = queue->api->host;
    const json_t *charged = json_object_get(json_object_get(answer, "timing"), "qpu_access_time");
    double booked = sampling_job_seconds(queue->sampling, (size_t)(job - queue->jobs)), total = 0;
    if (json_number_value(charged) > 0 && !job->is_inherited)
        host->spend(host, json_number_value(charged) / 1e6 - booked, INFINITY, &total);
}

static void take_answer(struct queue *queue, struct job *job, const json_t *answer)
{
    struct error error;
    if (sampling_take(queue->sampling, (size_t)(job - queue->jobs), answer, &error)) {
        job->state = JOB_ANSWERED;
        correct_booking(queue, job, answer);
    } else if (++job->bad_answers >= MOST_BAD_ANSWERS) {
        error_format(&queue->api->error, "job %s: %s", job->id, error.message);
        queue_lose(queue, job);
    }
}

static bool fetch_answer(struct queue *queue, struct job *job)
{
    char *path = format_text("problems/%s/", job->id);
    struct reply reply;
    bool is_fetched = api_call(queue->api, (struct call){"GET", path, "problem"}, &reply);
    if (is_fetched)
        take_answer(queue, job, json_object_get(reply.json, "answer"));
    reply_free(&reply);
    free(path);
    return is_fetched;
}

static bool take_status(struct queue *queue, struct job *job, const json_t *status, bool may_resend)
{
    const char *word = json_text_at(status, "status");
    if (strcmp(word, "COMPLETED") == 0 && json_object_get(status, "answer") &&
        job->bad_answers == 0)
        take_answer(queue, job, json_object_get(status, "answer"));
    if (strcmp(word, "COMPLETED") == 0)
        return job->state != JOB_WAITING || fetch_answer(queue, job);
    if (strcmp(word, "FAILED") != 0 && strcmp(word, "CANCELLED") != 0)
        return true;
    struct error what;
    error_format(&what, "job %s %s", job->id, *word == 'F' ? "failed" : "was cancelled");
    api_fail(queue->api, what.message, json_text_at(status, "error_message"));
    queue_note_void(queue, job);
    if (!may_resend && queue->api->last_moment == 0)
        queue_lose(queue, job);
    return true;
}

static const json_t *status_of(const json_t *statuses, const struct job *job)
{
    for (size_t i = 0; i < json_array_size(statuses); i++)
        if (strcmp(json_text_at(json_array_get(statuses, i), "id"), job->id) == 0)
            return json_array_get(statuses, i);
    return NULL;
}

/* Of the waiting jobs from `first` on. `end` gets the first that did not fit. */
static char *poll_path(const struct queue *queue, size_t first, int seconds, size_t *end)
{
    struct text_builder builder;
    FILE *stream = text_builder_open(&builder);
    int count = 0;
    fputs("problems/?id=", stream);
    for (*end = first; *end < queue->count && count < IDS_PER_REQUEST; ++*end)
        if (queue->jobs[*end].state == JOB_WAITING)
            fprintf(stream, "%s%s", count++ > 0 ? "," : "", queue->jobs[*end].id);
    fprintf(stream, "&timeout=%d", seconds);
    return text_builder_close(&builder);
}

static bool poll_some(struct queue *queue, size_t first, int seconds, bool may_resend, size_t *end)
{
    char *path = poll_path(queue, first, seconds, end);
    struct reply reply;
    struct call call = {"GET", path, "problems", .held_seconds = seconds};
    bool is_asked = api_call(queue->api, call, &reply);
    if (reply.status == HTTP_NOT_FOUND)
        error_format(&queue->api->error, "%s" HOW_TO_GIVE_UP, queue->api->error.message);
    for (struct job *job = queue->jobs + first; is_asked && job < queue->jobs + *end; job++) {
        const json_t *status = status_of(reply.json, job);
        if (job->state == JOB_WAITING && status) {
            is_asked = take_status(queue, job, status, may_resend);
        } else if (job->state == JOB_WAITING && ++job->bad_answers >= MOST_BAD_ANSWERS) {
            error_format(&queue->api->error, "the service does not know job %s" HOW_TO_GIVE_UP,
                         job->id);
            queue_lose(queue, job);
        }
    }
    reply_free(&reply);
    free(path);
    return is_asked;
}

static size_t first_waiting(const struct queue *queue, size_t from)
{
    while (from < queue->count && queue->jobs[from].state != JOB_WAITING)
        from++;
    return from;
}

bool check_jobs(struct queue *queue)
{
    for (size_t next = 0; (next = first_waiting(queue, next)) < queue->count;)
        if (!poll_some(queue, next, 1, true, &next))
            return false;
    return true;
}

bool await_jobs(struct queue *queue)
{
    struct api *api = queue->api;
    double patience = config_seconds(api->config, "polling_timeout", INFINITY);
    double timeout = config_seconds(api->config, "request_timeout", INFINITY);
    int seconds = (int)fmax(fmin(fmin(patience, timeout), LONG_POLL_SECONDS), 1);
    double started = wall_seconds(), pause = FIRST_PAUSE;
    for (size_t left = queue_count(queue, JOB_WAITING), end = 0; left > 0;) {
        if (wall_seconds() - started > patience)
            return FAIL(&api->error, "%zu jobs are still waiting after the polling_timeout", left);
        if (!poll_some(queue, first_waiting(queue, 0), seconds, false, &end))
            return false;
        bool has_news = queue_count(queue, JOB_WAITING) < left;
        left = queue_count(queue, JOB_WAITING);
        api->host->progress(api->host, 1 - (double)left / (double)queue->count);
        if (!has_news && !api_pause(api, pause))
            return false;
        pause = has_news ? FIRST_PAUSE : fmin(PAUSE_GROWTH * pause, LONGEST_PAUSE);
    }
    return true;
}

void cancel_jobs(struct queue *queue)
{
    json_t *ids = json_array();
    for (size_t i = 0; (i = first_waiting(queue, i)) < queue->count; i++)
        json_array_append_new(ids, json_string(queue->jobs[i].id));
    struct reply reply = {0};
    if (json_array_size(ids) > 0 &&
        !api_call(queue->api, (struct call){"DELETE", "problems/", "problems", ids}, &reply))
        queue->api->host->log(queue->api->host, CHIMERA_LOG_WARNING,
                              "%zu jobs could not be cancelled: %s", json_array_size(ids),
                              queue->api->error.message);
    reply_free(&reply);
    json_decref(ids);
}
