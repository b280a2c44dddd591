/* Puts a problem on an annealer's graph, with a chain of qubits for each variable. */
#include "common/embedding/embedded_problem.h"
#include "common/embedding/embedder.h"
#include "common/hardware/graph_options.h"
#include "lib/base/bundled.h"
#include "lib/base/decimal.h"

#include <math.h>

/* A bound passes as the difference of two large energies, whose rounding must stay well within the
 * host's margins. It does if they are decimals that doubles hold, or not many units; and without a
 * unit, if the chains do not outweigh the problem by far. */
#define LARGEST_EXACT_DECIMAL 1e15
#define MOST_ROUNDED_UNITS 0x1p30
#define LARGEST_GAIN_IN_WEIGHT 256

static const chimera_option options[] = {
    WORKING_GRAPH_OPTIONS,
    TOPOLOGY_OPTION,
    {"target", CHIMERA_OPTION_FILE, NULL,
     "a graph in place of the topology: an edge list, or a D-Wave solver description"},
    {"method", CHIMERA_OPTION_CHOICE, "auto",
     "the clique template, the path search, or whichever takes fewer qubits",
     .choices = EMBEDDING_METHODS},
    CHAIN_STRENGTH_OPTION("safe"),
    {"tries", CHIMERA_OPTION_INTEGER, "6", "how often a method starts before it gives up", 1, 1e6},
    {"effort", CHIMERA_OPTION_INTEGER, "1", "the work spent on shorter chains; 0 for little", 0,
     1e6},
    TIES_OPTION,
    {0}};

static bool make_target(struct target *target, chimera_host *host, struct random *random,
                        struct error *error)
{
    const chimera_value *file = host->option(host, "target");
    if (!file->is_set)
        return target_of_options(target, host, random, error);
    if (host->option(host, "topology")->choice > 0)
        return FAIL(error, "a target is a graph of its own, so it takes no topology");
    if (options_ask_for_faults(host))
        return FAIL(error, "a target lists what works, so it takes no faults or extra_faults");
    return target_read(target, file->text, error);
}

static struct embedded_problem *embed(chimera_host *host, const chimera_model *input,
                                      const struct target *target, struct random *random,
                                      struct error *error)
{
    const struct embedder embedder = {host->option(host, "method")->choice,
                                      (int32_t)host->option(host, "tries")->integer,
                                      (int32_t)host->option(host, "effort")->integer, .host = host};
    const struct graph source = graph_of_model(input);
    struct embedding embedding;
    if (!(embedder.method == EMBED_AUTO && embed_as_labelled(input, &source, target, &embedding)) &&
        !embedder_run(embedder, &source, target, random, &embedding, error))
        return NULL;
    struct embedded_problem *problem =
        embedded_problem_make(input, &embedding, chain_strength_option(host), error);
    embedding_free(&embedding);
    return problem;
}

/* Returns whether no digit that matters is lost. The chains add weight, and so the result may have
 * too many where the input did not. */
static bool inherit_unit(chimera_draft *draft, const chimera_model *input, double chain_energy)
{
    chimera_model heavier = *input;
    heavier.total_weight += chain_energy;
    draft_inherit_unit(draft, &heavier);
    const chimera_integers *integers = input->integers;
    if (!integers)
        return heavier.total_weight <= LARGEST_GAIN_IN_WEIGHT * input->total_weight;
    double units = heavier.total_weight / integers->unit;
    bool is_exact =
        integers->denominator == 1 && units * (double)integers->numerator < LARGEST_EXACT_DECIMAL;
    return unit_can_be_inherited(&heavier) && (is_exact || units <= MOST_ROUNDED_UNITS);
}

/* A state without broken chains keeps its objective. */
static chimera_result emit(chimera_host *host, const chimera_model *input,
                           const struct target *target, chimera_mapping *mapping)
{
    struct embedded_problem *problem = mapping->context;
    problem->tie_seed = mapping->seed;
    for (size_t i = 0; i < problem->terms.count; i++)
        problem->terms.items[i].weight *= input->objective_scale;
    terms_set_constant_at(&problem->terms, input, 0);
    terms_add_constant(&problem->terms,
                       long_decimal_of(input->objective_scale * problem->chain_energy));
    chimera_draft draft = {.sense = input->sense};
    draft_set_constant(&draft, terms_constant(&problem->terms));
    if (chain_strength_option(host).rule == STRENGTH_SAFE) {
        mapping->keeps_optimum = inherit_unit(&draft, input, problem->chain_energy);
        mapping->energy_scale = 1 / fabs(input->objective_scale);
        mapping->energy_shift = problem->chain_energy;
    }
    return embedded_problem_emit(problem, target, host, draft);
}

static chimera_result apply(chimera_host *host, const chimera_model *input,
                            chimera_mapping *mapping)
{
    struct random random = random_seeded(mapping->seed);
    struct target target = {0};
    struct error error;
    if (make_target(&target, host, &random, &error))
        mapping->context = embed(host, input, &target, &random, &error);
    chimera_result result = mapping->context ? emit(host, input, &target, mapping)
                                             : host->fail(host, "%s", error.message);
    target_free(&target);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(TRANSFORM, "embed"),
                  .summary = "puts the problem on an annealer's graph, with chains of qubits",
                  .options = options,
                  .results_revision = 3,
                  .apply = apply,
                  .restore = embedded_problem_restore,
                  .restore_sample = embedded_problem_restore_sample,
                  .project = embedded_problem_project,
                  .release = embedded_problem_free};
