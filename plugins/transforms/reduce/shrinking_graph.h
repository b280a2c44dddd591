/* An Ising problem without fields, from which nodes are taken out one by one.
 *
 * Fields are edges to the root, which is never taken out. Weights count halves of the model's wide
 * unit. They stay whole, since every 4 J is a difference of energies. */
#ifndef REDUCE_SHRINKING_GRAPH_H
#define REDUCE_SHRINKING_GRAPH_H

#include "lib/model/wide_form.h"

#include <stdio.h>

enum { MAX_ELIMINATED_DEGREE = 3 };

struct link {
    int32_t neighbour;
    int32_t twin; /* this edge's position among the neighbour's links */
    wide_t weight;
};

struct node {
    struct link *links;
    int32_t degree, capacity;
    wide_t strength; /* the sum of |weight| */
    bool is_gone, is_queued;
};

/* The node takes the sign that minimises its spin times the sum of weight * neighbour's spin. */
struct removal {
    int32_t node, link_count;
    struct link links[MAX_ELIMINATED_DEGREE];
};

struct shrinking_graph {
    int32_t node_count;
    int32_t root; /* CHIMERA_NONE without fields */
    struct node *nodes;
    wide_t offset;      /* min H of the model = offset + min H of what is left */
    bool may_add_edges; /* other than to the root */
    FILE *steps;        /* or NULL; for a certificate, from the rules that verify can replay */

    struct removal *removals;
    size_t removal_count;

    /* A ring of the nodes whose edges have changed. At first it holds them all. */
    int32_t *queue;
    int32_t queue_start, queue_length;
};

struct shrinking_graph shrinking_graph_make(const chimera_model *model, bool may_add_edges);
/* All but the removals, which the caller takes over. */
void shrinking_graph_free(struct shrinking_graph *graph);

/* CHIMERA_NONE if no node has changed. */
int32_t next_changed_node(struct shrinking_graph *graph);
wide_t edge_weight(const struct shrinking_graph *graph, int32_t first, int32_t second);

/* These return false, and change nothing, if they would add an edge that is not allowed. */

/* Replaces a node of degree up to 3 by edges among its neighbours. */
bool eliminate_node(struct shrinking_graph *graph, int32_t node);
/* Imposes first * second = sign, and takes out one of the two. */
bool merge_nodes(struct shrinking_graph *graph, int32_t first, int32_t second, int sign);

#endif
