/* The instances of McGeoch and Wang: every coupler and field of a Chimera graph is -1 or +1. */
#include "common/working_graph.h"

static const chimera_option options[] = {
    WORKING_GRAPH_OPTIONS,
    {"weights", CHIMERA_OPTION_REAL, "[-1, 1]",
     "the values to draw from, each as likely as the others", .is_list = true},
    {"field", CHIMERA_OPTION_BOOLEAN, "true", "whether the qubits get fields"},
    {0}};

static chimera_result generate(chimera_host *host, const chimera_draw *draw)
{
    const chimera_value *weights = host->option(host, "weights");
    bool has_field = host->option(host, "field")->integer;
    if (weights->item_count == 0)
        return host->fail(host, "weights needs at least one value");
    struct random random = random_seeded(draw->seed);
    struct working_graph graph;
    struct error error;
    if (!working_graph_make(&graph, host, &random, &error))
        return host->fail(host, "%s", error.message);
    for (size_t i = 0; i < graph.terms.count; i++) {
        chimera_term *term = &graph.terms.items[i];
        double weight = weights->items[random_below(&random, (uint32_t)weights->item_count)]->real;
        term->weight = term->v != CHIMERA_NONE || has_field ? weight : 0;
    }
    return working_graph_emit(&graph, host);
}

CHIMERA_PLUGIN = {CHIMERA_ABI,
                  .kind = CHIMERA_GENERATOR,
                  .name = "mgw",
                  .version = PACKAGE_VERSION,
                  .summary = "McGeoch-Wang instances: random couplings and fields of -1 or +1",
                  .options = options,
                  .results_revision = 1,
                  .generate = generate};
