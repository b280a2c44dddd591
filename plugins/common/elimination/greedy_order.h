/* Orders that always eliminate the variable that seems the cheapest now. */
#ifndef COMMON_GREEDY_ORDER_H
#define COMMON_GREEDY_ORDER_H

#include "common/elimination/view.h"
#include "lib/base/random.h"

struct neighbours {
    int32_t *items, count, capacity;
};

/* Two variables are neighbours if they share a term. A hub, which has very many, is left out of all
 * lists, and comes last in every order. */
struct term_graph {
    int32_t size;
    struct neighbours *lists;
    bool *is_hub;
    double visits; /* of neighbours, by all that have used it */
};

struct term_graph term_graph_of(const struct view *view);
void term_graph_free(struct term_graph *graph);

struct greedy_rule {
    bool counts_fill; /* the edges that it would add, in place of its neighbours */
    bool is_sweep;    /* it keeps to the neighbours of what has gone */
};

/* Returns false as soon as a variable has more than `most_width` neighbours at its turn. */
bool order_greedily(struct term_graph *graph, struct greedy_rule rule, struct random *random,
                    int32_t most_width, int32_t *order);

#endif
