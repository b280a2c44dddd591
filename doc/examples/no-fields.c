/* A transform: drops the fields. The spins stay the same, so it needs no restore. It does not keep
 * the optimum, so it leaves the mapping as it is. */
#include <chimera/plugin.h>
#include <stdlib.h>

static chimera_result apply(chimera_host *host, const chimera_model *input,
                            chimera_mapping *mapping)
{
    (void)mapping;
    chimera_term *terms = calloc((size_t)input->edge_count + 1, sizeof *terms);
    if (!terms)
        return host->fail(host, "out of memory");
    for (int32_t i = 0; i < input->edge_count; i++)
        terms[i] = (chimera_term){input->edges[i].u, input->edges[i].v, input->edges[i].coupling};
    const chimera_draft draft = {sizeof draft,
                                 CHIMERA_ISING,
                                 .variable_count = input->spin_count,
                                 .labels = input->labels,
                                 .term_count = (size_t)input->edge_count,
                                 .terms = terms};
    chimera_result result = host->emit(host, &draft);
    free(terms);
    return result;
}

CHIMERA_PLUGIN = {CHIMERA_ABI,      .kind = CHIMERA_TRANSFORM,     .name = "no-fields",
                  .version = "1.0", .summary = "drops the fields", .apply = apply};
