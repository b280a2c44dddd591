#include "candidates.h"

#include "common/parallel/memory_room.h"
#include "common/search/traits.h"
#include "lib/base/memory.h"
#include "lib/base/task_end.h"
#include "lib/model/model.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

/* What asking a solver is worth. Loading LAPACK or COIN-OR takes longer than many a proof, and a
 * third party's plugin is first tried in a process of its own. */
#define LIGHT_SECONDS 2e-4
#define LAPACK_SECONDS 2e-3
#define COIN_SECONDS 0.05
#define THIRD_PARTY_SECONDS 1e-3
/* A first turn is this many times as long as the solver asks for. */
#define FIRST_TURN_MARGIN 2
#define RESTATING_SECONDS_PER_TERM 1e-6
/* No memory_limit is lower, and reading the cgroup's would slow a small run. */
#define NEGLIGIBLE_BYTES (1 << 20)

/* They are named, so that none has to be loaded before it may be needed. */
static const struct bundled_solver {
    const char *name;
    double least_seconds, least_seconds_per_spin;
    const char *keys, *keys_for_certificate; /* NULL if it writes none */
    const char *sequel;
} bundled_solvers[] = {
    {"enumeration", 0, 0, ""},
    {"eliminate", 0, 1e-6, ""},
    {"independent-set", LIGHT_SECONDS, 4e-6, ""},
    {"blocks", LIGHT_SECONDS, 4e-6, ""},
    {"stages", LIGHT_SECONDS, 4e-6, ""},
    {"matching", LIGHT_SECONDS, 4e-6, ""},
    {"selby-exact", LIGHT_SECONDS, 1e-5, ""},
    /* With a certificate it runs sdp itself, and keeps the better of the two. */
    {"lagrange", LIGHT_SECONDS, 1e-5, ", patient: auto, branch: false",
     ", patient: auto, certificate: true"},
    {"sdp", LAPACK_SECONDS, 2e-4, "", ", certificate: true"},
    {"clp", COIN_SECONDS, 1e-4, ", rounds: 12", .sequel = "cbc"},
    {"cbc", COIN_SECONDS, 1e-4, ""},
};

static bool is_allowed(chimera_host *host, const char *solver)
{
    const chimera_value *solvers = host->option(host, "solvers");
    bool is_listed = !solvers->is_set;
    for (size_t i = 0; i < solvers->item_count; i++)
        is_listed |= strcmp(solvers->items[i]->text, solver) == 0;
    return is_listed;
}

/* JSON is YAML, and keeps any name a text. Takes the value over, and the caller frees the text. */
static char *as_yaml(json_t *value)
{
    char *text = allocated(json_dumps(value, JSON_ENCODE_ANY));
    json_decref(value);
    return text;
}

char *inherited_keys(chimera_host *host)
{
    const chimera_value *solvers = host->option(host, "solvers");
    if (!solvers->is_set)
        return copy_text(INNER_AUTO_KEYS);
    json_t *names = json_array();
    for (size_t i = 0; i < solvers->item_count; i++)
        json_array_append_new(names, json_string(solvers->items[i]->text));
    char *list = as_yaml(names), *keys = format_text(INNER_AUTO_KEYS ", solvers: %s", list);
    free(list);
    return keys;
}

/* Takes the step over. */
static struct candidate *add_candidate(struct candidates *candidates, const char *solver,
                                       char *step, double least_seconds)
{
    struct candidate *candidate = APPEND(candidates->items, candidates->count);
    *candidate = (struct candidate){solver, step, least_seconds, 1, {sizeof(chimera_estimate)}};
    return candidate;
}

static struct candidate *find_candidate(const struct candidates *candidates, const char *solver)
{
    for (size_t i = 0; i < candidates->count; i++)
        if (strcmp(candidates->items[i].solver, solver) == 0)
            return &candidates->items[i];
    return NULL;
}

static void add_third_parties(struct candidates *candidates)
{
    chimera_host *host = candidates->host;
    const char *name = NULL;
    for (size_t i = 0; (name = host->added_solver_at(host, i)); i++) {
        if (!is_allowed(host, name) || find_candidate(candidates, name) ||
            strcmp(name, "auto") == 0)
            continue;
        char *quoted = as_yaml(json_string(name));
        add_candidate(candidates, name, format_text("use: %s", quoted), THIRD_PARTY_SECONDS);
        free(quoted);
    }
}

/* The bounds of reduce and sdp on a polynomial's pairwise form are far better than Cbc's on its
 * products. A penalty form is only for a build without Cbc. */
static void add_restatement(struct candidates *candidates)
{
    const chimera_model *model = candidates->task->model;
    const bool has_constraints = model->constraint_count > 0;
    char *keys = inherited_keys(candidates->host);
    struct candidate *own = add_candidate(
        candidates, "auto",
        format_text("use: auto, %s, as: %s, transform: %s", keys,
                    has_constraints ? "penalized" : "quadratized",
                    has_constraints ? "penalize" : "quadratize"),
        has_constraints ? 2 * COIN_SECONDS : RESTATING_SECONDS_PER_TERM * term_count_of(model));
    own->is_restatement = true;
    own->is_light = !has_constraints;
    free(keys);
}

