/* Flight-gate assignment after Stollenwerk, Lobe and Jung (arXiv:1811.09465), embedded. */
#include "common/embedding/embedded_instance.h"
#include "common/embedding/embedder.h"
#include "generators/gates/assignment.h"
#include "lib/base/bundled.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/model/model.h"

#include <math.h>

enum { MOST_DAYS = 20000, MOST_FAILED_EMBEDDINGS = 10 };

static const chimera_option options[] = {
    EMBEDDED_INSTANCE_OPTIONS,
    {"min_variables", CHIMERA_OPTION_INTEGER, "6", "the fewest flights times gates", 4, 10000},
    {"max_variables", CHIMERA_OPTION_INTEGER, "21", "the most flights times gates", 4, 10000},
    {"min_gates", CHIMERA_OPTION_INTEGER, "2", "the fewest gates", 2, 100},
    {"max_gates", CHIMERA_OPTION_INTEGER, "4", "the most gates", 2, 100},
    {"flights", CHIMERA_OPTION_INTEGER, "60", "the flights of a whole day", 2, 1000},
    {"connections", CHIMERA_OPTION_REAL, "0.3",
     "the mean number of flights to which a flight hands passengers", 0, 1000},
    {"passenger_bins", CHIMERA_OPTION_INTEGER, "10", "the levels for numbers of passengers", 1,
     1000},
    {"time_bins", CHIMERA_OPTION_INTEGER, "10", "the levels for walking times", 1, 1000},
    CHAIN_STRENGTH_OPTION("safe"),
    {"gamma", CHIMERA_OPTION_INTEGER, NULL,
     "bins the embedded weights to this many levels between 0 and 1", 1, 1e9},
    {"constrained", CHIMERA_OPTION_BOOLEAN, "false",
     "gives each problem with constraints in place of penalties, and without its embedding"},
    {0}};

struct generator {
    chimera_host *host;
    struct random random;
    struct target target;
    struct error error;
};

static int32_t integer_option(chimera_host *host, const char *name)
{
    return (int32_t)host->option(host, name)->integer;
}

/* Away from zero, as in the study's instances, so that no weight vanishes. */
static double binned(double weight, double largest, double gamma)
{
    return copysign(ceil(fabs(weight) * gamma / largest), weight) / gamma;
}

static void bin_weights(struct embedded_problem *problem, double gamma)
{
    double largest = 0;
    for (size_t i = 0; i < problem->terms.count; i++)
        largest = fmax(largest, fabs(problem->terms.items[i].weight));
    for (size_t i = 0; i < problem->terms.count; i++)
        problem->terms.items[i].weight = binned(problem->terms.items[i].weight, largest, gamma);
    problem->strength = binned(problem->strength, largest, gamma);
}

/* Every run of an experiment repeats this, so it is done with little effort. */
static struct embedded_problem *embed(struct generator *generator, const chimera_draft *draft)
{
    const chimera_model *model = model_build(draft, &generator->error);
    if (!model)
        return NULL;
    const struct graph source = graph_of_model(model);
    struct embedding embedding;
    struct embedded_problem *problem = NULL;
    const struct embedder embedder = {EMBED_PATHS, .tries = 1, .keeps_to_largest_component = true};
    if (embedder_run(embedder, &source, &generator->target, &generator->random, &embedding,
                     &generator->error))
        problem = embedded_problem_make(model, &embedding, chain_strength_option(generator->host),
                                        &generator->error);
    embedding_free(&embedding);
    model_free(model);
    return problem;
}

static chimera_result emit_constrained(chimera_host *host, const struct airport *airport)
{
    struct assignment assignment = assignment_make(airport, true);
    chimera_result result = host->emit(host, &assignment.draft);
    assignment_free(&assignment);
    return result;
}

/* Skips an airport that finds no embedding, in every form, so that all have the same airports. */
static chimera_result emit_airport(struct generator *generator, const struct airport *airport)
{
    chimera_host *host = generator->host;
    struct assignment assignment = assignment_make(airport, false);
    struct embedded_problem *problem = embed(generator, &assignment.draft);
    chimera_result result = CHIMERA_SKIPPED;
    if (problem)
        json_statistic_new(host, "airport", airport_json(airport));
    if (problem && host->option(host, "constrained")->integer) {
        embedded_problem_free(problem);
        result = emit_constrained(host, airport);
    } else if (problem) {
        int32_t gamma = integer_option(host, "gamma");
        if (gamma > 0)
            bin_weights(problem, gamma);
        host->statistic(host, "penalty", assignment.penalty);
        result =
            embedded_instance_emit(host, &assignment.draft, problem, &generator->target, gamma);
    }
    assignment_free(&assignment);
    return result;
}

static chimera_result emit_first_that_fits(struct generator *generator,
                                           const struct airport_plan *plan)
{
    chimera_host *host = generator->host;
    int failures = 0;
    for (int day = 0; day < MOST_DAYS && failures < MOST_FAILED_EMBEDDINGS; day++) {
        struct airport airport;
        if (!airport_draw(&airport, plan, &generator->random))
            continue;
        host->statistic(host, "rejected", failures++);
        chimera_result result = emit_airport(generator, &airport);
        airport_free(&airport);
        if (result != CHIMERA_SKIPPED)
            return result;
    }
    if (failures > 0)
        return host->fail(host, "%s; lower min_variables and max_variables, or raise size",
                          generator->error.message);
    return host->fail(host,
                      "in %d days, no group of connected flights had %d to %d variables and enough "
                      "gates; change connections, flights or the numbers of gates",
                      MOST_DAYS, plan->min_variables, plan->max_variables);
}

static chimera_result generate(chimera_host *host, const chimera_draw *draw)
{
    const struct airport_plan plan = {.flights_per_day = integer_option(host, "flights"),
                                      .connections = host->option(host, "connections")->real,
                                      .min_gates = integer_option(host, "min_gates"),
                                      .max_gates = integer_option(host, "max_gates"),
                                      .min_variables = integer_option(host, "min_variables"),
                                      .max_variables = integer_option(host, "max_variables"),
                                      .passenger_bins = integer_option(host, "passenger_bins"),
                                      .time_bins = integer_option(host, "time_bins")};
    if (plan.min_variables > plan.max_variables)
        return host->fail(host, "min_variables is above max_variables, %d", plan.max_variables);
    if (plan.min_gates > plan.max_gates)
        return host->fail(host, "min_gates is above max_gates, %d", plan.max_gates);
    const chimera_value *embedded = host->option(host, "embedded");
    if (host->option(host, "constrained")->integer && embedded->is_given && embedded->integer)
        return host->fail(host, "a problem with constraints cannot be embedded; leave out "
                                "embedded, and use the transforms penalize and embed");
    struct generator generator = {host, random_seeded(draw->seed)};
    if (!target_of_options(&generator.target, host, &generator.random, &generator.error))
        return host->fail(host, "%s", generator.error.message);
    chimera_result result = emit_first_that_fits(&generator, &plan);
    target_free(&generator.target);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(GENERATOR, "gates"),
                  .summary = "embedded flight-gate assignment problems, from a synthetic schedule",
                  .options = options,
                  .results_revision = 2,
                  .generate = generate,
                  .restore = embedded_problem_restore,
                  .restore_sample = embedded_problem_restore_sample,
                  .release = embedded_problem_free};
