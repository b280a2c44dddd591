/* A node of the tree: the graph with some nodes merged, and where its relaxation stands. */
#ifndef SDP_SUBPROBLEM_H
#define SDP_SUBPROBLEM_H

#include "common/cuts/cut_graph.h"
#include "common/search/archive.h"
#include "hard_rows.h"
#include "kernels/row_terms.h"
#include "lib/base/random.h"

struct subproblem {
    const struct cut_graph *graph;
    literal *places; /* by node of the graph: what it has become */
    int32_t node_count, rank;
    float *factor;
    float *step_gains; /* by node: an adaptive factor on the length of its step */
    struct clique_list cliques;
    int age;           /* the rounds that have led to these cliques */
    int cost_exponent; /* multipliers are energies over 2 to this power */
    long double bound; /* on the energy of its states */
    struct random random;

    /* NULL without constraints. With them the graph's last node is the constant, and the factor has
     * a further row for each equation, which is its multiplier. */
    const struct hard_rows *rows;
    float *row_multipliers; /* by row */
    struct product_cut *products;
    size_t product_count;
    bool is_bare; /* it heeds only the equations */
};

/* Zeroed, and aligned for the kernels. */
float *floats_allocate(size_t count);

struct subproblem subproblem_of_graph(const struct cut_graph *graph, const struct hard_rows *rows,
                                      int32_t rank, uint64_t seed);
/* The states in which each node equals its literal in `places`, of `node_count` new nodes. It
 * starts from the parent's factor and multipliers. */
struct subproblem subproblem_moved(struct subproblem *parent, const literal *places,
                                   int32_t node_count);
/* The states in which the node `gone` equals the literal `kept`, of an earlier node. */
struct subproblem subproblem_merge(struct subproblem *parent, int32_t gone, literal kept);
struct subproblem subproblem_copy(const struct subproblem *subproblem);
/* Goes back to the factor and the multipliers of an earlier copy, which it frees. */
void subproblem_restore(struct subproblem *subproblem, struct subproblem copy);
/* Just the factor and the equations, with its columns folded onto `most_rank` of them. */
struct subproblem subproblem_bare(const struct subproblem *subproblem, int32_t most_rank);
void subproblem_archive(struct archive *archive, struct subproblem *subproblem,
                        const struct cut_graph *graph, const struct hard_rows *rows);
double subproblem_bytes(const struct subproblem *subproblem);
void subproblem_free(struct subproblem *subproblem);

/* By node: a literal of the graph that equals it. The caller frees it. */
literal *subproblem_members(const struct subproblem *subproblem);

static inline float *subproblem_row(const struct subproblem *subproblem, int32_t node)
{
    return subproblem->factor + (ptrdiff_t)node * subproblem->rank;
}

static inline int32_t subproblem_height(const struct subproblem *subproblem)
{
    return subproblem->node_count + (subproblem->rows ? subproblem->rows->equation_count : 0);
}

/* The literal that is +1, if there are rows. */
static inline literal subproblem_constant(const struct subproblem *subproblem)
{
    return subproblem->places[subproblem->graph->node_count - 1];
}

/* With a random factor, and no multipliers. */
void subproblem_start_afresh(struct subproblem *subproblem);
/* Its multipliers become energies over 2 to this power. */
void subproblem_set_exponent(struct subproblem *subproblem, int exponent);

/* An entry of X = V V'. */
float subproblem_product(const struct subproblem *subproblem, int32_t first, int32_t second);
/* Adds up to `amount` to each entry of the factor, and makes the rows unit vectors again. */
void subproblem_perturb(struct subproblem *subproblem, float amount);

#endif
