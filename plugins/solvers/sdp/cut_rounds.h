/* The cutting-plane rounds on one relaxation, and proofs of its bound. */
#ifndef SDP_CUT_ROUNDS_H
#define SDP_CUT_ROUNDS_H

#include "dual.h"
#include "focus.h"
#include "round_settings.h"

struct cut_rounds {
    struct merged_graph merged;
    struct relaxation relaxation;
    struct round_settings settings; /* of the last round */
    struct focus focus;             /* only in windows, and without rows */
    struct proof_node *proof;
    bool is_root; /* its bound is the problem's */
    bool is_windowed;
    bool needs_floats;        /* the noise of short rows would hide what is left to gain */
    bool is_closed;           /* it holds no better state */
    int count;                /* so far */
    double value;             /* an estimate of the relaxation's, after the last round */
    double noted_evaluations; /* in the run's statistics */
};

/* Takes over the merged graph. */
struct cut_rounds *rounds_start(struct bnb *bnb, struct team *team, struct subproblem *subproblem,
                                struct merged_graph merged);
/* For those of a node that was saved after so many rounds. */
void rounds_resume(struct cut_rounds *rounds, int count, double value);
void rounds_free(struct cut_rounds *rounds);

bool rounds_are_over(const struct cut_rounds *rounds);
/* An energy that a short polish and its proof may be expected to lose. */
double rounds_resolution(const struct cut_rounds *rounds);
/* Energies lie so close that no bound is sharp enough to rule out the states near the incumbent. */
bool has_fine_steps(const struct cut_rounds *rounds);

/* In windows, and without rows. */
bool is_large_and_plain(const struct cut_rounds *rounds);

void run_round(struct cut_rounds *rounds);
/* As a round without separation, which counts as none. */
double value_after_descent(struct cut_rounds *rounds);

struct polish {
    int step_count;
    bool is_extension; /* of one that has just ended */
    bool is_on_copy;   /* so it may drop cliques, and be saved with the stage at which it goes on */
    int stage;
};

/* Turns the running multipliers into ones that hold by themselves. Returns an estimate of their
 * bound. It ends by the deadline. */
double polish(struct cut_rounds *rounds, struct polish *plan, double deadline);

/* Passes what the dual has proved on to the subproblem, the certificate and the host. */
void publish_bound(struct cut_rounds *rounds, const struct dual *dual);

enum aim { ONLY_TO_CLOSE, ANY_BOUND, CLOSE_BOUND };

/* Raises the subproblem's bound, and passes it on to the certificate and the host. It settles
 * the diagonal in proportion to the polish's steps, up to the deadline. Returns the estimate after
 * that. */
double prove_bound(struct cut_rounds *rounds, enum aim aim, int polish_steps, double deadline);

#endif
