/* Selby's heuristic as Jünger et al. describe it (arXiv:1904.11965, section 6.3). */
#ifndef SELBY_PAPER_H
#define SELBY_PAPER_H

#include "knuth_random.h"
#include "subgraph.h"

struct paper_settings {
    int width;
    double perturbed_share; /* of the cells, between rounds; 1 is a fresh start */
};

/* The random choices and the memory of one thread. */
struct sampler {
    struct search *search;
    struct paper_settings settings;
    struct knuth_random random;
    struct subgraph_solver *solver;
    uint8_t *tie_order;
};

struct sampler sampler_make(struct search *search, struct paper_settings settings);
void sampler_free(struct sampler *sampler);

/* Gives this share of the cells, and at least one, a random state. */
void sampler_perturb(struct sampler *sampler, uint8_t *state, double share);
/* The outer algorithm: optimises a random collection of subgraphs, one after another. */
void sampler_descend(struct sampler *sampler, uint8_t *state, bool reports_each);

void paper_search(struct search *search, struct paper_settings settings);

#endif
