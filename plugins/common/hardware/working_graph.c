#include "common/hardware/working_graph.h"

#include "common/hardware/qubit_list.h"
#include "lib/base/memory.h"

void working_graph_fill(struct working_graph *graph, struct topology topology,
                        const bool *is_missing, coupler_test *has_coupler, const void *context)
{
    int32_t limit = topology_number_limit(topology);
    int32_t *qubits = allocate((size_t)limit, sizeof *qubits);
    int32_t *variables = allocate((size_t)limit, sizeof *variables);
    for (int32_t qubit = 0; qubit < limit; qubit++) {
        if (is_missing[qubit])
            continue;
        variables[qubit] = graph->variable_count++;
        qubits[variables[qubit]] = qubit;
        terms_add(&graph->terms, variables[qubit], CHIMERA_NONE, 0);
    }
    for (int32_t variable = 0; variable < graph->variable_count; variable++) {
        int32_t qubit = qubits[variable], neighbours[MAX_DEGREE];
        int count = topology_higher_neighbours(topology, qubit, neighbours);
        for (int i = 0; i < count; i++)
            if (!is_missing[neighbours[i]] && has_coupler(context, qubit, neighbours[i]))
                terms_add(&graph->terms, variable, variables[neighbours[i]], 0);
    }
    free(variables);
    graph->layout = layout_on_topology(topology, qubits);
}

void working_graph_free(struct working_graph *graph)
{
    free(graph->terms.items);
    free((void *)graph->layout.qubits);
}

chimera_result working_graph_emit(struct working_graph *graph, chimera_host *host)
{
    return working_graph_emit_as(graph, host, (chimera_draft){.problem = CHIMERA_ISING});
}

chimera_result working_graph_emit_as(struct working_graph *graph, chimera_host *host,
                                     chimera_draft draft)
{
    const int32_t *qubits = graph->layout.qubits;
    const char **labels = qubits ? qubit_labels(qubits, graph->variable_count) : NULL;
    draft.struct_size = sizeof draft;
    draft.variable_count = graph->variable_count;
    draft.labels = labels;
    draft.term_count = graph->terms.count;
    draft.terms = graph->terms.items;
    draft.layout = qubits ? &graph->layout : NULL;
    draft.has_known_optimum = graph->has_known_optimum;
    draft.known_optimum = graph->known_optimum;
    chimera_result result = host->emit(host, &draft);
    free(labels);
    working_graph_free(graph);
    return result;
}
