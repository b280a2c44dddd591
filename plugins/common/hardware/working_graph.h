/* The graph that a generator fills: an annealer's, less its faults, or one without qubits. */
#ifndef COMMON_WORKING_GRAPH_H
#define COMMON_WORKING_GRAPH_H

#include "lib/base/error.h"
#include "lib/base/random.h"
#include "lib/layout/chimera_graph.h"
#include "lib/layout/topology.h"
#include "lib/model/terms.h"

#include <chimera/plugin.h>

struct working_graph {
    chimera_layout layout; /* variable i lies on layout.qubits[i], ascending; or all zero */
    int32_t variable_count;
    struct terms terms; /* a linear one for each variable, then one for each coupler; all zero */
    bool has_known_optimum;
    double known_optimum;
};

typedef bool coupler_test(const void *context, int32_t low, int32_t high);
/* Fills a zeroed graph with the qubits that are not missing, and the couplers that pass the test.
 */
void working_graph_fill(struct working_graph *graph, struct topology topology,
                        const bool *is_missing, coupler_test *has_coupler, const void *context);
void working_graph_free(struct working_graph *graph);
/* Emits the terms as an Ising problem, labelled with any qubit numbers, and frees the graph. */
chimera_result working_graph_emit(struct working_graph *graph, chimera_host *host);
/* The same with the problem, sense, constraints and products of `draft`. */
chimera_result working_graph_emit_as(struct working_graph *graph, chimera_host *host,
                                     chimera_draft draft);

#endif
