/* The settings of a round. They were found by search on generated problems. */
#ifndef SDP_ROUND_SETTINGS_H
#define SDP_ROUND_SETTINGS_H

#include "bnb.h"

struct polish_settings {
    float first_penalty_share;
    /* The total is spread over the steps, so that a longer polish moves more gently. */
    float total_damping, least_damping;
    float rate_to_damping; /* faster multipliers would oscillate */
    float last_rate_share; /* of that, by the end */
};

struct round_settings {
    int32_t window; /* how many nodes one sees; if that is all of them, there is only one */
    int32_t rank;   /* to grow to; 0 if it is to follow the factor's spectrum */
    int step_count;
    float damping, multiplier_rate, penalty_scale, noise;
    float last_penalty_share;   /* of that scale, by the end of a polish */
    float new_cliques, windows; /* for each node */
    int searches;               /* from each inner node of a window */
    int patience;               /* rounds for which a clique may stay idle */
    float idle_share;           /* as for cliques_drop_idle */
    float share_that_grow; /* of the searches: they seek a larger clique than they start from */
    float least_violation;
    struct polish_settings polish;
};

/* The rounds that have settled its multipliers. A branch has upset those of its ancestors. */
static inline double settling_rounds_of(const struct subproblem *subproblem, int round)
{
    return (round + subproblem->age) / 2.0;
}

struct round_settings round_settings_for(const struct bnb *bnb, const struct subproblem *subproblem,
                                         const struct sparse *graph, int round);

#endif
