/* A problem as whole weights on pairs of nodes, which the checker can restate. The constant +1 is a
 * node like any other, since negating all of them changes nothing. */
#ifndef VERIFY_GRAPH_H
#define VERIFY_GRAPH_H

#include "lib/model/wide_form.h"

struct graph_node {
    int32_t *neighbours, count; /* each that it has ever had, once */
    wide_t strength;            /* the sum of the sizes of its weights */
};

struct graph {
    int32_t node_count;
    struct graph_node *nodes;
    wide_t constant;
    struct pair_slot *slots; /* a hash table */
    size_t slot_count, pair_count;
};

/* Of a model with a unit: its integers, times the factor. */
struct graph graph_of_model(const chimera_model *model, wide_t factor);
void graph_free(struct graph *graph);

wide_t graph_weight(const struct graph *graph, int32_t u, int32_t v);
/* On a single node, it goes into the constant. */
void graph_add(struct graph *graph, int32_t u, int32_t v, wide_t weight);

#endif
