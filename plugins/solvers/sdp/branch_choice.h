/* Which two nodes a branch makes equal in one child, and opposite in the other. */
#ifndef SDP_BRANCH_CHOICE_H
#define SDP_BRANCH_CHOICE_H

#include "cut_rounds.h"

struct branch {
    int32_t first, second; /* the first is the lesser */
};

/* `levels` is the depth that the tree below is expected to have. A deep one pays for more care. */
struct branch choose_branch(const struct cut_rounds *rounds, double levels);

#endif
