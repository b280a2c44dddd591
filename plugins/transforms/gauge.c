/* A spin-reversal transform: negates a random half of the spins, and the weights with them. */
#include "common/penalties/carrying.h"
#include "lib/base/bundled.h"
#include "lib/base/memory.h"
#include "lib/base/random.h"
#include "lib/model/exact_terms.h"
#include "lib/model/model.h"

#include <math.h>

struct gauge {
    int32_t spin_count;
    int8_t signs[];
};

static chimera_result apply(chimera_host *host, const chimera_model *input,
                            chimera_mapping *mapping)
{
    struct gauge *gauge = mapping->context = allocate(1, sizeof *gauge + (size_t)input->spin_count);
    struct random random = random_seeded(mapping->seed);
    gauge->spin_count = input->spin_count;
    for (int32_t spin = 0; spin < input->spin_count; spin++)
        gauge->signs[spin] = random_below(&random, 2) ? 1 : -1;
    if (!model_is_plain(input))
        return emit_with_constraints_and_products(host, input, CHIMERA_ISING, true, gauge->signs,
                                                  mapping);
    struct terms terms = !needs_exact_terms(input) ? terms_of_objective(input, CHIMERA_ISING)
                                                   : terms_of_wide_form(input, CHIMERA_ISING, true);
    terms_reverse_spins(&terms, gauge->signs);
    chimera_draft draft = terms_draft(&terms, CHIMERA_ISING, input);
    draft.sense = input->sense;
    draft_inherit_unit(&draft, input);
    draft.has_no_unit = needs_exact_terms(input);
    mapping->keeps_optimum = draft.has_no_unit || unit_can_be_inherited(input);
    mapping->keeps_every_digit = draft.has_no_unit && !terms.lost_digits;
    mapping->energy_scale = 1 / fabs(input->objective_scale);
    chimera_result result = host->emit(host, &draft);
    free(terms.items);
    return result;
}

/* Its own inverse. */
static void reverse_spins(chimera_host *host, void *context, const int8_t *state, int8_t *reversed)
{
    (void)host;
    const struct gauge *gauge = context;
    for (int32_t spin = 0; spin < gauge->spin_count; spin++)
        reversed[spin] = (int8_t)(state[spin] * gauge->signs[spin]);
}

CHIMERA_PLUGIN = {BUNDLED(TRANSFORM, "gauge"),
                  .summary = "negates a random half of the spins, which keeps every objective",
                  .flags = CHIMERA_TAKES_CONSTRAINTS | CHIMERA_TAKES_PRODUCTS,
                  .results_revision = 2,
                  .apply = apply,
                  .restore = reverse_spins,
                  .project = reverse_spins,
                  .release = free};