struct candidates candidates_find(chimera_host *host, const chimera_task *task,
                                  bool needs_certificate)
{
    struct candidates candidates = {host, task};
    for (size_t i = 0; i < COUNT_OF(bundled_solvers); i++) {
        const struct bundled_solver *solver = &bundled_solvers[i];
        const char *keys = needs_certificate ? solver->keys_for_certificate : solver->keys;
        if (!keys || !is_allowed(host, solver->name))
            continue;
        struct candidate *own = add_candidate(
            &candidates, solver->name, format_text("use: %s%s", solver->name, keys),
            fmax(solver->least_seconds, solver->least_seconds_per_spin * task->model->spin_count));
        own->sequel = solver->sequel;
        own->is_light = solver->least_seconds == LIGHT_SECONDS;
    }
    if (!needs_certificate)
        add_third_parties(&candidates);
    if (!needs_certificate && !model_is_plain(task->model) && !task_wants_census(task))
        add_restatement(&candidates);
    return candidates;
}

void candidates_free(struct candidates *candidates)
{
    for (size_t i = 0; i < candidates->count; i++)
        free(candidates->items[i].step);
    free(candidates->items);
}

/* A third party's solver has to call itself exact. Some of the bundled ones prove only at times. */
static bool may_prove(chimera_host *host, const char *solver)
{
    for (size_t i = 0; i < COUNT_OF(bundled_solvers); i++)
        if (strcmp(bundled_solvers[i].name, solver) == 0)
            return true;
    const chimera_plugin *plugin = host->find_plugin(host, CHIMERA_SOLVER, solver);
    return plugin && plugin->flags & CHIMERA_EXACT;
}

static bool get_estimate(const struct candidates *candidates, struct candidate *candidate)
{
    chimera_host *host = candidates->host;
    const chimera_model *model = candidates->task->model;
    if (candidate->is_restatement) {
        candidate->estimate.first_bound_seconds = RESTATING_SECONDS_PER_TERM * term_count_of(model);
        candidate->estimate.advantage = model->constraint_count > 0 ? 0 : INFINITY;
        return model->constraint_count == 0 || !host->find_plugin(host, CHIMERA_SOLVER, "cbc");
    }
    char *step = format_text("{%s}", candidate->step);
    const bool applies = may_prove(host, candidate->solver) &&
                         host->estimate_solver(host, step, &candidate->estimate) == CHIMERA_OK;
    free(step);
    return applies;
}

static void ask(const struct candidates *candidates, struct candidate *candidate)
{
    const chimera_estimate *estimate = &candidate->estimate;
    const bool applies = get_estimate(candidates, candidate);
    candidate->is_asked = true;
    candidate->budget =
        FIRST_TURN_MARGIN *
        (estimate->first_bound_seconds > 0 ? estimate->first_bound_seconds : estimate->seconds);
    candidate->is_out = !applies || !(candidate->budget > 0) ||
                        (estimate->memory_bytes > NEGLIGIBLE_BYTES &&
                         estimate->memory_bytes > memory_room_of(candidates->task).bytes);
}

struct candidate *cheapest_candidate(struct candidates *candidates,
                                     const struct candidate *other_than, double most_seconds)
{
    for (;;) {
        struct candidate *best = NULL;
        for (struct candidate *own = candidates->items; own < candidates->items + candidates->count;
             own++)
            if (!own->is_out && own != other_than && own->budget * own->handicap <= most_seconds &&
                (!best || own->budget * own->handicap < best->budget * best->handicap))
                best = own;
        if (!best || best->is_asked)
            return best;
        ask(candidates, best);
    }
}

struct candidate *take_promised_proof(struct candidates *candidates,
                                      const struct candidate *other_than, double most_seconds)
{
    for (struct candidate *own = candidates->items; own < candidates->items + candidates->count;
         own++) {
        if (own->is_out || own == other_than || own->has_had_promised_time ||
            !(own->estimate.seconds > 0 && own->estimate.seconds <= most_seconds))
            continue;
        own->has_had_promised_time = true;
        own->budget = fmax(own->budget, FIRST_TURN_MARGIN * own->estimate.seconds);
        return own;
    }
    return NULL;
}

struct candidate *sequel_of(struct candidates *candidates, const struct candidate *candidate)
{
    struct candidate *sequel =
        candidate->sequel ? find_candidate(candidates, candidate->sequel) : NULL;
    if (sequel && !sequel->is_asked)
        ask(candidates, sequel);
    if (!sequel || sequel->is_out)
        return NULL;
    sequel->budget = fmin(sequel->budget, candidate->budget);
    return sequel;
}

double greatest_advantage(struct candidates *candidates)
{
    const bool is_worth_asking =
        RESTATING_SECONDS_PER_TERM * term_count_of(candidates->task->model) > LIGHT_SECONDS;
    double greatest = 1;
    for (struct candidate *own = candidates->items; own < candidates->items + candidates->count;
         own++) {
        if (!own->is_asked && is_worth_asking && own->is_light)
            ask(candidates, own);
        if (own->is_asked && !own->is_out)
            greatest = fmax(greatest, own->estimate.advantage);
    }
    return greatest;
}
