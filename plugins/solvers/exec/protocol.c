#include "protocol.h"

#include "lib/base/clock.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/model/energy.h"
#include "lib/text/field.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define BLANKS " \t\r"
#define MOST_READS 1e12
/* A line may have this many bytes, and as many again for each spin. */
enum { LINE_BYTES = 1 << 20, BYTES_PER_SPIN = 32 };

static struct field next_word(const char **rest)
{
    const char *start = *rest + strspn(*rest, BLANKS ",");
    size_t length = strcspn(start, BLANKS ",");
    *rest = start + length;
    return (struct field){start, length};
}

static bool read_number(const char **rest, double *value, struct error *error)
{
    struct field word = next_word(rest);
    /* A decimal comma must not cut a bound short. */
    return (field_to_real(word, '.', value) && isfinite(*value) && **rest != ',') ||
           FAIL(error, "expected a number, such as -2.5, at '%.40s'", word.text);
}

static bool read_state(struct listener *listener, const char *rest)
{
    int32_t expected = listener->model->spin_count, count = 0;
    for (struct field word = next_word(&rest); word.length > 0; word = next_word(&rest), count++) {
        int64_t value = 0;
        if (!field_to_integer(word, &value) || value < -1 || value > 1)
            return FAIL(&listener->reason, "a value must be -1, 0 or 1, not '%.*s'",
                        FIELD_ARGUMENTS(word));
        if (count < expected)
            listener->state[count] = value > 0 ? 1 : -1;
    }
    return count == expected ||
           FAIL(&listener->reason, "the state has %d values, and the problem %d variables", count,
                expected);
}

static bool take_state(struct listener *listener, const char *rest)
{
    if (!read_state(listener, rest))
        return false;
    listener->best_energy =
        fmin(listener->best_energy, listener->host->report_state(listener->host, listener->state));
    return true;
}

static bool take_sample(struct listener *listener, const char *rest)
{
    double count = 0;
    if (!read_number(&rest, &count, &listener->reason))
        return false;
    if (count < 1 || count > MOST_READS || count != floor(count))
        return FAIL(&listener->reason, "a sample's count must be a whole number from 1 to 10^12");
    if (!read_state(listener, rest))
        return false;
    listener->host->report_sample(listener->host, listener->state, (int64_t)count);
    listener->best_energy =
        fmin(listener->best_energy, model_energy(listener->model, listener->state));
    return true;
}

static bool expect_end(struct listener *listener, const char *rest)
{
    struct field word = next_word(&rest);
    return word.length == 0 || FAIL(&listener->reason, "expected the end of the line, not '%.*s'",
                                    FIELD_ARGUMENTS(word));
}

static bool take_bound(struct listener *listener, const char *rest)
{
    double objective = 0;
    if (!read_number(&rest, &objective, &listener->reason) || !expect_end(listener, rest))
        return false;
    listener->host->report_bound(listener->host, energy_of_objective(listener->model, objective));
    return true;
}

/* Chatter such as "optimal value not reached" must not pass for a proof. */
static bool take_proof(struct listener *listener, const char *rest)
{
    if (!expect_end(listener, rest))
        return false;
    if (isinf(listener->best_energy))
        return FAIL(&listener->reason, "'optimal' must follow a state");
    listener->host->report_bound(listener->host, listener->best_energy);
    return true;
}

static bool take_read_time(struct listener *listener, const char *rest)
{
    double seconds = 0;
    if (!read_number(&rest, &seconds, &listener->reason) || !expect_end(listener, rest))
        return false;
    listener->host->report_read_time(listener->host, seconds);
    return seconds > 0 || listener->batches.are_used ||
           FAIL(&listener->reason, "the time for a read must be positive");
}

static bool take_statistic(struct listener *listener, const char *rest)
{
    char *name = field_copy(next_word(&rest));
    json_t *value = json_loads(rest, JSON_DECODE_ANY, NULL);
    bool is_json = value != NULL;
    if (is_json)
        json_statistic(listener->host, name, value);
    json_decref(value);
    free(name);
    return is_json ||
           FAIL(&listener->reason, "a statistic's value must be JSON; put quotes round text");
}

static bool take_skip(struct listener *listener, const char *rest)
{
    listener->result = CHIMERA_SKIPPED;
    error_format(&listener->reason, "%s", rest + strspn(rest, BLANKS));
    return true;
}

/* The wall-clock and the processor's seconds of the batch whose samples follow. */
static bool take_batch(struct listener *listener, const char *rest)
{
    double seconds = 0, cpu_seconds = 0;
    if (!read_number(&rest, &seconds, &listener->reason) ||
        !read_number(&rest, &cpu_seconds, &listener->reason))
        return false;
    listener->host->count_time(listener->host, seconds, cpu_seconds);
    listener->batches.seconds_left -= seconds;
    listener->batches.is_arriving = true;
    return true;
}

