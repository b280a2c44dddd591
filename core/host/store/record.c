#include "host/store/record.h"

#include "host/base/json_text.h"
#include "lib/base/names.h"
#include "lib/base/text.h"
#include "lib/model/energy.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Records outlive all else. Scattered over the heap they would leave holes on many pages, and
 * after each fork the host would pay a page fault for each hole that it uses. */
enum { RECORDS_PER_BLOCK = 4096 };

union record_slot {
    struct record record;
    union record_slot *next_free;
};

struct record_block {
    struct record_block *earlier;
    size_t used;
    union record_slot slots[RECORDS_PER_BLOCK];
};

static struct record_block *last_block;
static union record_slot *free_slots;

/* Zeroed, and side by side with the others. */
static struct record *record_allocate(void)
{
    union record_slot *slot = free_slots;
    if (slot) {
        free_slots = slot->next_free;
        return memset(slot, 0, sizeof *slot);
    }
    if (!last_block || last_block->used == RECORDS_PER_BLOCK) {
        struct record_block *block = allocate(1, sizeof *block);
        block->earlier = last_block;
        last_block = block;
    }
    return &last_block->slots[last_block->used++].record;
}

static void record_release(struct record *record)
{
    union record_slot *slot = (union record_slot *)record;
    slot->next_free = free_slots;
    free_slots = slot;
}

static int32_t size_at(const json_t *record, const char *key, int32_t if_absent)
{
    return (int32_t)json_number_or(json_object_get(json_object_get(record, "size"), key),
                                   if_absent);
}

/* All that the view needs comes before the histogram and the trace, which is a small part of the
 * record. Only a withdrawn run has more at the end. */
static json_t *parse_head(const char *summary)
{
    const char *end = strstr(summary, ", \"trace\": [");
    if (!end || strstr(end, ", \"best_seen\": "))
        return json_loads(summary, 0, NULL);
    static const char histogram_key[] = ", \"histogram\": [";
    const char *histogram =
        memmem(summary, (size_t)(end - summary), histogram_key, strlen(histogram_key));
    char *head = format_text("%.*s}", (int)((histogram ? histogram : end) - summary), summary);
    json_t *json = json_loads(head, 0, NULL);
    free(head);
    return json;
}

static const char *lasting_stop_cause(const char *text)
{
    static const char *const causes[] = {"target", "time_limit", "memory_limit", "interrupt"};
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        if (strcmp(text, causes[i]) == 0)
            return causes[i];
    return "solver";
}

/* Of a whole number that may be too large for a double. NAN for no text. */
static double logarithm_of(const char *digits)
{
    enum { KEPT_DIGITS = 17 };
    double leading = *digits ? 0 : NAN;
    for (int i = 0; i < KEPT_DIGITS && *digits; i++)
        leading = 10 * leading + (*digits++ - '0');
    return log(leading) + M_LN10 * (double)strlen(digits);
}

struct record *record_parse(const struct run *run, const struct record_text *text)
{
    assert(text->summary && text->states);
    json_t *json = parse_head(text->summary);
    int status = word_position("optimal feasible skipped failed infeasible unknown",
                               json_text_at(json, "status"));
    if (status < 0) {
        json_decref(json);
        return NULL;
    }
    struct record *record = record_allocate();
    record->key = run->key;
    record->view = (chimera_record){
        .struct_size = sizeof record->view,
        .solver = run->solver,
        .repeat = run->repeat,
        .seed = run->seed,
        .status = status,
        .message = *json_text_at(json, "message") ? copy_text(json_text_at(json, "message")) : NULL,
        .stopped_by = lasting_stop_cause(json_text_at(json, "stopped_by")),
        .problem = word_position("ising qubo maxcut", json_text_at(json, "problem")) + 1,
        .sense = word_position("min max", json_text_at(json, "sense")) + 1,
        .objective = json_number_at(json, "objective"),
        .bound = json_number_at(json, "bound"),
        .energy = json_number_at(json, "energy"),
        .tolerance = json_number_value(json_object_get(json, "tolerance")),
        .seconds = json_number_at(json, "seconds"),
        .seconds_to_best = json_number_at(json, "seconds_to_best"),
        .cpu_seconds = json_number_at(json, "cpu_seconds"),
        .original_objective = json_number_at(json_object_get(json, "original"), "objective"),
        .variable_count = size_at(json, "variables", CHIMERA_NONE),
        .coupling_count = size_at(json, "couplings", CHIMERA_NONE),
        .field_count = size_at(json, "fields", CHIMERA_NONE),
        .reads = json_number_at(json, "reads"),
        .bound_energy = json_number_at(json, "bound_energy"),
        .constraint_count = size_at(json, "constraints", 0),
        .product_count = size_at(json, "products", 0),
        .feasible_reads =
            json_number_or(json_object_get(json, "feasible_reads"), json_number_at(json, "reads")),
        .entropy = logarithm_of(json_text_at(json, "degeneracy"))};
    snprintf(record->graph.text, sizeof record->graph.text, "%s", json_text_at(json, "graph"));
    record->view.graph = *record->graph.text ? record->graph.text : NULL;
    const json_t *seen = record_has_objective(record) ? json : json_object_get(json, "best_seen");
    record->seen_objective = json_number_at(seen, "objective");
    record->seen_energy = json_number_at(seen, "energy");
    json_decref(json);
    return record;
}

