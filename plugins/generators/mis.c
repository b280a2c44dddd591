/* Maximum independent sets of random subgraphs of an annealer's graph.
 *
 * With x = (1 + s) / 2, four times (the edges within the set - the size of the set) is, but for a
 * constant, the sum of s_i s_j over the edges plus the sum of (degree - 2) s_i. */
#include "common/hardware/graph_options.h"
#include "lib/base/bundled.h"
#include "lib/model/draft_lists.h"

#include <math.h>

enum { NAME_SIZE = 32 };

static const chimera_option options[] = {
    WORKING_GRAPH_OPTIONS,
    TOPOLOGY_OPTION,
    {"density", CHIMERA_OPTION_REAL, "0.5", "the chance that a coupler is an edge", 0, 1},
    {"weight", CHIMERA_OPTION_REAL, "0.1", "the coupling of an edge", 1e-100, 1e100},
    {"constrained", CHIMERA_OPTION_BOOLEAN, "false",
     "maximises the size of the set, with a constraint for each edge in place of its coupling"},
    {0}};

static void keep_random_couplers(struct working_graph *graph, double density, struct random *random)
{
    size_t kept = (size_t)graph->variable_count;
    for (size_t i = kept; i < graph->terms.count; i++)
        if (random_fraction(random) < density)
            graph->terms.items[kept++] = graph->terms.items[i];
    graph->terms.count = kept;
}

static chimera_result emit_with_penalties(struct working_graph *graph, chimera_host *host)
{
    const double weight = host->option(host, "weight")->real;
    chimera_term *terms = graph->terms.items;
    for (size_t i = (size_t)graph->variable_count; i < graph->terms.count; i++) {
        terms[i].weight = weight;
        terms[terms[i].u].weight++;
        terms[terms[i].v].weight++;
    }
    for (int32_t variable = 0; variable < graph->variable_count; variable++)
        terms[variable].weight = (terms[variable].weight - 2) * weight;
    return working_graph_emit(graph, host);
}

static chimera_result emit_with_constraints(struct working_graph *graph, chimera_host *host)
{
    struct constraint_list edges = {0};
    chimera_term *terms = graph->terms.items;
    for (size_t i = (size_t)graph->variable_count; i < graph->terms.count; i++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "edge_%d_%d", graph->layout.qubits[terms[i].u],
                 graph->layout.qubits[terms[i].v]);
        constraint_list_add_entry(&edges, terms[i].u, 1);
        constraint_list_add_entry(&edges, terms[i].v, 1);
        constraint_list_end(&edges, (chimera_constraint){name, .lower = -INFINITY, .upper = 1});
    }
    graph->terms.count = (size_t)graph->variable_count;
    for (int32_t variable = 0; variable < graph->variable_count; variable++)
        terms[variable].weight = 1;
    chimera_draft draft = {.problem = CHIMERA_QUBO, .sense = CHIMERA_MAXIMISE};
    draft_set_constraints(&draft, &edges);
    chimera_result result = working_graph_emit_as(graph, host, draft);
    constraint_list_free(&edges);
    return result;
}

static chimera_result generate(chimera_host *host, const chimera_draw *draw)
{
    struct random random = random_seeded(draw->seed);
    struct working_graph graph;
    struct error error;
    if (!working_graph_make(&graph, host, &random, &error))
        return host->fail(host, "%s", error.message);
    keep_random_couplers(&graph, host->option(host, "density")->real, &random);
    return host->option(host, "constrained")->integer ? emit_with_constraints(&graph, host)
                                                      : emit_with_penalties(&graph, host);
}

CHIMERA_PLUGIN = {BUNDLED(GENERATOR, "mis"),
                  .summary = "maximum independent sets of random subgraphs", .options = options,
                  .results_revision = 1, .generate = generate};
