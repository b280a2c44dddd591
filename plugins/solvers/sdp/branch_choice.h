/* Which two nodes a branch makes equal in one child, and opposite in the other. */
#ifndef SDP_BRANCH_CHOICE_H
#define SDP_BRANCH_CHOICE_H

#include "cut_rounds.h"

struct branch {
    int32_t first, second; /* the first is the lesser */
};

/* It may try out so many candidates. That takes about a round and a half for each. */
struct branch choose_branch(const struct cut_rounds *rounds, double affordable);

#endif