static bool inner_plugins_are_unchanged(const char *summary, struct registry *registry)
{
    json_t *json = strstr(summary, "\"inner_plugins\"") ? json_loads(summary, 0, NULL) : NULL;
    json_t *plugins = json_object_get(json, "inner_plugins"), *revision = NULL;
    const char *full_name = NULL;
    bool are_unchanged = true;
    json_object_foreach (plugins, full_name, revision) {
        const struct plugin *plugin = registry_find_full_name(registry, full_name);
        are_unchanged &= plugin && strcmp(plugin->revision, json_text_at(plugins, full_name)) == 0;
    }
    json_decref(json);
    return are_unchanged;
}

struct record *record_find(const struct run *run, const struct store *store,
                           struct registry *registry, bool warns)
{
    struct record_text text = {0};
    bool is_current = store_read(store, run->key, &text, warns) &&
                      inner_plugins_are_unchanged(text.summary, registry);
    struct record *record = is_current ? record_parse(run, &text) : NULL;
    record_text_free(&text);
    return record;
}

void record_free(struct record *record)
{
    if (!record)
        return;
    free((void *)record->view.message);
    record_text_free(&record->unstored);
    record_release(record);
}

bool record_has_objective(const struct record *record)
{
    return record && has_objective(&record->view);
}

double record_lead(const struct record *record, double objective, double other)
{
    return record->view.sense == CHIMERA_MAXIMISE ? objective - other : other - objective;
}

bool record_is_better(const struct record *record, const struct record *other)
{
    if (isnan(record->seen_energy))
        return false;
    return !other ||
           energy_above((struct score){record->seen_objective, record->seen_energy},
                        (struct score){other->seen_objective, other->seen_energy},
                        objective_per_energy(record->view.problem, record->view.sense)) < 0;
}

bool record_is_complete(const struct record *record)
{
    return record && has_result(&record->view) && strcmp(record->view.stopped_by, "interrupt") != 0;
}

bool record_copy_text(const struct record *record, const struct store *store,
                      struct record_text *text)
{
    assert(!record->unstored.summary == !record->unstored.states);
    if (!record->unstored.summary)
        return store_read(store, record->key, text, true);
    *text = (struct record_text){copy_text(record->unstored.summary),
                                 copy_text(record->unstored.states)};
    return true;
}

static char *join(const struct record_text *text)
{
    /* Both are objects. Unless they share `original`, they can be joined as text. */
    if (!strstr(text->states, "}, \"original\": {"))
        return format_text("%.*s, %s", (int)strlen(text->summary) - 1, text->summary,
                           text->states + 1);
    json_t *record = json_loads(text->summary, 0, NULL),
           *states = json_loads(text->states, 0, NULL);
    json_object_update_recursive(record, states);
    char *joined = json_to_text(record);
    json_decref(record);
    json_decref(states);
    return joined;
}

char *record_json(const struct record *record, const struct store *store, bool with_states)
{
    struct record_text text;
    if (!record_copy_text(record, store, &text))
        return NULL;
    char *json = with_states ? join(&text) : copy_text(text.summary);
    record_text_free(&text);
    return json;
}

void record_print(const struct store *store, struct digest key, FILE *stream)
{
    struct record_text text;
    if (!store_read(store, key, &text, true))
        return;
    char *line = join(&text);
    fprintf(stream, "%s\n", line);
    free(line);
    record_text_free(&text);
}

struct record *record_of_line(const struct run *run, const char *line)
{
    const char *environment = strstr(line, ", \"environment\": {\"chimera\": "),
               *states = environment ? strstr(environment, ", \"state\": ") : NULL;
    struct record_text text = {format_text("%.*s}", states ? (int)(states - line) : 0, line),
                               copy_text("{\"state\": null}")};
    struct record *record = record_parse(run, &text);
    if (record)
        record->unstored = text;
    else
        record_text_free(&text);
    return record;
}
