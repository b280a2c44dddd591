/* What the parts of the checker share. It uses none of the solvers' code, and doc/certificates.md
 * gives the format and the argument. */
#ifndef VERIFY_CLAIM_H
#define VERIFY_CLAIM_H

#include "exact.h"
#include "tokens.h"

typedef __int128_t cost_t;

/* Weights have COST_PLACES binary places, after division by 2^scale. Shares have SHARE_PLACES. */
enum { COST_PLACES = 53, SHARE_PLACES = 21 };

/* weight * s[u] * s[v], rounded down. A field has the constant spin as v. */
struct product_term {
    int32_t u, v;
    cost_t if_equal, if_different;
};

/* The branches so far say that a spin is `sign` times the spin `leader`. */
struct tie {
    int32_t leader;
    int sign;
};

struct range_entry {
    int32_t spin;
    int64_t factor;
};

/* least <= sum of factor * x <= most, in every feasible state. */
struct range {
    struct range_entry *entries;
    int32_t count;
    int64_t least, most;
};

struct claim {
    struct tokens tokens;
    int32_t constant_spin; /* one past the model's; it is +1 */
    int scale;
    struct product_term *terms;
    size_t term_count;
    struct tie *ties;  /* by spin */
    cost_t state_cost; /* the energy of the state, with each term rounded up */

    bool has_constraints;
    struct range *ranges;
    size_t range_count;
    struct form *common; /* the head's products, which each matrix takes out; or NULL */

    struct exact_weights weights;
    int8_t *state; /* NULL if the claim is that none is feasible */
    wide_t energy;
    double tolerance; /* as an energy: the gap that is claimed */
    wide_t gap;       /* the widest that any end of the tree leaves */
};

/* Takes the bound at one end of the tree, and rejects it unless it proves the claim. */
bool take_bound(struct claim *claim, cost_t bound, const char *item);

/* A tie that a `fix` is about to add: s[u] = sign * s[v]. */
struct fixed_pair {
    int32_t u, v;
    int sign;
};

/* These read an item, after its first word, and reject it unless it proves enough. Each spin must
 * be tied straight to its last leader. With pairs, the matrix follows a multiplier, and speaks only
 * of the states that break one of them. */
void check_leaf(struct claim *claim);
void check_broken(struct claim *claim);
void check_matrix(struct claim *claim, const struct fixed_pair *pairs, size_t pair_count,
                  int64_t multiplier);

/* For the head. Each range is derived from the constraints that are named for it. */
void read_ranges(struct claim *claim);
void free_ranges(struct claim *claim);
void read_common_products(struct claim *claim);
void free_common_products(struct claim *claim);

/* A part of a composed certificate has no format, and states neither energy nor tolerance. */
enum { NO_FORMAT = -1, CONSTRAINED_FORMAT = 4, COMPOSED_FORMAT = 5 };

/* The caller frees its `state`. */
struct claim claim_on(const chimera_model *model, struct tokens tokens, double tolerance);
/* From "spins" up to and including "end". */
void check_head_and_tree(struct claim *claim, int64_t format);
/* Pieces of that head. */
void check_size(struct claim *claim);
void read_state(struct claim *claim, const chimera_model *model, int32_t held);
void read_energy(struct claim *claim, int64_t format);

#endif
