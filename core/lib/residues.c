#include "lib/residues.h"

#include "lib/memory.h"

#include <math.h>

#define LARGEST_RESIDUE 1e-12
/* Of the sum of the absolute weights that cancel. */
#define RELATIVE_RESIDUE 1e-15

struct pair_sums {
    double signed_sum, absolute_sum;
};

static bool is_tiny_linear(chimera_term term)
{
    return term.v == CHIMERA_NONE && term.weight != 0 && fabs(term.weight) < LARGEST_RESIDUE;
}

static struct pair_sums *sum_pairs(const chimera_draft *draft)
{
    struct pair_sums *sums = allocate((size_t)draft->variable_count, sizeof *sums);
    for (size_t i = 0; i < draft->term_count; i++) {
        chimera_term term = draft->terms[i];
        for (int end = 0; end < 2 && term.v != CHIMERA_NONE && term.v != term.u; end++) {
            sums[end ? term.v : term.u].signed_sum += term.weight;
            sums[end ? term.v : term.u].absolute_sum += fabs(term.weight);
        }
    }
    return sums;
}

chimera_term *terms_without_residues(const chimera_draft *draft)
{
    struct pair_sums *sums = NULL;
    chimera_term *terms = NULL;
    for (size_t i = 0; draft->problem == CHIMERA_QUBO && i < draft->term_count; i++) {
        chimera_term term = draft->terms[i];
        if (!is_tiny_linear(term))
            continue;
        sums = sums ? sums : sum_pairs(draft);
        double reach = RELATIVE_RESIDUE * sums[term.u].absolute_sum;
        if (fabs(term.weight) > reach || fabs(sums[term.u].signed_sum) > reach)
            continue;
        terms = terms ? terms : duplicate(draft->terms, draft->term_count, sizeof *terms);
        terms[i].weight = 0;
    }
    free(sums);
    return terms;
}
