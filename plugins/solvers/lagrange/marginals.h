/* The edges' tables read as distributions: an entry t has the weight 2^(-t / T). */
#ifndef LAGRANGE_MARGINALS_H
#define LAGRANGE_MARGINALS_H

#include "relaxation.h"

/* Laid out as the table. */
void edge_probabilities(const struct relaxation *relaxation, const struct edge *edge,
                        float temperature, float *probabilities);

/* The spins of an edge's rows are numbered from 0, and those of its columns from CELL_QUBITS, as by
 * variable_spins. The last stands for +1. */
enum { EDGE_SPINS = 2 * CELL_QUBITS + 1 };

struct disagreement {
    float of[EDGE_SPINS][EDGE_SPINS]; /* the probability that two spins differ */
};

void edge_disagreement(const struct relaxation *relaxation, const struct edge *edge,
                       float temperature, struct disagreement *result);

/* A likely state, chosen variable by variable from the surest outwards. */
void decode_state(const struct relaxation *relaxation, int8_t *state);

#endif
