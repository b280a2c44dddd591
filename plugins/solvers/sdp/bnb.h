/* What the threads of one branch and bound share. */
#ifndef SDP_BNB_H
#define SDP_BNB_H

#include "common/elimination/census.h"
#include "common/search/proof.h"
#include "kernels/clique_search.h"
#include "kernels/equations.h"
#include "kernels/short_rows.h"
#include "merged_graph.h"

#include <pthread.h>
#include <sys/queue.h>

struct bnb_statistics {
    double node_count, eliminated_count, fixed_count, round_count, round_seconds, evaluation_count,
        largest_rank, added_cliques[MAX_CLIQUE + 1], added_products;
    long double root_bound;
};

struct bnb {
    chimera_host *host;
    const chimera_task *task;
    const struct row_kernels *row_kernels;
    const struct short_row_kernels *short_row_kernels;
    const struct row_term_kernels *row_term_kernels;
    const struct equation_kernels *equation_kernels;
    const struct clique_search_kernels *clique_search_kernels;
    const struct spin_graph *spin_graph;
    const struct cut_graph *graph;
    const struct hard_rows *rows; /* or NULL */
    uint32_t clique_sizes;        /* a bit for each */
    int32_t window;               /* its nodes, or 0 to choose by the graph */
    bool may_branch, uses_heuristic;
    int split_depth; /* for merged_graph_split, if the whole graph is too costly to factor */
    /* A certificate's numbers are multiples of 2 to this power, and its checker moves each weight
     * by up to `weight_error`. Without one, both are as small as can be. */
    int grid_exponent;
    double weight_error;

    struct census census; /* it has a lock of its own */
    bool may_eliminate;
    int32_t most_width;
    double bytes_for_tables; /* of each thread */

    struct proof_node *proof; /* its root, or NULL */
    _Atomic size_t bytes_in_tree;
    pthread_t first_thread; /* the host lets no other one run the heuristic */
    double heuristic_round; /* the rounds for each thread before its last turn in the tree */
    _Atomic double usual_shortfall; /* as a cut loop's, from the last polishes in windows; or 0 */

    void (*save)(struct bnb *bnb); /* at a checkpoint */
    pthread_rwlock_t checkpoint_lock;
    _Atomic bool has_left_node; /* so the open ones no longer cover the problem */

    pthread_mutex_t lock; /* for the rest */
    struct incumbent incumbent;
    bool is_complete; /* no node is left */
    LIST_HEAD(, bnb_node) open_nodes;
    size_t open_count;
    struct bnb_statistics statistics;
};

/* Giving the memory of a large tree back takes a while, and comes before the certificate. */
static inline bool bnb_must_stop(struct bnb *bnb)
{
    const double freeing_seconds_per_byte = 1e-9;
    return bnb->host->should_stop(bnb->host) ||
           proof_is_due(bnb->proof, freeing_seconds_per_byte * (double)bnb->bytes_in_tree);
}

static inline long double bnb_cutoff(struct bnb *bnb)
{
    pthread_mutex_lock(&bnb->lock);
    long double energy =
        fminl(incumbent_cutoff(&bnb->incumbent), incumbent_ceiling(&bnb->incumbent));
    pthread_mutex_unlock(&bnb->lock);
    return energy;
}

static inline bool bnb_is_closed_by(struct bnb *bnb, long double bound)
{
    pthread_mutex_lock(&bnb->lock);
    bool is_closed = incumbent_is_proved_by(&bnb->incumbent, bound) ||
                     bound > incumbent_ceiling(&bnb->incumbent);
    pthread_mutex_unlock(&bnb->lock);
    return is_closed;
}

#endif
