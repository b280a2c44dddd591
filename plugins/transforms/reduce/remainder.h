/* The problem that the row rules leave: on the free variables, and with the input's objectives. */
#ifndef REDUCE_REMAINDER_H
#define REDUCE_REMAINDER_H

#include "common/penalties/restatement.h"
#include "row_rules.h"

struct remainder {
    chimera_draft draft; /* it borrows from the rest */
    struct restatement restatement;
    const char **labels;
    bool keeps_every_digit;
};

void remainder_make(struct remainder *remainder, const struct row_reduction *reduction);
void remainder_free(struct remainder *remainder);

#endif
