/* The cutting-plane rounds on one relaxation, and proofs of its bound. */
#ifndef SDP_CUT_ROUNDS_H
#define SDP_CUT_ROUNDS_H

#include "dual.h"
#include "round_settings.h"

struct cut_rounds {
    struct merged_graph merged;
    struct relaxation relaxation;
    struct round_settings settings; /* of the last round */
    struct proof_node *proof;
    bool is_root; /* its bound is the problem's */
    bool is_windowed;
    bool is_closed; /* it holds no better state */
    int count;      /* so far */
    double value;   /* an estimate of the relaxation's, after the last round */
    double seconds; /* of all rounds */
    double added[MAX_CLIQUE + 1], added_products;
};

/* Takes over the merged graph. */
struct cut_rounds *rounds_start(struct bnb *bnb, struct team *team, struct subproblem *subproblem,
                                struct merged_graph merged);
/* Also adds its work to the run's statistics. */
void rounds_free(struct cut_rounds *rounds);

bool rounds_are_over(const struct cut_rounds *rounds);
/* An energy that a short polish and its proof may be expected to lose. */
double rounds_resolution(const struct cut_rounds *rounds);

void run_round(struct cut_rounds *rounds);
/* Turns the running multipliers into ones that hold by themselves. Returns an estimate of their
 * bound. It ends by the deadline. */
double polish(struct cut_rounds *rounds, int step_count, double deadline);

/* Passes what the dual has proved on to the subproblem, the certificate and the host. */
void publish_bound(struct cut_rounds *rounds, const struct dual *dual);

enum aim { ONLY_TO_CLOSE, ANY_BOUND, CLOSE_BOUND };

/* Raises the subproblem's bound, and passes it on to the certificate and the host. It settles
 * the diagonal in proportion to the polish's steps, up to the deadline. */
void prove_bound(struct cut_rounds *rounds, enum aim aim, int polish_steps, double deadline);

#endif
