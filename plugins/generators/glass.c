/* Spin glasses: a class of independent random weights, on a topology. */
#include "common/families/gaussian.h"
#include "common/families/heavy_hex.h"
#include "common/families/plain_graphs.h"
#include "common/families/regular_graph.h"
#include "common/hardware/graph_options.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/model/model.h"

#include <math.h>

/* Both in the order of their option's choices. */
enum weight_class { RAN1, RAN7 = RAN1 + 6, GAUSSIAN, CBFM_P, RAU, RCO, SIDON7, SIDON28 };
enum shape { CHIMERA, PEGASUS, ZEPHYR, SQUARE, CUBIC, COMPLETE, REGULAR, HEAVY_HEX };

/* Continuous weights have six decimals, and so a unit. */
enum { STEPS_IN_ONE = 1000000, USUAL_DEGREE = 3 };

static const chimera_option options[] = {
    {"class", CHIMERA_OPTION_CHOICE, "ran1", "the distribution of the couplings and fields",
     .choices = "ran1 ran2 ran3 ran4 ran5 ran6 ran7 gaussian cbfm-p rau rco sidon7 sidon28"},
    {"topology", CHIMERA_OPTION_CHOICE, "chimera", "the graph",
     .choices = TOPOLOGY_NAMES " square cubic complete regular heavy-hex"},
    {"size", CHIMERA_OPTION_INTEGER, "16",
     "k in C_k, P_k or Z_k; a lattice's side; the spins of a complete or regular graph; or the "
     "hexagons in a row of heavy-hex",
     1, MODEL_MAX_SPINS},
    {"periodic", CHIMERA_OPTION_BOOLEAN, "false", "whether a square or cubic lattice wraps round"},
    {"degree", CHIMERA_OPTION_INTEGER, "3", "the neighbours of each spin in a regular graph", 1,
     MODEL_MAX_SPINS},
    {"random_fields", CHIMERA_OPTION_BOOLEAN, "false",
     "draws the fields like the couplings, in place of the class's own"},
    {"cubic_terms", CHIMERA_OPTION_BOOLEAN, "false",
     "on heavy-hex, adds a term for each side of a hexagon, on its three spins"},
    FAULT_OPTIONS,
    {0}};

static double with_random_sign(double size, struct random *random)
{
    return random_below(random, 2) ? size : -size;
}

/* On the steps from -most_steps to most_steps. */
static double uniform(int32_t most_steps, struct random *random)
{
    return ((double)random_below(random, 2 * (uint32_t)most_steps + 1) - most_steps) / STEPS_IN_ONE;
}

static double draw_coupling(enum weight_class weights, struct random *random)
{
    static const double sidon28[] = {8, 13, 19, 28};
    switch (weights) {
    case GAUSSIAN:
        return round(random_gaussian(random) * STEPS_IN_ONE) / STEPS_IN_ONE;
    case CBFM_P: {
        uint32_t percent = random_below(random, 100);
        return percent < 10 ? -1 : percent >= 10 + 35;
    }
    case RAU:
    case RCO:
        return uniform(STEPS_IN_ONE, random);
    case SIDON7:
        return with_random_sign(5 + random_below(random, 3), random);
    case SIDON28:
        return with_random_sign(sidon28[random_below(random, COUNT_OF(sidon28))], random);
    default:
        return with_random_sign(1 + random_below(random, weights - RAN1 + 1), random);
    }
}

static double draw_field(enum weight_class weights, struct random *random)
{
    if (weights == CBFM_P)
        return random_below(random, 100) < 85 ? -1 : 0;
    return weights == RAU ? uniform(STEPS_IN_ONE / 10, random) : 0;
}

static bool make_graph(struct working_graph *graph, struct product_list *triples,
                       chimera_host *host, struct random *random, struct error *error)
{
    const chimera_value *topology = host->option(host, "topology");
    enum shape shape = topology->choice;
    int32_t size = (int32_t)host->option(host, "size")->integer;
    int32_t degree = (int32_t)host->option(host, "degree")->integer;
    bool is_periodic = host->option(host, "periodic")->integer;
    if (is_periodic && shape != SQUARE && shape != CUBIC)
        return FAIL(error, "periodic is for the topologies square and cubic, not for %s",
                    topology->text);
    if (degree != USUAL_DEGREE && shape != REGULAR)
        return FAIL(error, "degree is for the topology regular, not for %s", topology->text);
    bool has_cubic_terms = host->option(host, "cubic_terms")->integer;
    if (has_cubic_terms && shape != HEAVY_HEX)
        return FAIL(error,
                    "cubic_terms lie on the sides of hexagons, so they are for the topology "
                    "heavy-hex, not for %s",
                    topology->text);
    if (shape <= ZEPHYR)
        return working_graph_make(graph, host, random, error);
    if (options_ask_for_faults(host) || host->option(host, "faults_size")->is_set)
        return FAIL(error, "faults are for the topologies chimera, pegasus and zephyr, not for %s",
                    topology->text);
    if (shape == REGULAR)
        return regular_graph_make(graph, size, degree, random, error);
    if (shape == HEAVY_HEX)
        return heavy_hex_graph_make(graph, size, has_cubic_terms ? triples : NULL, error);
    if (shape == COMPLETE)
        return complete_graph_make(graph, size, error);
    return lattice_graph_make(graph, (struct lattice){size, shape == CUBIC ? 3 : 2, is_periodic},
                              error);
}

static chimera_result generate(chimera_host *host, const chimera_draw *draw)
{
    struct random random = random_seeded(draw->seed);
    struct working_graph graph;
    struct product_list triples = {0};
    struct error error;
    if (!make_graph(&graph, &triples, host, &random, &error))
        return host->fail(host, "%s", error.message);
    enum weight_class weights = host->option(host, "class")->choice;
    bool has_random_fields = host->option(host, "random_fields")->integer;
    for (size_t i = 0; i < graph.terms.count; i++) {
        chimera_term *term = &graph.terms.items[i];
        bool is_own_field = term->v == CHIMERA_NONE && !has_random_fields;
        term->weight = (is_own_field ? draw_field : draw_coupling)(weights, &random);
    }
    for (size_t i = 0; i < triples.count; i++)
        triples.items[i].weight = draw_coupling(weights, &random);
    chimera_draft draft = {.problem = CHIMERA_ISING};
    draft_set_products(&draft, &triples);
    chimera_result result = working_graph_emit_as(&graph, host, draft);
    product_list_free(&triples);
    return result;
}

CHIMERA_PLUGIN = {BUNDLED(GENERATOR, "glass"),
                  .summary = "spin glasses: a class of random weights on a topology",
                  .options = options, .results_revision = 1, .generate = generate};
