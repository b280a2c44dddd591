/* The settings of a round. They were found by search on generated problems. */
#ifndef SDP_ROUND_SETTINGS_H
#define SDP_ROUND_SETTINGS_H

#include "bnb.h"

struct round_settings {
    int32_t window; /* how many nodes one sees; if that is all of them, there is only one */
    int32_t rank;   /* to grow to; 0 if it is to follow the factor's spectrum */
    int step_count;
    float damping, multiplier_rate, penalty_scale, noise;
    float last_penalty_share;   /* of that scale, by the end of a polish */
    float new_cliques, windows; /* for each node */
    int searches;               /* from each inner node of a window */
    int patience;               /* rounds for which a clique may stay without a multiplier */
    float share_that_grow; /* of the searches: they seek a larger clique than they start from */
    float least_violation;
};

struct round_settings round_settings_for(const struct bnb *bnb, const struct subproblem *subproblem,
                                         const struct sparse *graph, int round);

#endif
