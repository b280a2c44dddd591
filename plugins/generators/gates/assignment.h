/* The assignment of flights to gates as a QUBO, with penalties or with constraints. */
#ifndef GATES_ASSIGNMENT_H
#define GATES_ASSIGNMENT_H

#include "generators/gates/airport.h"
#include "lib/model/draft_lists.h"
#include "lib/model/terms.h"

/* The variable f3g1 says that flight 3 stands at gate 1. Every optimal state is a valid assignment,
 * and its objective is the passengers' walking time. */
struct assignment {
    chimera_draft draft;
    struct terms terms;
    struct constraint_list constraints;
    const char **labels;
    double penalty; /* 0 in the constrained form */
};

struct assignment assignment_make(const struct airport *airport, bool is_constrained);
void assignment_free(struct assignment *assignment);

#endif
