/* What a term of each kind of problem adds to the Ising form. */
#ifndef LIB_TERM_SHARES_H
#define LIB_TERM_SHARES_H

#include <chimera/model.h>

/* How many quarters of a term's weight go where. */
struct shares {
    int coupling, field, constant;
};

/* The weights of the products, and then those of the soft constraints, go through the conversion as
 * fields past the last spin, so that one unit serves all. Such a term has this in place of v. */
enum { EXTRA_TERM = -2 };

enum term_kind { LINEAR, LOOP, PAIR, EXTRA, TERM_KINDS };

/* With x = (1 + s) / 2:  x = 1/2 + s/2  and  x y = (1 + s + t + s t) / 4.
 * An edge is cut by (1 - s t) / 2; its coupling is the whole weight and the scale is -1/2. */
static const struct shares shares_by_problem[][TERM_KINDS] = {
    [CHIMERA_ISING] =
        {[LINEAR] = {0, 4, 0}, [LOOP] = {0, 0, 4}, [PAIR] = {4, 0, 0}, [EXTRA] = {0, 4, 0}},
    [CHIMERA_QUBO] =
        {[LINEAR] = {0, 2, 2}, [LOOP] = {0, 2, 2}, [PAIR] = {1, 1, 1}, [EXTRA] = {0, 4, 0}},
    [CHIMERA_MAXCUT] = {[PAIR] = {4, 0, 2}, [EXTRA] = {0, -8, 0}}};

static inline enum term_kind kind_of(chimera_term term)
{
    if (term.v < 0)
        return term.v == CHIMERA_NONE ? LINEAR : EXTRA;
    return term.v == term.u ? LOOP : PAIR;
}

#endif
