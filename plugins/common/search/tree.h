/* Branch-and-bound with two children for each open node. A solver supplies the rules. */
#ifndef COMMON_TREE_H
#define COMMON_TREE_H

#include <chimera/plugin.h>

/* The first member of a solver's own node. The solver fills it in. */
struct tree_node {
    int32_t depth;
    long double bound; /* on its states; it begins as its parent's */
    double bytes;      /* what it takes while it waits */
};

/* Closed: it holds no better state. Open: it is to be split. Left: the search gives it up. */
enum node_outcome { NODE_CLOSED, NODE_OPEN, NODE_LEFT };

struct tree_rules {
    void *context;
    /* Raises the node's bound. An open node gets its two children. */
    enum node_outcome (*visit)(void *context, struct tree_node *node);
    /* Hands over child 0 or 1 of an open node. */
    struct tree_node *(*child)(struct tree_node *parent, int which);
    void (*free_node)(void *context, struct tree_node *node);
    /* Takes a bound on all nodes that are not closed, or INFINITY. */
    void (*report_bound)(void *context, long double bound);
};

/* Begins with these nodes. Each thread takes the one with the lowest bound. Where the waiting nodes
 * would take more than `spare_bytes`, it goes depth first. Returns how many threads ran. */
int32_t tree_search_best_first(const struct tree_rules *rules, struct tree_node *const *nodes,
                               size_t count, chimera_host *host, int32_t threads,
                               double spare_bytes);

#endif
