/* The chains of a path search. Each is a tree, and several may hold the same qubit. */
#ifndef COMMON_EMBEDDING_CHAINS_H
#define COMMON_EMBEDDING_CHAINS_H

#include "common/embedding/embedding.h"

/* A qubit of a chain. */
struct bead {
    int32_t qubit;
    int32_t parent;   /* the earlier bead that it grew from, or CHIMERA_NONE */
    int32_t joined;   /* the XOR of the beads next to it, which for a leaf is the only one */
    int32_t branches; /* the number of those beads */
    int32_t contacts; /* the number of edges that it serves */
    bool is_trimmed;
};

struct chain {
    struct bead *beads;
    int32_t count, capacity; /* trimmed ones included */
};

struct trimmed_bead {
    int32_t variable, bead;
};

/* Holding a qubit costs its base price, and `crowding` sixteenths more for each other holder. */
struct chains {
    const struct graph *source, *target;
    struct chain *of;      /* by variable; empty until it is placed */
    int32_t *contacts;     /* by the source's arc: the bead at its start, or CHIMERA_NONE */
    int32_t *reverse_arcs; /* by the source's arc */
    int32_t *holders;      /* by qubit: how many */
    int32_t *base_prices, *prices;
    int32_t crowding;
    int32_t bead_count, excess; /* the latter counts each qubit's holders past the first */
    int64_t cost;               /* goes up and down by the prices of qubits taken and given up */

    /* What chains_lift took away. */
    struct chain lifted;
    int32_t *lifted_contacts; /* both ends of each edge */
    struct trimmed_bead *trimmed;
    size_t trimmed_count, trimmed_capacity;
};

/* A price that is never paid. As `crowding`, it rules out sharing. */
enum { PROHIBITIVE = 1 << 20 };

struct chains chains_empty(const struct graph *source, const struct graph *target);
void chains_free(struct chains *chains);

/* After a change to the base prices or the crowding. */
void chains_update_prices(struct chains *chains);

/* Returns the new bead. `parent` is CHIMERA_NONE for the first. */
int32_t chains_add_bead(struct chains *chains, int32_t variable, int32_t qubit, int32_t parent);
/* Says which beads serve the edge: one at the arc's start, and one at its end. */
void chains_connect(struct chains *chains, int32_t variable, int32_t arc, int32_t own_bead,
                    int32_t other_bead);
/* Trims the chain back from this bead, as far as it serves no edge. */
void chains_trim(struct chains *chains, int32_t variable, int32_t bead);

/* Takes the variable's chain away, and what its neighbours needed only to reach it. */
void chains_lift(struct chains *chains, int32_t variable);
/* Undoes the last lift, and all that was done to that chain since. */
void chains_put_back(struct chains *chains, int32_t variable);

/* The first takes a valid embedding into empty chains, and the second needs chains without excess.
 */
void chains_load(struct chains *chains, const struct embedding *embedding);
void chains_store(const struct chains *chains, struct embedding *embedding);

#endif
