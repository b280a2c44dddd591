/* An odd number of spins cannot sum to 0, so |sum of their rows|^2 >= 1, whatever their signs. */
#ifndef SDP_CLIQUES_H
#define SDP_CLIQUES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TRIANGLE = 3, MAX_CLIQUE = 31 };

/* A node with a sign: 2 * node, plus 1 if it is negated. */
typedef int32_t literal;

static inline int32_t node_of(literal signed_node)
{
    return signed_node >> 1;
}

static inline float sign_of(literal signed_node)
{
    static const float signs[] = {1, -1};
    return signs[signed_node & 1];
}

struct clique {
    uint32_t start; /* in the list's literals; a literal may stand more than once */
    int16_t size, idle_rounds;
    float multiplier, penalty;
};

/* Starts zeroed. */
struct clique_list {
    struct clique *cliques;
    literal *literals;
    size_t count, capacity, literal_count, literal_capacity;
};

static inline const literal *literals_of(const struct clique_list *list, size_t index)
{
    return list->literals + list->cliques[index].start;
}

/* Of its literals, in a state of 1 and -1. */
static inline float clique_sum_at(const struct clique_list *list, size_t index, const float *state)
{
    const literal *literals = literals_of(list, index);
    float sum = 0;
    for (int32_t i = 0; i < list->cliques[index].size; i++)
        sum += sign_of(literals[i]) * state[node_of(literals[i])];
    return sum;
}

/* Sorts the literals, takes out pairs that cancel, and makes the first positive. Returns how many
 * are left. */
int32_t clique_normalise(literal *literals, int32_t size);
/* Never 0. It is the same for any order of the literals, and with all of them negated. Two cliques
 * that share one by chance count as equal, which can only weaken a bound. */
uint64_t clique_fingerprint(const literal *literals, int32_t size);

void cliques_append(struct clique_list *list, const literal *literals, int32_t size,
                    float multiplier);
/* Drops those that have been idle at more than `patience` such calls in a row: their multiplier was
 * at most this share of their penalty. */
void cliques_drop_idle(struct clique_list *list, int patience, float idle_share);
/* Normalised cliques on nearby nodes come together, for the cache, and among those the cliques of
 * one size, for the branch predictor. */
void cliques_sort(struct clique_list *list, int32_t node_count);
/* With each node replaced by its literal in `places`. Equal cliques pool their multipliers. */
struct clique_list cliques_moved(const struct clique_list *list, const literal *places);
double cliques_bytes(const struct clique_list *list);
void cliques_free(struct clique_list *list);

/* Node i is in the cliques entries[start[i]] to entries[start[i + 1] - 1], once for each of its
 * literals. An entry is 2 * the clique's index, plus 1 if that literal is negated. */
struct clique_index {
    uint32_t *start, *entries;
};

struct clique_index clique_index_of(const struct clique_list *list, int32_t node_count);
void clique_index_free(struct clique_index *index);

/* Fingerprints, each with a number. The owner frees `slots`. */
struct clique_table {
    struct clique_slot {
        uint64_t fingerprint; /* 0 in an empty slot */
        size_t index;
    } * slots;
    size_t mask;
};

struct clique_table clique_table_for(size_t most_cliques);

/* Its slot, or else the empty one in which it belongs. */
static inline struct clique_slot *clique_table_find(const struct clique_table *table,
                                                    uint64_t fingerprint)
{
    size_t slot = fingerprint >> 1 & table->mask;
    while (table->slots[slot].fingerprint && table->slots[slot].fingerprint != fingerprint)
        slot = (slot + 1) & table->mask;
    return &table->slots[slot];
}

#endif
