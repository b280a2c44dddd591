#include "common/sapi/qp_answer.h"

#include "common/sapi/base64.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"

#include <string.h>

/* NULL unless the member is base64 of whole items. */
static void *decode_member(const json_t *json, const char *key, size_t item_size, size_t *count,
                           struct error *error)
{
    const char *text = json_string_value(json_object_get(json, key));
    size_t size = 0;
    void *items = text ? base64_decode(text, &size) : NULL;
    *count = size / item_size;
    if (items && size % item_size == 0)
        return items;
    free(items);
    error_format(error, "the answer's `%s` is missing or cut short", key);
    return NULL;
}

static bool decode_counts(struct qp_answer *answer, const json_t *json, struct error *error)
{
    size_t count = answer->row_count;
    bool has_counts = json_object_get(json, "num_occurrences") != NULL;
    answer->counts = has_counts
                         ? decode_member(json, "num_occurrences", sizeof(int32_t), &count, error)
                         : allocate(count, sizeof(int32_t));
    if (!answer->counts)
        return false;
    if (count != answer->row_count)
        return FAIL(error, "the answer has %zu energies but %zu counts", answer->row_count, count);
    for (size_t row = 0; row < count; row++) {
        answer->counts[row] += !has_counts;
        if (answer->counts[row] < 1)
            return FAIL(error, "the answer has a count of %d", answer->counts[row]);
    }
    return true;
}

static bool decode_all(struct qp_answer *answer, const json_t *json, struct error *error)
{
    const char *format = json_string_value(json_object_get(json, "format"));
    if (!format || strcmp(format, "qp") != 0)
        return FAIL(error, "the answer is not in the format qp");
    size_t size = 0;
    answer->qubits =
        decode_member(json, "active_variables", sizeof(int32_t), &answer->qubit_count, error);
    answer->energies = decode_member(json, "energies", sizeof(double), &answer->row_count, error);
    answer->rows = decode_member(json, "solutions", 1, &size, error);
    if (!answer->qubits || !answer->energies || !answer->rows)
        return false;
    if (size != answer->row_count * ((answer->qubit_count + 7) / 8))
        return FAIL(error, "the answer has %zu bytes of solutions, for %zu states of %zu qubits",
                    size, answer->row_count, answer->qubit_count);
    return decode_counts(answer, json, error);
}

bool qp_answer_decode(struct qp_answer *answer, const json_t *json, struct error *error)
{
    *answer = (struct qp_answer){0};
    if (decode_all(answer, json, error))
        return true;
    qp_answer_free(answer);
    return false;
}

void qp_answer_free(struct qp_answer *answer)
{
    free(answer->qubits);
    free(answer->energies);
    free(answer->counts);
    free(answer->rows);
}

void add_timing(json_t *total, double earlier_reads, const json_t *timing, double reads)
{
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach ((json_t *)timing, name, value) {
        double before = json_number_value(json_object_get(total, name));
        double now = json_number_value(value), sum = before + now;
        if (strstr(name, "_per_"))
            sum =
                earlier_reads > 0 ? before + (now - before) * reads / (earlier_reads + reads) : now;
        if (json_is_number(value))
            json_object_set_new(total, name, json_real(sum));
    }
}

void report_timing(chimera_host *host, const json_t *total, double reads)
{
    const json_t *anneal = json_object_get(total, "qpu_anneal_time_per_sample");
    const json_t *access = json_object_get(total, "qpu_access_time");
    json_statistic(host, "timing", total);
    if (json_number_value(anneal) > 0)
        host->report_read_time(host, json_number_value(anneal) / 1e6);
    if (access && reads > 0)
        host->statistic(host, "access_seconds_per_read", json_number_value(access) / 1e6 / reads);
}
