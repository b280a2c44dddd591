/* Format 5 restates the problem, and has certificates of the restated problems as its parts. */
#ifndef VERIFY_ARGUMENT_H
#define VERIFY_ARGUMENT_H

#include "claim.h"
#include "graph.h"

/* No weight or sum of a restated problem may come near the end of 128 bits. */
#define MOST_RESTATED 0x1p100L
/* Above all that. */
#define NO_STATE ((wide_t)1 << 120)

/* Some nodes of a graph, in ascending order, with their weights to each other and to the root. */
struct part {
    const struct graph *graph;
    int32_t root;
    const int32_t *nodes;
    int32_t count;
    const chimera_constraint *constraints;
    int32_t constraint_count;
};

/* A lower bound on the part's terms, without the graph's constant, or NO_STATE. It reads a part
 * from the word after "part". */
wide_t check_part(struct tokens *tokens, const struct part *part);
/* The same where the certificate has none. */
wide_t trivial_bound(const struct part *part);

/* These read an argument from its second word up to and including "end", and return the lower
 * bound that it proves on the model's energy, in units. */
wide_t check_reduction(struct tokens *tokens, const chimera_model *model);
wide_t check_penalties(struct tokens *tokens, const chimera_model *model);

#endif