static bool take_start_of_batch(struct listener *listener, const char *rest)
{
    const bool is_wanted =
        isinf(listener->best_energy) || !listener->host->should_stop(listener->host);
    listener->batches.is_arriving = !is_wanted;
    listener->batches.started = wall_seconds();
    /* If the helper has gone, the reason is still to be read. */
    send(listener->batches.socket, is_wanted ? "y" : "n", 1, MSG_NOSIGNAL);
    return expect_end(listener, rest);
}

static bool take_end(struct listener *listener, const char *rest)
{
    listener->batches.have_ended = true;
    listener->batches.may_serve_again = field_is_one_of(next_word(&rest), "ready");
    return expect_end(listener, rest);
}

static bool take_cost(struct listener *listener, const char *rest)
{
    listener->batches.are_paid = true;
    json_statistic(listener->host, "may_cost_money", json_true());
    return expect_end(listener, rest);
}

static bool take_failure(struct listener *listener, const char *rest)
{
    take_skip(listener, rest);
    listener->result = CHIMERA_FAILED;
    return true;
}

static bool take_warning(struct listener *listener, const char *rest)
{
    listener->host->log(listener->host, CHIMERA_LOG_WARNING, "%.1000s", rest + strspn(rest, " "));
    return true;
}

static bool take_line(struct listener *listener)
{
    static const struct {
        const char *word;
        bool (*take)(struct listener *listener, const char *rest);
        bool needs_batches;
    } kinds[] = {{"state", take_state},
                 {"sample", take_sample},
                 {"bound", take_bound},
                 {"optimal", take_proof},
                 {"read_time", take_read_time},
                 {"statistic", take_statistic},
                 {"skip", take_skip},
                 {"batch", take_batch, true},
                 {"sampling", take_start_of_batch, true},
                 {"end", take_end, true},
                 {"paid", take_cost, true},
                 {"warn", take_warning, true},
                 {"fail", take_failure, true}};
    const char *rest = listener->line;
    struct field first = next_word(&rest);
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if ((listener->batches.are_used || !kinds[i].needs_batches) &&
            first.length == strlen(kinds[i].word) &&
            memcmp(first.text, kinds[i].word, first.length) == 0)
            return kinds[i].take(listener, rest);
    if (first.length > 0)
        listener->host->log(listener->host, CHIMERA_LOG_NOTE, "%.1000s", listener->line);
    return true;
}

struct listener listener_start(chimera_host *host, const chimera_model *model)
{
    size_t spins = (size_t)model->spin_count, capacity = LINE_BYTES + BYTES_PER_SPIN * spins;
    return (struct listener){host,
                             model,
                             allocate(spins, 1),
                             INFINITY,
                             reallocate(NULL, capacity + 1, 1),
                             .capacity = capacity,
                             .line_number = 1};
}

void listener_take(struct listener *listener, const char *bytes, size_t count)
{
    for (size_t i = 0; i < count && listener->result == CHIMERA_OK; i++) {
        bool is_taken =
            listener->length < listener->capacity || FAIL(&listener->reason, "it is too long");
        listener->line[listener->length++] = bytes[i];
        if (is_taken && bytes[i] == '\n') {
            listener->line[listener->length - 1] = '\0';
            listener->length = 0;
            is_taken = take_line(listener);
            listener->line_number += is_taken;
        }
        if (!is_taken) {
            listener->result = CHIMERA_FAILED;
            error_format(&listener->reason, "line %zu of the program's output: %s",
                         listener->line_number, listener->reason.message);
        }
    }
}

ssize_t listener_read(struct listener *listener, int descriptor, bool waits)
{
    enum { POLL_MILLISECONDS = 2, READ_BYTES = 1 << 16 };
    char bytes[READ_BYTES];
    if (poll(&(struct pollfd){descriptor, POLLIN}, 1, waits ? POLL_MILLISECONDS : 0) <= 0)
        return -1;
    const ssize_t count = read(descriptor, bytes, sizeof bytes);
    if (count > 0)
        listener_take(listener, bytes, (size_t)count);
    return count < 0 && errno == ECONNRESET ? 0 : count;
}

/* A batch that runs past the time limit is given up, and its time counts, unless it is paid for. */
bool listener_gives_up_batch(struct listener *listener)
{
    const double grace_seconds = 0.5, seconds_between_signs = 1;
    chimera_host *host = listener->host;
    struct batches *batches = &listener->batches;
    if (batches->is_arriving)
        return false;
    double seconds = wall_seconds() - batches->started;
    if (batches->are_paid && wall_seconds() > batches->last_sign_of_life + seconds_between_signs) {
        host->count_time(host, 0, 0); /* the host would kill a silent solver */
        batches->last_sign_of_life = wall_seconds();
    }
    if (!batches->are_paid && seconds > fmax(batches->seconds_left, 0) + grace_seconds) {
        host->count_time(host, seconds, 0);
        return true;
    }
    return batches->seconds_left > 0 && host->should_stop(host);
}

chimera_result listener_result(const struct listener *listener)
{
    chimera_host *host = listener->host;
    return (listener->result == CHIMERA_SKIPPED ? host->skip
                                                : host->fail)(host, "%s", listener->reason.message);
}

void listener_free(struct listener *listener)
{
    free(listener->state);
    free(listener->line);
}
